// Loads that must wait for a person.
import { expect, test } from "vitest";
import { checkCurve } from "../../../shared/pipeline/health/curve-checks.ts";
import { listLoads } from "../../../shared/pipeline/queries/loads.ts";
import { quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { otherMarket, yearsOff } from "../../support/mistakes.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(200);
const datesOf = (days: readonly { date: string }[]) => days.map(({ date }) => date);

async function loaded(days = MARKET.slice(0, 60), settings = {}) {
  const pipeline = await testPipeline({ defaults: { ...QUICK, ...settings } }, { services: ["filter", "estimator"] });
  await pipeline.load(days);
  return Object.assign(pipeline, {
    dates: async () => datesOf(await pipeline.list("observations")),
    held: async () => (await listLoads(pipeline.store, "c")).filter(({ status }) => status === "held"),
  });
}

test("a load says how many stored quotes it changes", async () => {
  const pipeline = await loaded();
  const corrected = MARKET.slice(50, 62).map((day, t) => (t < 2 ? withOneQuoteMoved(day, 0.03) : day));
  expect(await pipeline.load(corrected)).toMatchObject({ changedQuotes: 2, changedDays: 2, held: null });
  expect(await listLoads(pipeline.store, "c")).toMatchObject([{ days: 60 }, { days: 4, changedQuotes: 2 }]);

  // A load that changes nothing is not what an undo takes back.
  expect(await pipeline.load(corrected)).toMatchObject({ changedQuotes: 0 });
  expect(await listLoads(pipeline.store, "c")).toHaveLength(2);
});

test.each([
  ["over stored days", MARKET.slice(41, 62)],
  ["of new days only", MARKET.slice(60, 63)],
  ["of one new day", MARKET.slice(60, 61)],
  ["that begins long before the curve", [...MARKET.slice(0, 150).map((day) => yearsOff(day, -1)), ...MARKET]],
])("another market's load %s is held whole, until it is released", async (_, days) => {
  const pipeline = await loaded();
  const before = await pipeline.list("observations");
  const { held, load } = await pipeline.load(otherMarket(days));
  expect(held).toEqual({ days: days.length, reason: expect.stringMatching(/another market.*other tenors/) });
  expect(await pipeline.list("observations")).toEqual(before);
  expect(await pipeline.held()).toMatchObject([{ id: load, heldDays: days.length }]);

  await pipeline.release(load);
  expect(await pipeline.held()).toEqual([]);
  expect((await pipeline.list("observations")).at(-1).tenors).toContain(40);
});

test("the filter holds it too, where its sender could not see the curve or is another program", async () => {
  const pipeline = await testPipeline({ defaults: QUICK }, { services: [] });
  await pipeline.push(MARKET.slice(0, 60));
  expect(await pipeline.push(otherMarket(MARKET.slice(41, 60)))).toMatchObject({ held: null });
  await pipeline.start("filter");
  await pipeline.send(otherMarket(MARKET)[60]);

  expect(await listLoads(pipeline.store, "c")).toMatchObject([{ days: 60 }, { heldDays: 19 }, { heldDays: 1 }]);
});

test("shocks, corrections, new tenors and earlier history are let in", async () => {
  const inDecimals = MARKET.slice(160, 163).map((day) => mapRates(day, (rate) => rate / 100));
  const pipeline = await loaded([...MARKET.slice(140, 160), ...inDecimals]);
  const loads = [
    MARKET.slice(160, 163),
    [mapRates(MARKET[163], (rate) => rate + 3)],
    [MARKET[163]],
    MARKET.slice(150, 166).map((day) => ({ ...day, tenors: [40, 50], rates: [6, 6.1] })),
    MARKET.slice(0, 80),
    MARKET.slice(80, 140),
  ];
  for (const days of loads) expect(await pipeline.load(days)).toMatchObject({ held: null });
  expect(await pipeline.held()).toEqual([]);
  expect(await pipeline.dates()).toEqual(datesOf(MARKET.slice(0, 166)));
});

test.each([1, -20])("a day %d years off is held, alone or within a load", async (years) => {
  const pipeline = await loaded();
  const { held } = await pipeline.load([yearsOff(MARKET[60], years)]);
  expect(held?.reason).toMatch(years > 0 ? /days after the curve's newest day/ : /days before the curve's first day/);

  const withTypo = [MARKET[60], yearsOff(MARKET[61], years), MARKET[62]].sort((a, b) => a.date.localeCompare(b.date));
  expect(await pipeline.load(withTypo)).toMatchObject({ held: { days: 1 } });
  expect(await pipeline.dates()).toEqual(datesOf(MARKET.slice(0, 63).toSpliced(61, 1)));
  expect(await pipeline.held()).toHaveLength(2);

  await pipeline.withdraw(yearsOff(MARKET[60], years).date, yearsOff(MARKET[61], years).date);
  expect(await pipeline.held()).toEqual([]);
  expect((await pipeline.head()).loads.held).toBeUndefined();
});

test("a first load may have gaps, but its mistyped ends are held and do not set the go-live date", async () => {
  const real = [...MARKET.slice(0, 20), ...MARKET.slice(100, 120)];
  const pipeline = await loaded([yearsOff(MARKET[20], -20), ...real, yearsOff(MARKET[21], 1)]);
  expect(await pipeline.dates()).toEqual(datesOf(real));
  expect((await pipeline.head()).setup.goLive).toBe(MARKET[119].date);
  expect(await pipeline.held()).toMatchObject([{ heldDays: 2 }]);
});

test("a first load's sparse early history is not held", async () => {
  const pipeline = await loaded([...[-6, -5, -4, -3, -2].map((years) => yearsOff(MARKET[0], years)), ...MARKET]);
  expect(await pipeline.held()).toEqual([]);
});

test("a day some weeks ahead is let in, and shows as soon as the real days follow it, but a late day does not", async () => {
  const pipeline = await loaded();
  const problems = async () => checkCurve({ curve: "c", head: await pipeline.head(), isEstimatorRunning: true });
  await pipeline.load([MARKET[61]]);
  await pipeline.load([MARKET[60]]);
  expect(await problems()).toEqual([]);

  await pipeline.load([MARKET[77]]);
  await pipeline.load([MARKET[62]]);
  expect(await problems()).toMatchObject([{ kind: "day-ahead", message: expect.stringContaining("--curve c --from") }]);
  await pipeline.withdraw(MARKET[77].date);
  expect(await problems()).toEqual([]);
});

test("another program's own fields refuse no message", async () => {
  const pipeline = await loaded();
  await pipeline.send({ ...MARKET[60], from: "the desk", load: 7 });
  expect(await pipeline.dates()).toHaveLength(61);
});

test("a quarterly curve takes its next day, and one without guards takes anything", async () => {
  const quarterly = quotes(400).filter((_, t) => t % 63 === 0);
  const sparse = await loaded(quarterly.slice(0, 1));
  for (const day of quarterly.slice(1)) await sparse.load([day]);
  expect(await sparse.dates()).toEqual(datesOf(quarterly));

  const unguarded = await loaded(MARKET.slice(0, 60), { guards: false });
  await unguarded.load([...otherMarket(MARKET.slice(50, 60)), yearsOff(MARKET[60], 1)]);
  expect(await unguarded.held()).toEqual([]);
  expect(await unguarded.dates()).toHaveLength(61);
});
