// A market of many curves on Kafka and a Redis Cluster, with books, an open dashboard and Prometheus's scrapes.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, Page } from "playwright-core";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { median, total } from "../../shared/math/statistics.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { CONSUMERS, lags } from "../../shared/pipeline/consumer/lag.ts";
import { addDays, dateOf } from "../../shared/rates/dates/dates.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { hasNoLag, until } from "../support/cli.ts";
import { parQuotes } from "../support/curves.ts";
import { redisCluster } from "../support/servers/redis-groups.ts";
import { type Cluster, openCluster } from "./cluster.ts";
import { coreShares, cpuSeconds, peakMegabytes, seconds } from "./measure.ts";
import { secondsToPaint } from "./paint.ts";

export const DAYS = Number(process.env.SCALE_DAYS ?? 20);
export const BOOKS = 100;
const DEFAULT_MODELS = 3;
const SCRAPE_MS = 15_000;
const SCRAPES_TIMED = 21;
/** Beside the others. It gets the first day only, and must show as stale. */
const LATE_CURVE = "stopped";

const PAST_DATES = Array.from({ length: 2 * DAYS + 7 }, (_, k) => addDays(dateOf(new Date()), -1 - k));
const DATES = PAST_DATES.filter((date) => new Date(date).getUTCDay() % 6 !== 0)
  .slice(0, DAYS)
  .reverse();
const MARKET = parQuotes(DAYS).map((day, t) => ({ ...day, date: DATES[t] }));

/** Every curve has a deadline to watch, but none passes while the days, which end on the last weekday, are sent. */
const DEFAULTS = { alerts: { "stale-feed": { lagDays: DAYS + 10 } } };

const BOOK_TERMS = {
  liability: Array.from({ length: 30 }, (_, i) => ({ date: `${new Date().getFullYear() + 1 + i}-12-31`, amount: 1e7 })),
  instruments: ["swap:5Y", "swap:10Y", "swap:30Y"],
  costYieldBp: 0.25,
  mandate: { hedgeRatio: 0.9 },
};

type Service = Awaited<ReturnType<Cluster["startService"]>>;

const curveId = (k: number) => `curve-${k}`;

/** No two curves have the same rates. */
function quotesMessage(curve: string, t: number, k: number) {
  const rates = MARKET[t].rates.map((rate, i) => Number((rate + 1e-4 * k + 2e-3 * Math.sin(k + t + i)).toFixed(4)));
  return envelope("curves", { format: 1, type: "quotes", curve, ...MARKET[t], rates });
}

async function fetchText(url: string, init?: RequestInit) {
  const reply = await fetch(url, init);
  const text = await reply.text();
  assert(reply.ok, `${url} answered ${reply.status}: ${text}`);
  return text;
}

const read = async (api: Service, path: string) => JSON.parse(await fetchText(`${api.url}v1/${path}`));
const scrape = ({ url }: Service) => fetchText(`${url}metrics`);

function saveBook(api: Service, { curve, id }: { curve: string; id: string }) {
  const request = { method: "PUT", headers: { "content-type": "application/json" }, body: JSON.stringify(BOOK_TERMS) };
  return fetchText(`${api.url}v1/curves/${curve}/books/${id}`, request);
}

/** One service's last act can be another's next message, so the topics must also stand still. */
function untilCaughtUp({ bus }: Cluster) {
  const ends = async () => JSON.stringify(await bus.ends(Object.values(CONSUMERS).flat()));
  async function isCaughtUp() {
    const before = await ends();
    return hasNoLag({ lag: await lags(bus) }) && before === (await ends());
  }
  return until("the services", isCaughtUp, 900);
}

/** Scrapes every service as Prometheus does. The function that it gives stops that, and gives the problems seen. */
function keepScraping(services: readonly Service[]) {
  const problems = new Set<string>();
  async function scrapeAll() {
    for (const text of await Promise.all(services.map(scrape))) {
      for (const [, kind] of text.matchAll(/^tenorline_problems{kind="(.*?)".*} [1-9]/gm)) problems.add(kind);
    }
  }
  const timer = setInterval(() => scrapeAll().catch((error) => problems.add(error.message)), SCRAPE_MS);
  return () => {
    clearInterval(timer);
    return [...problems];
  };
}

async function scrapeCost(api: Service) {
  const timings = [];
  while (timings.length < SCRAPES_TIMED) timings.push(await seconds(() => scrape(api)));
  const lines = (await scrape(api)).split("\n");
  return { milliseconds: 1000 * median(timings), series: lines.filter((line) => line.startsWith("tenorline_")).length };
}

async function firstDrawSeconds(browser: Browser, api: Service) {
  const timings = [];
  while (timings.length < 5) timings.push((await secondsToPaint(browser, api.url, "today")).took);
  return median(timings);
}

async function checkWork(cluster: Cluster, api: Service, page: Page, curves: number, books: readonly any[]) {
  const { date } = lastOf(MARKET);
  const states = total(Object.values(await cluster.bus.ends(["states"])));
  assert(states >= DEFAULT_MODELS * curves * DAYS, `Only ${states} states were published.`);
  for (const { curve, id } of books) {
    const [{ book, latest }] = await read(api, `curves/${curve}/books`);
    assert.deepEqual([book, latest.date, latest.live, latest.fault ?? null], [id, date, true, null]);
    // A saved book waits for its fills, so it holds nothing yet.
    assert(latest.positions.length + latest.trades.length > 0, `Book ${id} has no hedge.`);
    assert.equal((await read(api, `curves/${curve}/curve`)).date, date);
  }

  const { problems, deadLetters } = await read(api, "status");
  assert.deepEqual({ problems, deadLetters }, { problems: [], deadLetters: 0 });
  const metrics = await scrape(api);
  assert(metrics.includes(`tenorline_curves{freshness="fresh"} ${curves}\n`), "Not every curve is up to date.");
  assert(metrics.includes(`tenorline_curve_age_seconds{curve="${LATE_CURVE}"}`), "The stale curve has no series.");
  const alerts = await read(api, `curves/${LATE_CURVE}/active-alerts`);
  assert(
    alerts.some(({ rule }: any) => rule === "stale-feed"),
    "The stale curve has no alert.",
  );

  const shown = await page.locator("body").innerText();
  for (const text of ["● connected", date, LATE_CURVE]) assert(shown.includes(text), `The page lacks "${text}".`);
}

/** Each day is sent for all curves, and the next when every service has finished it. So no two days share a commit. */
export async function runMarket(browser: Browser, curves: number, rest: { restSeconds: number; idleSeconds: number }) {
  const books = Array.from({ length: BOOKS }, (_, k) => ({
    id: `book-${k}`,
    curve: curveId(Math.floor((k * curves) / BOOKS)),
  }));
  const configured = books.slice(0, BOOKS / 2).map((book) => ({ ...book, ...BOOK_TERMS }));
  const watched = { id: LATE_CURVE, alerts: { "stale-feed": { lagDays: 0 } } };
  const redis = await redisCluster();
  const cluster = await openCluster(DEFAULTS, { redis: redis.settings, books: configured, curves: [watched] });
  const services = await Promise.all(SERVICE_NAMES.map(cluster.startService));
  const api = services[SERVICE_NAMES.indexOf("api")];
  const pids = services.map(({ child }) => child.pid);

  const page = await browser.newPage();
  await page.goto(api.url);
  const stopScraping = keepScraping(services);
  await cluster.bus.publish([quotesMessage(LATE_CURVE, 0, 0)]);

  const cpuBefore = pids.map(cpuSeconds);
  const daySeconds = [];
  for (const t of MARKET.keys()) {
    const messages = Array.from({ length: curves }, (_, k) => quotesMessage(curveId(k), t, k));
    async function processDay() {
      await cluster.bus.publish(messages);
      // This look is the cheaper one, and so takes less from the services.
      await cluster.untilStates(DEFAULT_MODELS * curves * (t + 1));
      await untilCaughtUp(cluster);
    }
    daySeconds.push(await seconds(processDay));
    if (t > 0) continue;
    for (const book of books.slice(BOOKS / 2)) await saveBook(api, book);
    await untilCaughtUp(cluster);
    await page.goto(`${api.url}#/today?curve=${curveId(0)}`);
  }
  const cpu = pids.map((pid, k) => cpuSeconds(pid) - cpuBefore[k]);

  await sleep(1000 * rest.restSeconds);
  const idle = await coreShares(pids, rest.idleSeconds);
  const problems = stopScraping();
  await checkWork(cluster, api, page, curves, books);
  const costs = { scrape: await scrapeCost(api), firstDraw: await firstDrawSeconds(browser, api) };
  const megabytes = pids.map(peakMegabytes);

  await page.close();
  await Promise.all(services.map((service) => service.stop()));
  await cluster.bus.close();
  await Promise.all(redis.nodes.map((node) => node.kill()));
  return { curves, daySeconds, cpu, idle, megabytes, problems, ...costs };
}
