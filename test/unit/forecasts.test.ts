import { expect, test } from "vitest";
import { dieboldMariano } from "../../shared/math/diebold-mariano.ts";
import { bandWidth, chiSquaredTail } from "../../shared/math/distributions.ts";
import { mean, total, variance } from "../../shared/math/statistics.ts";
import { loadings } from "../../shared/rates/curves/nelson-siegel.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { compare } from "../../shared/rates/evaluation/compare.ts";
import { filterStudy } from "../../shared/rates/evaluation/filter-study.ts";
import { modelStudy, TRUTHS } from "../../shared/rates/evaluation/model-study.ts";
import { outOfSample } from "../../shared/rates/evaluation/out-of-sample.ts";
import { curveAt } from "../../shared/rates/forecasting/curve-at.ts";
import { forecast, scenarios } from "../../shared/rates/forecasting/forecast.ts";
import { filterDays } from "../../shared/rates/models/filter.ts";
import { MODELS } from "../../shared/rates/models/registry.ts";
import { comparisonPage } from "../../shared/reports/comparison.ts";
import { zeros } from "../support/curves.ts";

const DAYS = zeros(250);
const quick = (model: string, days = DAYS) => fit(model, days, { effort: "quick" });
const KALMAN: any = quick("kf-ns");

test("distributions agree with the tables", () => {
  expect([
    bandWidth(0.8),
    bandWidth(0.95),
    chiSquaredTail(3.841458821, 1),
    chiSquaredTail(3.940299136, 10),
    chiSquaredTail(40, 2),
  ]).toEqual([1.281551566, 1.959963985, 0.05, 0.95, Math.exp(-20)].map((value) => expect.closeTo(value, 8)));
  expect(dieboldMariano([1, 2, 1, 2], [1, 2, 1, 2])).toBeNull();
  // The gaps are 1, 3, 1, 3: mean 2, variance 1, first autocovariance −3/4 at weight 1/2.
  expect(dieboldMariano([1, 3, 1, 3], [0, 0, 0, 0])!.statistic).toBeCloseTo(2 / Math.sqrt(0.25 / 4), 12);
});

test("the closed form is the textbook's, and drawn paths agree with it", () => {
  const { lambda, mean: centre, transition, stateCov, sigma } = KALMAN.params;
  const { factors, covariance } = filterDays(KALMAN, DAYS).days.at(-1)!;
  const row = loadings(10, lambda);
  const phi = [0, 1, 2].map((k) => transition[k][k]);
  const expected = total(row.map((b, k) => b * (centre[k] + phi[k] ** 20 * (factors[k] - centre[k]))));
  const carried = total(row.flatMap((a, i) => row.map((b, j) => a * b * (phi[i] * phi[j]) ** 20 * covariance[i][j])));
  const added = total(row.map((b, k) => (b * b * stateCov[k][k] * (1 - phi[k] ** 40)) / (1 - phi[k] ** 2)));
  const deviation = Math.sqrt(carried + added + sigma[KALMAN.tenors.indexOf(10)] ** 2);

  const options = { parameters: KALMAN, horizon: 20, tenors: [10], paths: 4000 };
  expect(forecast(DAYS, options).steps[19]).toMatchObject({
    mean: [expect.closeTo(expected, 9)],
    upper: [expect.closeTo(expected + 1.281551566 * deviation, 7)],
  });
  const ends = Array.from(scenarios(DAYS, options), (path) => path[19][0]);
  expect(mean(ends)).toEqual(expect.closeTo(expected, 6));
  expect(Math.sqrt(variance(ends)) / deviation).toEqual(expect.closeTo(1, 1));
});

const ONE_OF_EACH = [
  "kf-pc",
  "ekf-ns",
  "pf-ns",
  "kf-egarch",
  "gas-t-ptv",
  "sv-t-1tv",
  "kgas-4f-v",
  ...MODELS.filter(({ family }) => family === "Benchmarks").map(({ id }) => id),
];

test.each(ONE_OF_EACH)("%s forecasts near today's curve at any tenor, with widening and seeded bands", (model) => {
  const options = { parameters: quick(model), horizon: 10, tenors: [0, 4, 10, 40], paths: 200 };
  const result = forecast(DAYS, options);
  const first = result.steps[0];
  const last = result.steps[9];
  expect(first.mean[2]).toBeCloseTo(DAYS.at(-1)!.rates[7], 1);
  expect(last.upper[2] - last.lower[2]).toBeGreaterThan(1.5 * (first.upper[2] - first.lower[2]));
  expect(result.extrapolated).toEqual([0, 40]);
  expect(result.method === "bootcast").toEqual(model.startsWith("gas"));
  expect(forecast(DAYS, options)).toEqual(result);
});

test("the default forecast is today's quotes, and its bands cover what they claim", () => {
  expect(forecast(DAYS, { horizon: 3 }).steps[2].mean).toEqual(DAYS.at(-1)!.rates);
  const [{ coverage, rmseRatio }] = outOfSample({
    zeros: zeros(2000),
    first: 300,
    horizons: [1],
    tenors: [1, 10],
    level: 0.8,
    origins: 600,
  });
  expect(coverage).toEqual(expect.closeTo(0.8, 1));
  expect(rmseRatio).toBe(1);
});

test("what makes no sense says what would", () => {
  expect(() => forecast(DAYS, { horizon: 0 })).toThrow("from 1 to");
  expect(() => forecast(DAYS.slice(0, 5), { horizon: 1 })).toThrow("30 days");
  expect(() => forecast(DAYS, { horizon: 1, parameters: quick("ret-ns") })).toThrow("model of yields");
  expect(() => curveAt(filterDays(KALMAN, DAYS).days[0], -1)).toThrow("from 0");
});

test("zero, par, forward and discount are one curve, with its limit at tenor 0", () => {
  const day = filterDays(KALMAN, DAYS).days.at(-1)!;
  const at = (tenor: number, kind: any) => curveAt(day, tenor, kind).value;
  expect(["zero", "par", "forward", "discount"].map((kind) => at(0, kind))).toEqual([
    ...[1, 1, 1].map(() => expect.closeTo(day.factors[0] + day.factors[1], 12)),
    1,
  ]);
  expect(at(4, "forward")).toBeCloseTo((4.0001 * at(4.0001, "zero") - 3.9999 * at(3.9999, "zero")) / 0.0002, 6);
  expect((at(1, "par") / 200) * (at(0.5, "discount") + at(1, "discount")) + at(1, "discount")).toBeCloseTo(1, 12);
  const { lower, upper } = curveAt(day, 10);
  expect((upper - lower) / 2).toBeCloseTo(bandWidth(0.8) * day.uncertainty[day.tenors.indexOf(10)], 12);
});

test("a comparison tests nested models, ranks returns apart, and recovers a hidden tenor", async () => {
  const comparison = await compare(
    DAYS,
    { models: ["kf-pc", "kf-1c", "ret-ns", "random-walk"], hide: [2], origins: 20 },
    async (model, days) => quick(model, [...days]),
  );
  const [wider, nested, returns, walk] = comparison.rows;
  expect(wider.likelihoodRatios).toMatchObject([
    { against: "kf-1c", degrees: 8, statistic: 2 * (wider.logLikelihood - nested.logLikelihood) },
  ]);
  expect(returns.rank).toBe(1);
  expect(returns.outOfSample).toBe(null);
  expect(walk.outOfSample![0].rmseRatio).toBe(1);
  expect(wider.hidden![0].rmse).toBeLessThan(wider.hidden![0].linear.rmse);
  const html = comparisonPage("<script>", comparison);
  expect(html.includes("<script")).toBe(false);
  expect(html.includes("<polyline")).toBe(true);
  expect(/NaN|undefined|https?:/.test(html)).toBe(false);
});

test("the studies find what the papers found", async () => {
  const [extended, , , few, many] = filterStudy({ replications: 1, days: 200, seed: 1 }, () => performance.now());
  expect(extended.mase[0] < 1).toBe(true);
  expect(extended.mase[2] > 1).toBe(true);
  expect(many.mase[4] < few.mase[4]).toBe(true);
  expect(many.mase[4] < extended.mase[4]).toBe(true);
  const options = {
    replications: 1,
    seed: 1,
    models: ["gas-n-1c", "gas-t-1tv"],
    truths: TRUTHS.filter(({ name }) => name === "sto-t30-1tv"),
  };
  const [constant, moving] = await modelStudy(DAYS, options, async (model, days) => quick(model, [...days]));
  expect(moving.aicPerDay).toBeLessThan(constant.aicPerDay);
});
