// The default curve in the pipeline: from the first day, across corrections, under the hedger, and after an upgrade.
import { expect, test } from "vitest";
import { curve } from "../../../shared/index.ts";
import { rollingFilter } from "../../../shared/rates/estimation/rolling.ts";
import { refitSettingsSchema } from "../../../shared/rates/estimation/settings-schema.ts";
import { curveAt } from "../../../shared/rates/reading/curve-at.ts";
import { parQuotes, without, zerosOf } from "../../support/curves.ts";
import { cleanStates, testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { openPipeline, SMALL } from "../../support/pipeline.ts";

const GAPS = [10, 70, 71, 72, 99];
const MARKET = parQuotes(100).map((day, t) => (GAPS.includes(t) ? without(day, 20) : day));
const ALONE = { defaults: { models: ["gas-curve"], refit: SMALL.refit } };
const BOOK = { id: "b", curve: "c", liability: "20Y", instruments: ["5Y", "10Y"] };

test("it is final from the first day, and gives the same states in a batch, across restarts and in a backtest", async () => {
  const batch = await cleanStates(MARKET, ALONE);
  expect(new Set(batch.map(({ status }) => status))).toEqual(new Set(["final"]));
  expect(batch[0].parameterVersion).toMatch(/^default-/);
  expect(batch[99].parameterVersion).toMatch(/^2012-/);
  expect(batch.flatMap(({ covariance }) => covariance)).toEqual([]);

  const rolled = [...rollingFilter(zerosOf(MARKET), "gas-curve", refitSettingsSchema.parse(SMALL.refit))];
  expect(batch).toMatchObject(rolled.map(({ day }) => day));

  const live = await testPipeline(ALONE);
  for (const [from, to] of [
    [0, 1],
    [1, 11],
    [11, 71],
    [71, 72],
    [72, 100],
  ]) {
    await live.load(MARKET.slice(from, to));
    await live.stop("filter");
    await live.start("filter");
  }
  expect(await live.list("states")).toEqual(batch);
});

test("a correction is recomputed from the version's window, and equals a clean run", async () => {
  const pipeline = await testPipeline(ALONE);
  await pipeline.load(MARKET);
  const before = await pipeline.list("states");
  const corrected = MARKET.with(98, withOneQuoteMoved(MARKET[98], 0.04));
  await pipeline.load([corrected[98]]);

  const after = await pipeline.list("states");
  expect(after).toEqual(await cleanStates(corrected, ALONE));
  expect(curveAt(after[99], 20).value).not.toBe(curveAt(before[99], 20).value);
});

test("the hedger values a book on the filled curve, and the library gives the same one", async () => {
  const pipeline = await testPipeline({ defaults: {}, books: [BOOK] });
  await pipeline.load(MARKET);
  const states = await pipeline.list("states", { model: "gas-curve" });
  const values = (await pipeline.list("hedges")).map(({ risk }) => risk.before.presentValue);
  expect(values).toEqual(states.map((state) => -1e6 * curveAt(state, 20, "discount").value));
  expect(curve(zerosOf(MARKET), { at: [20] }).points[0]).toMatchObject({
    source: "filled",
    discount: -values[99] / 1e6,
  });
});

test("a curve that was stored on the earlier default models gains it, with its history, and its book trades on", async () => {
  const { refit } = SMALL;
  const complete = parQuotes(100);
  const earlier = { defaults: { models: ["ekf-ns", "gas-t-1tv"], refit }, books: [BOOK] };
  const stored = await openPipeline(earlier);
  await stored.load(complete.slice(0, 90));
  await stored.close();

  const upgraded = await testPipeline({ defaults: { refit }, books: [BOOK] }, { dataDir: stored.dataDir });
  await upgraded.settle();
  expect(await upgraded.list("states", { model: "gas-curve" })).toHaveLength(90);
  await upgraded.load(complete.slice(90));
  expect(await upgraded.list("states")).toEqual(await cleanStates(complete, { defaults: { refit } }));

  const unchanged = await testPipeline(earlier);
  await unchanged.load(complete.slice(0, 90));
  await unchanged.load(complete.slice(90));
  expect((await unchanged.head()).settings.models).toEqual(earlier.defaults.models);
  expect(await upgraded.list("hedges")).toEqual(await unchanged.list("hedges"));
});

test("a static model skips a day with too few quotes, and a model that is warming up shows them as they stand", async () => {
  const thin = without(MARKET[5], 0.25, 0.5, 1, 3, 5, 7, 20, 30);
  const pipeline = await testPipeline({ defaults: { models: ["static-ns", "ekf-ns"] } });
  await pipeline.load([...MARKET.slice(0, 5), thin]);
  const messages = (await pipeline.topic("states")).filter(({ date }) => date === thin.date);
  expect(messages).toMatchObject([
    { type: "skip", model: "static-ns", reason: "static-ns needs 3 quotes, and the day has 2" },
    { model: "ekf-ns", status: "warming-up", tenors: [2, 10], residuals: [0, 0] },
  ]);
});
