import { expect, test } from "vitest";
import { rateAt } from "../../../shared/rates/curves/curve.ts";
import { alertsOn, movedBy } from "../../support/alerts.ts";
import { scratch } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { serve } from "../../support/http.ts";
import { testPipeline } from "../../support/integration.ts";
import { openPipeline, QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(300, 3);
const LAST = MARKET[259];
/** 10 bp above the last 10Y of the history. */
const LEVEL = { rate: "10Y", above: rateAt(LAST, 10)! + 0.1 };

const settingsWith = (custom: object) => ({ defaults: { ...QUICK, alerts: { custom } } });
/** The last day of the history on a later date, with its 10Y moved. */
const dayAt = (t: number, move: number) => movedBy(LAST, MARKET[t].date, { 10: move });

async function customAlerts(pipeline: Awaited<ReturnType<typeof openPipeline>>) {
  const alerts = await pipeline.list("alerts");
  return alerts.filter(({ rule }) => rule === "custom");
}

/** Starts the services with these settings, loads the days, and stops them. */
async function runWith(dataDir: string, custom: object, days: readonly object[]) {
  const pipeline = await openPipeline(settingsWith(custom), { dataDir });
  try {
    await pipeline.load(days);
    return await customAlerts(pipeline);
  } finally {
    await pipeline.close();
  }
}

test("the service raises what the command lists", async () => {
  const rules = [
    { rate: "10Y", above: rateAt(MARKET[100], 10)! },
    { rate: "2s4s10s", moveBp: 4 },
    { rate: "30Y", moveSd: 2.5 },
    { rate: "50Y", below: 1 },
  ];
  const market = quotes(700, 3);
  const stored = await runWith(scratch(), { rules }, market);
  const listed = alertsOn(market, { custom: { rules } }).filter(({ rule }) => rule === "custom");
  const idsAndMessages = (alerts: any[]) => alerts.map(({ id, message }) => id + message).sort();
  expect(idsAndMessages(stored)).toEqual(idsAndMessages(listed));
  expect(new Set(stored.map(({ subject }) => subject)).size).toBe(rules.length);
});

test("a correction withdraws the alerts whose cause it removes, and keeps the others", async () => {
  const pipeline = await testPipeline(settingsWith({ rules: [LEVEL, { rate: "2s10s", moveBp: 18 }] }));
  await pipeline.load(MARKET.slice(0, 260));
  const statuses = async () => {
    const alerts = (await customAlerts(pipeline)).filter(({ date }) => date > LAST.date);
    return Object.fromEntries(alerts.map(({ subject, status }) => [subject.split(" ")[1], status]));
  };

  await pipeline.load([dayAt(260, 19)]);
  expect(await statuses()).toEqual({ above: "open", moveBp: "open" });
  await pipeline.load([dayAt(260, 12)]);
  expect(await statuses()).toEqual({ above: "open", moveBp: "resolved" });
  await pipeline.load([dayAt(260, 0)]);
  expect(await statuses()).toEqual({ above: "resolved", moveBp: "resolved" });
});

test("a rule that cannot be evaluated notifies once", async () => {
  const receiver = await serve((_, response) => response.end());
  const sinks = [{ type: "webhook", url: receiver.url, rules: ["custom"] }];
  const pipeline = await testPipeline({ ...settingsWith({ rules: [{ rate: "50Y", above: 5 }] }), sinks });
  await pipeline.load(MARKET.slice(0, 100));
  await pipeline.load(MARKET.slice(100, 140));
  await pipeline.load([movedBy(MARKET[130], MARKET[130].date, { 10: 1 })]);

  expect(await customAlerts(pipeline)).toMatchObject([{ date: MARKET[99].date, resolved: null }]);
  expect(receiver.requests.map(({ body }) => JSON.parse(body).message)).toEqual([
    expect.stringContaining("cannot be evaluated"),
  ]);
});

test("rules that are added to a running curve work from their first day, and raise nothing for the past", async () => {
  const dataDir = scratch();
  await runWith(dataDir, {}, MARKET.slice(0, 260));
  const alerts = await runWith(dataDir, { rules: [LEVEL, { rate: "2s10s", moveSd: 3 }] }, [dayAt(260, 19)]);
  expect(alerts.map(({ date }) => date)).toEqual([MARKET[260].date, MARKET[260].date]);
});

test.each([
  ["turned off", { rules: [LEVEL], enabled: false }],
  ["taken out of the list", { rules: [{ rate: "2Y", above: 50 }] }],
  ["set higher", { rules: [{ ...LEVEL, above: 50 }] }],
])("a level that was crossed while its rule was %s does not alert afterwards", async (_, meanwhile) => {
  const dataDir = scratch();
  const before = await runWith(dataDir, { rules: [LEVEL] }, MARKET.slice(0, 260));
  await runWith(dataDir, meanwhile, [dayAt(260, 15)]);
  const after = await runWith(dataDir, { rules: [LEVEL] }, [dayAt(261, 16), dayAt(262, 5), dayAt(263, 15)]);
  expect(after.slice(before.length).map(({ date }) => date)).toEqual([MARKET[263].date]);
});
