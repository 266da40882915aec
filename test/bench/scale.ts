// Whether latency grows with history, and what many curves cost in time, memory and idle CPU.
import assert from "node:assert/strict";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { median, total } from "../../shared/math/statistics.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import { launch } from "../support/browser.ts";
import { hasNoLag, until } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";
import { show } from "../support/real-data.ts";
import { FIXED, openCluster } from "./cluster.ts";
import { BOOKS, DAYS, runMarket } from "./many-curves.ts";
import { metricTotal, peakMegabytes, residentMegabytes } from "./measure.ts";

const CURVES = Number(process.env.SCALE_CURVES ?? 10_000);
/** The first minute after a load costs more than those that follow. */
const IDLE = { restSeconds: 60, idleSeconds: 180 };
const FIXED_MODELS = 2;
const DEFAULT_MODELS = 3;
const MARKET = zeros(3600);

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
  await cluster.push(curves, MARKET.slice(0, days));

  const began = performance.now();
  const services = await Promise.all([...SERVICE_NAMES, doubled].map(cluster.startService));
  await cluster.untilStates(models * curveDays);
  await until("the consumers", async () => hasNoLag({ lag: await lags(cluster.bus) }), 1800);
  const took = (performance.now() - began) / 1000;
  const megabytes = services.map(({ child }) => peakMegabytes(child.pid));
  const counts = await Promise.all(services.map(({ url }) => metricTotal(url, metric)));

  const byService = services.map(({ name }, k) => [name, megabytes[k], counts[k]]);
  show(`${curves} curves of ${days} days: seconds, curve-days a second`, [[took, curveDays / took]]);
  show(`service, largest MB, ${metric}`, byService);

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

type Market = Awaited<ReturnType<typeof runMarket>>;

const millisecondsEach = ({ curves }: Market, daySeconds: readonly number[]) =>
  (1000 * total(daySeconds)) / (curves * daySeconds.length);

/** The later days leave out the start, when the code is compiled, which weighs more on the smaller market. */
const FIGURES: Record<string, (market: Market) => number> = {
  "ms a curve-day": (market) => millisecondsEach(market, market.daySeconds),
  "ms a curve-day, in the later half of the days": (market) =>
    millisecondsEach(market, market.daySeconds.slice(DAYS / 2)),
  "ms of the services' CPU a curve-day": ({ cpu, curves }) => (1000 * total(cpu)) / (curves * DAYS),
  "largest service but the estimator, MB": ({ megabytes }) =>
    Math.max(...megabytes.filter((_, k) => SERVICE_NAMES[k] !== "estimator")),
  "idle, all six, percent of a core": ({ idle }) => total(idle),
  "a scrape of the API, ms": ({ scrape }) => scrape.milliseconds,
  "its series": ({ scrape }) => scrape.series,
  "the dashboard's first draw, seconds": ({ firstDraw }) => firstDraw,
};

async function showMarkets() {
  const browser = await launch();
  const small = await runMarket(browser, CURVES / 10, IDLE);
  const large = await runMarket(browser, CURVES, IDLE);
  await browser.close();

  const rows = Object.entries(FIGURES).map(([name, of]) => [name, of(small), of(large), of(large) / of(small)]);
  show(`${DAYS} days and ${BOOKS} books: with ${small.curves} curves, with ${large.curves}, ratio`, rows);
  const byService = SERVICE_NAMES.map((name, k) => [name, large.cpu[k], large.megabytes[k], large.idle[k]]);
  show(`with ${large.curves} curves: service, seconds of CPU, largest MB, percent of a core when idle`, byService);
  assert.deepEqual([...small.problems, ...large.problems], [], "A scrape showed a problem.");
}

async function showHistories() {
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
    curves: 100,
    days: 250,
    doubled: "filter",
    metric: "steps_total",
  });
}

export async function run() {
  // A trial is of the markets alone.
  if (!process.env.SCALE_CURVES) await showHistories();
  await showMarkets();
}
