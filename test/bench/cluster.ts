// A deployment on the real servers, with the services as processes of their own.
import { setTimeout as sleep } from "node:timers/promises";
import { openKafka } from "../../infra/kafka/bus.ts";
import { total } from "../../shared/math/statistics.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import type { DatedRates } from "../../shared/rates/curves/curve.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { file, start, until } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { recordingLog } from "../support/log.ts";
import { freePort } from "../support/servers/local.ts";
import { deployment } from "../support/servers/shared.ts";
import { timings } from "./measure.ts";

/** The default models, on parameters that are never refitted. */
export const FIXED = {
  parameters: ["ekf-ns", "gas-t-1tv"]
    .map((model) => fit(model, zeros(500), { effort: "quick" }))
    .map(({ model, tenors, params }) => ({ model, tenors, params })),
};

const message = (curve: string, { date, tenors, rates }: DatedRates) =>
  envelope("curves", { format: 1, type: "quotes", curve, date, tenors, rates });

export async function openCluster(defaults: object) {
  const servers = deployment();
  Object.assign(servers.kafka, { partitions: 4, sessionSeconds: 60 });
  const where = ["--config", file("config.json", { ...servers, defaults })];
  const bus = await openKafka(kafkaSettingsSchema.parse(servers.kafka), {
    log: recordingLog(),
    patient: false,
    folder: ".",
    fail: console.error,
  });
  const published = async () => total(Object.values(await bus.ends(["states"])));
  return {
    servers,
    where,
    bus,
    async service(name: string) {
      const port = await freePort();
      const running = start(["service", name, "--port", `${port}`, ...where]);
      await until(name, () => running.output.stderr.includes("Started"));
      return { ...running, name, url: `http://127.0.0.1:${port}/` };
    },
    /** Day by day across the curves, as a market sends them. */
    async push(curves: number, days: readonly DatedRates[]) {
      for (const day of days) await bus.publish(Array.from({ length: curves }, (_, k) => message(`c${k}`, day)));
    },
    untilStates: (count: number) => until("the states", async () => (await published()) >= count, 1800),
    /** Seconds from each push to its first state, one day at a time. */
    async latencies(days: readonly DatedRates[]) {
      let waiting: { date: string; resolve(): void } | undefined;
      const subscription = await bus.subscribe({
        group: "bench",
        topics: ["states"],
        handle: async (batch) =>
          void (waiting && batch.at(-1)!.value.includes(`"date":"${waiting.date}"`) && waiting.resolve()),
      });
      const all = [];
      for (const day of days) {
        const [took] = await timings(1, () =>
          Promise.all([
            new Promise<void>((resolve) => (waiting = { date: day.date, resolve })),
            bus.publish([message("c0", day)]),
          ]),
        );
        all.push(took);
        await sleep(20);
      }
      await subscription.stop();
      // The first few also wait for the subscription to catch up, and for the code to be compiled.
      return all.slice(50);
    },
  };
}
