// With more curves than any sweep, page or scrape takes at a time.
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { HealthMonitor } from "../../../services/cli/runtime/health/monitor.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { addDays, dateOf } from "../../../shared/rates/dates/dates.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { apiOn } from "../../support/in-process-api.ts";
import { withOneQuoteMoved } from "../../support/integration.ts";
import { openPipeline, QUICK } from "../../support/pipeline.ts";

const IDS = Array.from({ length: 230 }, (_, k) => `c${String(k).padStart(3, "0")}`);
const [OLD_DAY] = quotes(1);
const TODAY = dateOf(new Date());
/** They come after the others, so no rotation reaches them in a test's time. */
const WATCHED = ["x-stops", "y-never-starts"];
const SETTINGS = {
  defaults: QUICK,
  api: { port: 0 },
  curves: WATCHED.map((id) => ({ id, alerts: { "stale-feed": { lagDays: 1 } } })),
  books: [{ id: "Pension", curve: "c100", liability: "10Y" }],
};

let pipeline: Awaited<ReturnType<typeof openPipeline>>;
let api: Awaited<ReturnType<typeof apiOn>>;
/** What the alerter would run each minute. */
let sweepAlerter: () => Promise<void>;

const idsFound = async (query: string) => (await api.read(`v1/directory?${query}`)).items.map(({ curve }) => curve);

beforeAll(async () => {
  pipeline = await openPipeline(SETTINGS, { services: ["filter", "hedger"] });
  vi.spyOn(pipeline.clock, "cron").mockImplementation((_, __, run) => {
    sweepAlerter = run;
    return { stop: async () => {} };
  });
  await pipeline.start("alerter");
  api = await apiOn(pipeline);
  await pipeline.settle();

  const messages = IDS.map((curve) => envelope("curves", { format: 1, type: "quotes", curve, ...OLD_DAY }));
  await pipeline.bus.publish(messages);
  await pipeline.send({ curve: "x-stops", ...OLD_DAY, date: addDays(TODAY, -1) });
  await pipeline.send({ curve: "y-never-starts", type: "settings", settings: { retentionDays: 900 } });
  await until("the directory", async () => {
    const { count, suggested } = await api.read("v1/directory");
    return count === IDS.length + WATCHED.length && suggested === "c100";
  });
});

afterAll(async () => {
  await api.stop();
  await pipeline.close();
});

test("the directory is searched by curve and by book, filtered and paged", async () => {
  expect(await idsFound("search=C22")).toEqual(IDS.slice(220));
  expect(await idsFound("search=pens")).toEqual(["c100"]);
  expect(await idsFound("only=books")).toEqual(["c100"]);
  expect(await idsFound("only=stale")).toEqual([]);

  const pages = await api.pages("v1/directory?limit=100");
  expect(pages.flatMap(([, ...rows]) => rows.map(([curve]) => curve))).toEqual([...IDS, ...WATCHED]);

  const { items } = await api.read("v1/directory?search=c007&summaries=true");
  const listed = await api.read("v1/curves?id=c007");
  expect(listed).toMatchObject({ items: [{ curve: "c007" }], next: null });
  expect(items).toMatchObject([{ lastDate: OLD_DAY.date, freshness: "unwatched", summary: listed.items[0] }]);
  expect(await api.read("v1/curves?id=none")).toEqual({ items: [], next: null });
});

test("a curve is read once for many requests, and again after a correction", async () => {
  const rate = async () => (await api.read("v1/curves/c001/curve")).quotes[4].zero;
  const before = await rate();
  const reads = vi.spyOn(pipeline.store, "range");
  expect(await rate()).toBe(before);
  expect(reads.mock.calls.filter(([curve]) => curve === "c001")).toEqual([]);
  reads.mockRestore();

  await pipeline.send({ curve: "c001", ...withOneQuoteMoved(OLD_DAY, 0.01) });
  expect(await rate()).toBeCloseTo(before + 0.01, 6);
});

test("a scrape and a search read no curve, and the series are bounded", async () => {
  const monitor = new HealthMonitor(pipeline, [], { once: false, sharedConfig: pipeline.config });
  onTestFinished(() => monitor.stop());
  const scrape = () => pipeline.metrics.render(pipeline, [], monitor);
  await scrape();

  const reads = (["head", "get", "range", "scopes"] as const).map((name) => vi.spyOn(pipeline.store, name));
  const text = await scrape();
  await api.read("v1/directory?order=urgency&search=c");
  const scopesRead = reads.flatMap((read) => read.mock.calls.map(([scope]) => scope));
  for (const read of reads) read.mockRestore();
  // The hedger may just be checking its book.
  expect(new Set(scopesRead.filter((scope) => scope !== "c100"))).toEqual(new Set([SYSTEM]));

  expect(text.match(/^tenorline_curve_age_seconds/gm)).toHaveLength(200);
  expect(text).toContain('tenorline_curve_age_seconds{curve="x-stops"}');
  expect(text).toContain('tenorline_curves{freshness="unwatched"} 230\n');

  await pipeline.send({ curve: "x-stops", ...OLD_DAY, date: TODAY });
  await until("the new age", async () => {
    const [, seconds] = /curve_age_seconds{curve="x-stops"} (\d+)/.exec(await scrape())!;
    return Number(seconds) <= (Date.now() - Date.parse(TODAY)) / 1000 + 1;
  });
});

test("the first sweep after a deadline raises the alert, also for a curve that has never had a day", async () => {
  await sweepAlerter();
  expect(await pipeline.topic("alerts")).toEqual([]);

  pipeline.skipAhead(10 * 86_400);
  await sweepAlerter();
  const raised = (await pipeline.topic("alerts")).map(({ curve, rule }) => `${curve} ${rule}`);
  expect(raised.sort()).toEqual(WATCHED.map((curve) => `${curve} stale-feed`));

  expect(await idsFound("order=urgency&limit=3")).toEqual([...WATCHED, "c000"]);
  await until("the alerts", async () => (await api.read("v1/directory?only=alerts")).openAlerts === 2);
});
