// The services in the test's own process, on an embedded store, with refits on this thread.

import { openEmbedded } from "../../infra/embedded/open.ts";
import { openHttp } from "../../infra/net/http.ts";
import { createClock } from "../../infra/system/clock.ts";
import { createMetrics } from "../../infra/telemetry/metrics.ts";
import { startAlerter } from "../../services/alerter/service.ts";
import { loadConfig } from "../../services/cli/input/config.ts";
import { untilSettled } from "../../services/cli/runtime/supervise.ts";
import { startEstimator } from "../../services/estimator/service.ts";
import { startFilter } from "../../services/filter/service.ts";
import { startHedger } from "../../services/hedger/service.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { sendAction } from "../../shared/pipeline/commands/actions.ts";
import { publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { checkStore } from "../../shared/pipeline/consumer/format-check.ts";
import { LISTINGS } from "../../shared/pipeline/queries/listings.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { refitChain } from "../../shared/rates/estimation/refit-chain.ts";
import { file, scratch } from "./cli.ts";

/** Short windows and cheap models, so that a few months hold several refits. */
export const SMALL = { models: ["kf-ns", "gas-t-1tv"], refit: { window: 80, minimum: 60, searchEvery: "never" } };

export function recordingLog() {
  const lines: any[] = [];
  const at = (level: string) => (fields: object, message: string) => void lines.push({ level, message, ...fields });
  return { lines, debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

export const inlineFitter = { threads: 1, refit: async (task: any) => [...refitChain(task)], close: async () => {} };
const ALL = ["filter", "estimator", "hedger", "alerter"];

export async function openPipeline(
  settings: object = {},
  { dataDir = scratch(), services = ALL, fitter = inlineFitter } = {},
) {
  const log = recordingLog();
  const config = await loadConfig({ dataDir, config: file("config.json", { defaults: SMALL, ...settings }) });
  const ports = await openEmbedded(dataDir, { log, create: true });
  await checkStore(ports);
  const real = createClock(log);
  let ahead = 0;
  const clock = { ...real, now: () => new Date(Date.now() + ahead) };
  const context: any = { ...ports, config, log, clock, metrics: createMetrics(), program: "test", fail: console.error };
  const starters: any = {
    filter: () => startFilter(context),
    estimator: () => startEstimator(context, fitter, { once: false }),
    hedger: () => startHedger(context),
    alerter: () => startAlerter(context, openHttp({})),
  };
  const running = new Map<string, any>();
  const pipeline = {
    ...context,
    dataDir,
    start: async (name: string) => void running.set(name, await starters[name]()),
    async stop(name: string) {
      await running.get(name).stop();
      running.delete(name);
    },
    skipAhead(seconds: number) {
      ahead += 1000 * seconds;
    },
    settle: () =>
      untilSettled(context, {
        groups: [...running.keys()],
        services: [...running.values()],
        signal: new AbortController().signal,
        quiet: true,
      }),
    push: (curves: any[], curve = "c") => publishLoad(context, { curve, source: "test", curves }),
    async load(curves: any[], curve = "c") {
      await pipeline.push(curves, curve);
      await pipeline.settle();
    },
    async send(message: object) {
      await ports.bus.publish([envelope("curves", { format: 1, type: "quotes", curve: "c", ...message })]);
      await pipeline.settle();
    },
    async act(action: any) {
      await sendAction(context, { curve: "c", ...action });
      await pipeline.settle();
    },
    head: (curve = "c") => curveHead(ports.store, curve),
    list: async (kind: keyof typeof LISTINGS, query: object = {}, curve = "c"): Promise<any[]> =>
      LISTINGS[kind].rows(ports.store, { curve, head: (await pipeline.head(curve))!, ...query }),
    async topic(name: any) {
      const messages: any[] = [];
      await ports.bus.replay(name, async (batch) => void messages.push(...batch.map(({ value }) => JSON.parse(value))));
      return messages;
    },
    async close() {
      for (const name of [...running.keys()]) await pipeline.stop(name);
      await ports.bus.close();
      await ports.store.close();
    },
  };
  for (const name of services) await pipeline.start(name);
  return pipeline;
}
