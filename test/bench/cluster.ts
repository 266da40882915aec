// A deployment on the real servers, with the services as processes of their own.
import { setTimeout as sleep } from "node:timers/promises";
import { openKafka } from "../../infra/kafka/bus.ts";
import { total } from "../../shared/math/statistics.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import type { Bus } from "../../shared/pipeline/ports/ports.ts";
import type { DatedRates } from "../../shared/rates/curves/curve.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { file, start, until } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { freePort } from "../support/servers/local.ts";
import { connectionOptions, deployment } from "../support/servers/shared.ts";
import { seconds } from "./measure.ts";

/** The first few latencies also wait for the subscription to catch up, and for the code to be compiled. */
const WARM_UP_DAYS = 50;

function fixedParameters(id: string) {
  const { model, tenors, params } = fit(id, zeros(500), { effort: "quick" });
  return { model, tenors, params };
}

const PAPERS_MODELS = ["ekf-ns", "gas-t-1tv"];

/** Two models, on parameters that are never refitted. */
export const FIXED = { models: PAPERS_MODELS, parameters: PAPERS_MODELS.map(fixedParameters) };

function quotesMessage(curve: string, { date, tenors, rates }: DatedRates) {
  return envelope("curves", { format: 1, type: "quotes", curve, date, tenors, rates });
}

/** Seconds from each push to its first state, one day at a time. */
async function latencies(bus: Bus, days: readonly DatedRates[]) {
  let awaited: { date: string; resolve(): void } | undefined;
  const subscription = await bus.subscribe({
    group: "bench",
    topics: ["states"],
    async handle(batch) {
      if (awaited && lastOf(batch).value.includes(`"date":"${awaited.date}"`)) awaited.resolve();
      return undefined;
    },
  });
  function pushAndAwaitState(day: DatedRates) {
    const state = new Promise<void>((resolve) => {
      awaited = { date: day.date, resolve };
    });
    return Promise.all([state, bus.publish([quotesMessage("c0", day)])]);
  }

  const timings = [];
  for (const day of days) {
    timings.push(await seconds(() => pushAndAwaitState(day)));
    await sleep(20);
  }
  await subscription.stop();
  return timings.slice(WARM_UP_DAYS);
}

/** `settings` are further parts of the configuration. */
export async function openCluster(defaults: object, settings: object = {}) {
  const { kafka, redis } = deployment();
  const servers = { kafka: { ...kafka, partitions: 4, sessionSeconds: 60 }, redis };
  const where = ["--config", file("config.json", { ...servers, defaults, ...settings })];
  const bus = await openKafka(kafkaSettingsSchema.parse(servers.kafka), connectionOptions({ patient: false }));

  async function startService(name: string) {
    const port = await freePort();
    const running = start(["service", name, "--port", `${port}`, ...where]);
    await until(name, () => running.output.stderr.includes("Started"));
    return { ...running, name, url: `http://127.0.0.1:${port}/` };
  }

  /** Day by day across the curves, as a market sends them. */
  async function push(curveCount: number, days: readonly DatedRates[]) {
    for (const day of days) {
      const messages = Array.from({ length: curveCount }, (_, k) => quotesMessage(`c${k}`, day));
      await bus.publish(messages);
    }
  }

  function untilStates(count: number) {
    const published = async () => total(Object.values(await bus.ends(["states"])));
    return until("the states", async () => (await published()) >= count, 1800);
  }

  return {
    servers,
    where,
    bus,
    startService,
    push,
    untilStates,
    latencies: (days: readonly DatedRates[]) => latencies(bus, days),
  };
}

export type Cluster = Awaited<ReturnType<typeof openCluster>>;
