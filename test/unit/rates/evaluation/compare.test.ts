import { expect, test } from "vitest";
import { parseTenor } from "../../../../shared/rates/curves/tenor.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { compare } from "../../../../shared/rates/evaluation/compare.ts";
import { zeros } from "../../../support/curves.ts";

test("a comparison tests nested models, ranks returns apart, and recovers a hidden tenor", async () => {
  const comparison = await compare(
    zeros(250),
    { models: ["kf-pc", "kf-1c", "ret-ns", "random-walk"], hide: [2], origins: 20 },
    async (model, days) => fit(model, days, { effort: "quick" }),
  );
  const [wider, nested, returns, walk] = comparison.rows;
  expect(wider.likelihoodRatios).toMatchObject([
    { against: "kf-1c", degrees: 8, statistic: 2 * (wider.logLikelihood - nested.logLikelihood) },
  ]);
  expect(returns.rank).toBe(1);
  expect(returns.outOfSample).toBe(null);
  expect(walk.outOfSample![0].rmseRatio).toBe(1);
  expect(wider.hidden![0].rmse).toBeLessThan(wider.hidden![0].linear.rmse);
});

test("a tenor in weeks hides its quotes in days", async () => {
  const days = zeros(100).map((day) => ({ ...day, tenors: day.tenors.with(0, 7 / 365) }));
  const options = { models: ["kf-1c"], hide: [parseTenor("1W")], forecasts: false };
  const { rows } = await compare(days, options, async (model, seen) => fit(model, seen, { effort: "quick" }));
  expect(rows[0].hidden).toMatchObject([{ tenor: 7 / 365, days: 100 }]);
});
