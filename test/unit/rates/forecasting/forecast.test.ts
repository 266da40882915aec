import { expect, test } from "vitest";
import { curve } from "../../../../shared/index.ts";
import { mean, total, variance } from "../../../../shared/math/statistics.ts";
import { loadings } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { forecast, scenarios } from "../../../../shared/rates/forecasting/forecast.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { MODELS } from "../../../../shared/rates/models/registry.ts";
import { parQuotes, zeros, zerosOf } from "../../../support/curves.ts";

const DAYS = zeros(250);
const quickFit = (model: string) => fit(model, DAYS, { effort: "quick" });
const KALMAN: any = quickFit("kf-ns");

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
  expect(mean(ends)).toBeCloseTo(expected, 6);
  expect(Math.sqrt(variance(ends)) / deviation).toBeCloseTo(1, 1);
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
  const options = { parameters: quickFit(model), horizon: 10, tenors: [0, 4, 10, 40], paths: 200 };
  const result = forecast(DAYS, options);
  const first = result.steps[0];
  const last = result.steps[9];
  expect(first.mean[2]).toBeCloseTo(DAYS.at(-1)!.rates[7], 1);
  expect(last.upper[2] - last.lower[2]).toBeGreaterThan(1.5 * (first.upper[2] - first.lower[2]));
  expect(result.extrapolated).toEqual([0, 40]);
  expect(result.method === "bootcast").toEqual(model.startsWith("gas"));
  expect(forecast(DAYS, options)).toEqual(result);
});

test("the default forecast is today's quotes", () => {
  expect(forecast(DAYS, { horizon: 3 }).steps[2].mean).toEqual(DAYS.at(-1)!.rates);
});

test("what makes no sense says what would", () => {
  expect(() => forecast(DAYS, { horizon: 0 })).toThrow("from 1 to");
  expect(() => forecast(DAYS.slice(0, 5), { horizon: 1 })).toThrow("30 days");
  expect(() => forecast(DAYS, { horizon: 1, parameters: quickFit("ret-ns") })).toThrow("model of yields");
});

test("the default forecast starts from the served curve, and its paths spread as its bands do", () => {
  const days = zerosOf(parQuotes(300));
  const options = { horizon: 252, tenors: [0.25, 15, 30], paths: 500 };
  const { steps } = forecast(days, options);
  expect(steps[0].mean).toEqual(curve(days, { at: options.tenors }).points.map(({ zero }) => expect.closeTo(zero, 12)));

  const widths = steps.map(({ lower, upper }) => upper[1] - lower[1]);
  expect(widths[251] / widths[0]).toBeGreaterThan(10);
  const nextDay = Array.from(scenarios(days, { ...options, horizon: 1 }), (path) => path[0][2]);
  expect(Math.sqrt(variance(nextDay)) / steps[0].deviation[2]).toBeCloseTo(1, 1);
});

test("gas-curve by name forecasts in the same way, with its own parameters", () => {
  const named = forecast(DAYS, { horizon: 5, parameters: quickFit("gas-curve") });
  const usual = forecast(DAYS, { horizon: 5 });
  expect(named).toMatchObject({
    model: "gas-curve",
    method: usual.method,
    steps: usual.steps.map(({ mean }) => ({ mean })),
  });
  expect(named.steps[4].upper).not.toEqual(usual.steps[4].upper);
});
