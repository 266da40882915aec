import { expect, test } from "vitest";
import { earlierObservations, heldDays } from "../../../shared/pipeline/store/curve-tables.ts";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { parseTenor } from "../../../shared/rates/curves/tenor.ts";
import { quotes } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { cleanStates, testPipeline, withFixedParameters, withOneQuoteMoved } from "../../support/integration.ts";

const MARKET = quotes(120);

test("corrections revise later states once, keep the earlier quote and versions, and a rebuild equals a clean run", async () => {
  const pipeline = await testPipeline();
  await pipeline.load(MARKET.toSpliced(95, 1));
  const before = await pipeline.list("states");
  const versions = await pipeline.list("parameters");

  // One load brings a corrected quote, a corrected day and a late day.
  const corrected = MARKET.map((day, t) => (t === 90 || t === 92 ? withOneQuoteMoved(day, 0.04) : day));
  await pipeline.load([keepTenors(corrected[90], (tenor) => tenor === 3), corrected[92], corrected[95]]);

  // There are two models, so day 90 begins at state 180.
  const after = await pipeline.list("states", { revisions: true });
  expect(after.slice(0, 180)).toMatchObject(before.slice(0, 180));
  expect(after.slice(178, 186).map(({ revision }) => revision)).toEqual([1, 1, 2, 2, 2, 2, 2, 2]);
  expect((await pipeline.head()).history.rewinds).toBe(1);
  const [replaced] = await earlierObservations.range(pipeline.store, "c");
  expect(replaced.rates).toEqual(MARKET[90].rates);
  expect(await pipeline.list("parameters")).toEqual(versions);

  await pipeline.act({ type: "rebuild" });
  expect(await pipeline.list("states")).toEqual(await cleanStates(corrected));
  expect(await pipeline.list("parameters", { revisions: true })).toHaveLength(2 * versions.length);
});

test("with fixed parameters a correction alone equals a clean run, and a quote goes only when withdrawn", async () => {
  const settings = withFixedParameters();
  const pipeline = await testPipeline(settings);
  await pipeline.load(MARKET);
  await pipeline.send({ date: MARKET[50].date, tenors: [5], rates: [null], withdraw: [10] });

  const withoutTenYears = keepTenors(MARKET[50], (tenor) => tenor !== 10);
  expect(await pipeline.list("states")).toEqual(await cleanStates(MARKET.with(50, withoutTenYears), settings));
  expect(await pipeline.list("parameters")).toEqual([]);
});

test("a quote in days is corrected and withdrawn by its tenor in weeks", async () => {
  const pipeline = await testPipeline();
  const { date } = MARKET[0];
  await pipeline.send({ date, tenors: [7 / 365, 91 / 365, 1], rates: [4.3, 4.2, 4.1] });

  await pipeline.send({ date, tenors: [parseTenor("13W")], rates: [4.25] });
  expect(await pipeline.list("observations")).toMatchObject([{ rates: [4.3, 4.25, 4.1] }]);

  await pipeline.withdraw(date, date, [parseTenor("1W")]);
  expect(await pipeline.list("observations")).toMatchObject([{ tenors: [91 / 365, 1] }]);
});

test("a held day has no state until it is corrected or released", async () => {
  const pipeline = await testPipeline();
  const hundredfold = mapRates(MARKET[20], (rate) => 100 * rate);
  const allZero = mapRates(MARKET[25], () => 0);
  await pipeline.load(MARKET.slice(0, 30).with(20, hundredfold).with(25, allZero));
  expect(await heldDays.range(pipeline.store, "c")).toMatchObject([
    { reason: expect.stringContaining("100 times") },
    { reason: expect.stringContaining("zero") },
  ]);
  expect(await pipeline.list("states")).toHaveLength(56);

  await pipeline.load([MARKET[20]]);
  await pipeline.act({ type: "release", date: allZero.date });
  expect(await pipeline.store.count("c", heldDays.name)).toBe(0);
  expect(await pipeline.list("states")).toHaveLength(60);
});
