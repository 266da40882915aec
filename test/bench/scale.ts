import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { median, total } from "../../shared/math/statistics.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import { until } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { FIXED, openCluster } from "./cluster.ts";
import { coreShares, megabytes, metric } from "./measure.ts";

const REST_SECONDS = 60;
const IDLE_SECONDS = 180;
const MARKET = zeros(3600);

async function redisBytes() {
  const redis = new Redis(process.env.TEST_REDIS!);
  const bytes = Number(/used_memory:(\d+)/.exec(await redis.info("memory"))![1]);
  redis.disconnect();
  return bytes;
}

/** Every service on a full backlog, and a second copy of one, whose share is told by the metric `counted`. */
async function load(defaults: object, curves: number, days: number, doubled: string, counted: string) {
  const cluster = await openCluster(defaults);
  const bytesBefore = await redisBytes();
  await cluster.push(curves, MARKET.slice(0, days));
  const began = performance.now();
  const services = await Promise.all([...SERVICE_NAMES, doubled].map(cluster.service));
  const peaks = services.map(() => 0);
  const timer = setInterval(() => {
    for (const [k, { child }] of services.entries()) peaks[k] = Math.max(peaks[k], megabytes(child.pid));
  }, 1000);
  await cluster.untilStates(2 * curves * days);
  await until("the consumers", async () => total(Object.values(await lags(cluster.bus))) === 0, 1800);
  const took = (performance.now() - began) / 1000;
  clearInterval(timer);
  const bytes = ((await redisBytes()) - bytesBefore) / (curves * days);

  // The first minute after a load costs twice as much as those that follow.
  await sleep(1000 * REST_SECONDS);
  const idle = await coreShares(
    services.map(({ child }) => child.pid),
    IDLE_SECONDS,
  );
  const counts = await Promise.all(services.map(({ url }) => metric(url, counted)));
  show(`${curves} curves of ${days} days: seconds, curve-days a second, bytes of Redis a curve-day`, [
    [took, (curves * days) / took, bytes],
  ]);
  show(
    `service, largest MB, ${counted}, percent of a core when idle`,
    services.map(({ name }, k) => [name, peaks[k], counts[k], idle[k]]),
  );
  show("one of each service, percent of a core when idle", [[total(idle.slice(0, SERVICE_NAMES.length))]]);
  await Promise.all(services.map((service) => service.stop()));
  await cluster.bus.close();
}

/** A fresh filter takes single days on top of a stored history. */
async function afterHistory(days: number) {
  const cluster = await openCluster(FIXED);
  const loading = await cluster.service("filter");
  await cluster.push(1, MARKET.slice(0, days));
  await cluster.untilStates(2 * days);
  await loading.stop();
  const filter = await cluster.service("filter");
  const row = [
    days,
    1000 * median(await cluster.latencies(MARKET.slice(days, days + 500))),
    megabytes(filter.child.pid),
  ];
  await filter.stop();
  await cluster.bus.close();
  return row;
}

export async function run() {
  show("days of history, ms from push to state, the filter's MB", [await afterHistory(300), await afterHistory(3000)]);
  await load({}, 20, 500, "estimator", "refits_total");
  await load(FIXED, 1000, 250, "filter", "steps_total");
}
