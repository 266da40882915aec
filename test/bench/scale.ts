// Whether latency grows with history, and what many curves cost in time, memory and idle CPU.
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { median, total } from "../../shared/math/statistics.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import { hasNoLag, until } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { FIXED, openCluster } from "./cluster.ts";
import { coreShares, metricTotal, residentMegabytes, watchMemory } from "./measure.ts";

/** The first minute after a load costs twice as much as those that follow. */
const REST_SECONDS = 60;
const IDLE_SECONDS = 180;
const FIXED_MODELS = 2;
const DEFAULT_MODELS = 3;
const MARKET = zeros(3600);

async function redisBytes() {
  const redis = new Redis(process.env.TEST_REDIS!);
  const [, bytes] = /used_memory:(\d+)/.exec(await redis.info("memory"))!;
  redis.disconnect();
  return Number(bytes);
}

interface Backlog {
  readonly defaults: object;
  readonly models: number;
  readonly curves: number;
  readonly days: number;
  /** The service that runs twice, and the metric that shows how its copies share the work. */
  readonly doubled: string;
  readonly metric: string;
}

/** Starts every service on a full backlog. */
async function showBacklog({ defaults, models, curves, days, doubled, metric }: Backlog) {
  const cluster = await openCluster(defaults);
  const curveDays = curves * days;
  const bytesBefore = await redisBytes();
  await cluster.push(curves, MARKET.slice(0, days));

  const began = performance.now();
  const services = await Promise.all([...SERVICE_NAMES, doubled].map(cluster.startService));
  const pids = services.map(({ child }) => child.pid);
  const stopWatching = watchMemory(pids, 1000);
  await cluster.untilStates(models * curveDays);
  await until("the consumers", async () => hasNoLag({ lag: await lags(cluster.bus) }), 1800);
  const took = (performance.now() - began) / 1000;
  const megabytes = stopWatching();
  const bytes = (await redisBytes()) - bytesBefore;

  await sleep(1000 * REST_SECONDS);
  const idle = await coreShares(pids, IDLE_SECONDS);
  const counts = await Promise.all(services.map(({ url }) => metricTotal(url, metric)));

  const totals = [took, curveDays / took, bytes / curveDays];
  const byService = services.map(({ name }, k) => [name, megabytes[k], counts[k], idle[k]]);
  show(`${curves} curves of ${days} days: seconds, curve-days a second, bytes of Redis a curve-day`, [totals]);
  show(`service, largest MB, ${metric}, percent of a core when idle`, byService);
  show("one of each service, percent of a core when idle", [[total(idle.slice(0, SERVICE_NAMES.length))]]);

  await Promise.all(services.map((service) => service.stop()));
  await cluster.bus.close();
}

/** A fresh filter takes single days on top of a stored history. */
async function latencyAfterHistory(days: number) {
  const cluster = await openCluster(FIXED);
  const loading = await cluster.startService("filter");
  await cluster.push(1, MARKET.slice(0, days));
  await cluster.untilStates(FIXED_MODELS * days);
  await loading.stop();

  const filter = await cluster.startService("filter");
  const latencies = await cluster.latencies(MARKET.slice(days, days + 500));
  const megabytes = residentMegabytes(filter.child.pid);
  await filter.stop();
  await cluster.bus.close();
  return [days, 1000 * median(latencies), megabytes];
}

export async function run() {
  const rows = [await latencyAfterHistory(300), await latencyAfterHistory(3000)];
  show("days of history, ms from push to state, the filter's MB", rows);

  await showBacklog({
    defaults: {},
    models: DEFAULT_MODELS,
    curves: 20,
    days: 500,
    doubled: "estimator",
    metric: "refits_total",
  });
  await showBacklog({
    defaults: FIXED,
    models: FIXED_MODELS,
    curves: 1000,
    days: 250,
    doubled: "filter",
    metric: "steps_total",
  });
}
