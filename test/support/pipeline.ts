// The services in the test's own process, on an embedded store, with refits on this thread.

import { openEmbedded } from "../../infra/embedded/open.ts";
import { openHttp } from "../../infra/net/http.ts";
import { createClock } from "../../infra/system/clock.ts";
import { createMetrics } from "../../infra/telemetry/metrics.ts";
import { startAlerter } from "../../services/alerter/service.ts";
import { loadConfig } from "../../services/cli/input/config.ts";
import { untilSettled } from "../../services/cli/runtime/settling.ts";
import { startEstimator } from "../../services/estimator/service.ts";
import { startFilter } from "../../services/filter/service.ts";
import { startHedger } from "../../services/hedger/service.ts";
import { envelope, type Topic } from "../../shared/messages/topics.ts";
import { sendAction } from "../../shared/pipeline/commands/actions.ts";
import { publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { releaseMessage, undoMessage, withdrawMessage } from "../../shared/pipeline/commands/take-back.ts";
import { checkStore } from "../../shared/pipeline/consumer/format-check.ts";
import type { Bus } from "../../shared/pipeline/ports/ports.ts";
import type { Service } from "../../shared/pipeline/ports/service.ts";
import { LISTINGS } from "../../shared/pipeline/queries/listings.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { refitChain } from "../../shared/rates/estimation/refit-chain.ts";
import { file, scratch } from "./cli.ts";
import { recordingLog } from "./log.ts";

/** Short windows and cheap models, so that a few months hold several refits. */
export const SMALL = { models: ["kf-ns", "gas-t-1tv"], refit: { window: 80, minimum: 60, searchEvery: "never" } };

/** The cheapest model and few refits, for tests that do not look at the states. */
export const QUICK = { models: ["two-step"], refit: { every: "year" } };

export const inlineFitter = { threads: 1, refit: async (task: any) => [...refitChain(task)], close: async () => {} };

/** The curve that is meant where a test names none. */
const CURVE = "c";
const ALL_SERVICES = ["filter", "estimator", "hedger", "alerter"];

/** The real clock, which a test can put forward. */
function adjustableClock(log: ReturnType<typeof recordingLog>) {
  let millisecondsAhead = 0;
  return {
    ...createClock(log),
    now: () => new Date(Date.now() + millisecondsAhead),
    skipAhead(seconds: number) {
      millisecondsAhead += 1000 * seconds;
    },
  };
}

type Context = Awaited<ReturnType<typeof openContext>>;

async function openContext(settings: object, dataDir: string) {
  const log = recordingLog();
  const config = await loadConfig({ dataDir, config: file("config.json", { defaults: SMALL, ...settings }) });
  const ports = await openEmbedded(dataDir, { log, create: true });
  await checkStore(ports);
  const clock = adjustableClock(log);
  // A fault that would end the program is only printed here.
  const failure = { fail: console.error, failed: new Promise<never>(() => {}) };
  return { ...ports, ...failure, config, log, clock, metrics: createMetrics(), program: "test" };
}

/** Starts and stops services by name. */
function serviceControls(context: Context, fitter: typeof inlineFitter) {
  const starters: Record<string, () => Promise<Service>> = {
    filter: () => startFilter(context),
    estimator: () => startEstimator(context, fitter, { once: false }),
    hedger: () => startHedger(context),
    alerter: () => startAlerter(context, openHttp({})),
  };
  const running = new Map<string, Service>();

  async function start(name: string) {
    running.set(name, await starters[name]());
  }

  async function stop(name: string) {
    await running.get(name)?.stop();
    running.delete(name);
  }

  async function stopAll() {
    for (const name of [...running.keys()]) await stop(name);
  }

  /** Waits until the running services have nothing left to do. */
  function settle() {
    return untilSettled(context, {
      groups: [...running.keys()],
      services: [...running.values()],
      signal: new AbortController().signal,
      quiet: true,
    });
  }

  return { start, stop, stopAll, settle };
}

/** Ways to feed the pipeline. All but `push` wait for it to settle. */
function writers(context: Context, settle: () => Promise<unknown>) {
  const push = (curves: readonly any[], curve = CURVE) => publishLoad(context, { curve, source: "test", curves });
  return {
    push,
    async load(curves: readonly any[], curve = CURVE) {
      const summary = await push(curves, curve);
      await settle();
      return summary;
    },
    async send(message: object) {
      await context.bus.publish([envelope("curves", { format: 1, type: "quotes", curve: CURVE, ...message })]);
      await settle();
    },
    async undo(load?: string, options = {}) {
      const { message } = await undoMessage(context.store, CURVE, load, options);
      await this.send(message);
    },
    async withdraw(from: string, to = from, tenors?: number[]) {
      const { message } = await withdrawMessage(context.store, { curve: CURVE, from, to, tenors });
      await this.send(message);
    },
    async release(load: string) {
      const { message } = await releaseMessage(context.store, CURVE, load);
      await this.send(message);
    },
    async act(action: any) {
      await sendAction(context, { curve: CURVE, ...action });
      await settle();
    },
  };
}

function readers({ store, bus }: Context) {
  const head = async (curve = CURVE) => (await curveHead(store, curve))!;
  return {
    head,
    async list(kind: keyof typeof LISTINGS, query: object = {}, curve = CURVE): Promise<any[]> {
      return LISTINGS[kind].rows(store, { curve, head: await head(curve), ...query });
    },
    topic: (name: Topic) => readTopic(bus, name),
  };
}

/** Every message on a topic, parsed. */
export async function readTopic(bus: Bus, topic: Topic): Promise<any[]> {
  const messages: any[] = [];
  await bus.replay(topic, async (batch) => {
    for (const { value } of batch) messages.push(JSON.parse(value));
  });
  return messages;
}

/** The services' context, with ways to start, feed and read them. */
export async function openPipeline(
  settings: object = {},
  { dataDir = scratch(), services = ALL_SERVICES, fitter = inlineFitter } = {},
) {
  const context = await openContext(settings, dataDir);
  const { start, stop, stopAll, settle } = serviceControls(context, fitter);
  for (const name of services) await start(name);

  return {
    ...context,
    ...writers(context, settle),
    ...readers(context),
    dataDir,
    start,
    stop,
    settle,
    skipAhead: context.clock.skipAhead,
    async close() {
      await stopAll();
      await context.bus.close();
      await context.store.close();
    },
  };
}

/** Runs a pipeline on a folder that outlasts it. */
export async function during<Result>(books: object[], dataDir: string, work: (pipeline: any) => Promise<Result>) {
  const pipeline = await openPipeline({ defaults: QUICK, books }, { dataDir });
  try {
    await pipeline.settle();
    return await work(pipeline);
  } finally {
    await pipeline.close();
  }
}
