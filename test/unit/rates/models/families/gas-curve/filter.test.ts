import { expect, test } from "vitest";
import { mean, rootMeanSquare, total } from "../../../../../../shared/math/statistics.ts";
import { rateAt } from "../../../../../../shared/rates/curves/curve.ts";
import { interpolate } from "../../../../../../shared/rates/curves/interpolation.ts";
import { UNFITTED_GAS_CURVE } from "../../../../../../shared/rates/models/families/gas-curve/model.ts";
import { filterDays } from "../../../../../../shared/rates/models/filter.ts";
import { curveAt } from "../../../../../../shared/rates/reading/curve-at.ts";
import { parQuotes, without, zeros, zerosOf } from "../../../../../support/curves.ts";
import { mapRates } from "../../../../../support/days.ts";
import { denseGasCurve } from "../../../../../support/dense-models/gas-curve.ts";
import { MODEL_DAYS, trialPoint } from "../../../../../support/trial-points.ts";

const QUOTES = parQuotes(300);
const filtered = (curves: typeof QUOTES) => filterDays(UNFITTED_GAS_CURVE, zerosOf(curves)).days;
const lastDay = (curves: typeof QUOTES) => filtered(curves).at(-1)!;
const parAt = (day: any, tenor: number) => curveAt(day, tenor, "par").value;

test("each step agrees with the dense equations, and the estimator's likelihood with their composite one", () => {
  const { likelihood, point, parameters } = trialPoint("gas-curve");
  const { days } = filterDays(parameters, MODEL_DAYS);
  const expected = [...denseGasCurve(parameters, MODEL_DAYS)];
  expect(days.filter(({ residuals }) => residuals.includes(null)).length).toBeGreaterThan(7);
  for (const [t, { rates, logDensity }] of expected.entries()) {
    expect(days[t].fitted, `day ${t}`).toEqual(rates.map((rate) => expect.closeTo(rate, 9)));
    expect(days[t].logLikelihood, `day ${t}`).toBeCloseTo(logDensity, 6);
  }
  expect(likelihood.value(point)).toBeCloseTo(total(expected.map(({ composite }) => composite)), 6);
});

test("from the first day on, the curve is the quotes", () => {
  const days = zerosOf(QUOTES);
  expect(filtered(QUOTES).map(({ fitted }) => fitted)).toEqual(days.map(({ rates }) => rates));
});

test("a missing par quote is filled as a par quote, and the longer ones still reprice", () => {
  const today = QUOTES[299];
  const day = lastDay(QUOTES.with(299, without(today, 20)));
  for (const tenor of without(today, 20).tenors) expect(parAt(day, tenor)).toBeCloseTo(rateAt(today, tenor)!, 10);

  const filled = curveAt(day, 20, "par", 0.99);
  const interpolated = interpolate(without(today, 20), 20);
  expect(filled.source).toBe("filled");
  expect(Math.abs(filled.value - rateAt(today, 20)!)).toBeLessThan(filled.upper - filled.value);
  expect(filled.upper - filled.value).toBeLessThan(0.25 * Math.abs(interpolated - rateAt(today, 20)!));
});

test("hidden quotes are filled about as well as their bands say", () => {
  const market = parQuotes(300, 2);
  const hiddenOn = (t: number) => market[0].tenors[1 + (t % 9)];
  const days = filtered(market.map((day, t) => (t >= 60 && t % 2 === 0 ? without(day, hiddenOn(t)) : day)));
  const points = [...days.keys()]
    .filter((t) => t >= 60 && t % 2 === 0)
    .map((t) => ({
      ...curveAt(days[t], hiddenOn(t), "par"),
      truth: rateAt(market[t], hiddenOn(t))!,
    }));
  expect(rootMeanSquare(points.map(({ value, truth }) => value - truth))).toBeLessThan(0.015);
  const covered = mean(points.map(({ lower, upper, truth }) => Number(lower <= truth && truth <= upper)));
  expect(Math.abs(covered - 0.8)).toBeLessThan(0.08);
});

test("a bad tick does not move the curve, and a real jump is followed on the same day", () => {
  const today = QUOTES[299];
  const slipped = mapRates(today, (rate, i) => (today.tenors[i] === 10 ? 10 * rate : rate));
  expect(curveAt(lastDay(QUOTES.with(299, slipped)), 10, "par")).toMatchObject({
    source: "filled",
    value: expect.closeTo(rateAt(today, 10)!, 1),
  });

  const jumped = without(
    mapRates(today, (rate) => rate + 0.6),
    7,
  );
  const day = lastDay(QUOTES.with(299, jumped));
  expect(parAt(day, 10)).toBeCloseTo(rateAt(today, 10)! + 0.6, 10);
  expect(parAt(day, 7)).toBeCloseTo(rateAt(today, 7)! + 0.6, 1);
  expect(day.volatility).toBeGreaterThan(1.3 * lastDay(QUOTES).volatility!);
});

test("a new tenor joins at once, and one that stays away is filled for 20 days, ever less surely, and then dropped", () => {
  const days = filtered(QUOTES.slice(0, 140).map((day, t) => (t === 99 || t === 100 ? day : without(day, 30))));
  expect([98, 99, 101, 120, 121].map((t) => curveAt(days[t], 30).source)).toEqual([
    "extrapolated",
    "quoted",
    "filled",
    "filled",
    "extrapolated",
  ]);
  expect(days[120].uncertainty.at(-1)).toBeGreaterThan(2 * days[101].uncertainty.at(-1)!);
});

test("a curve of 120 tenors keeps every quote, and fills a benchmark", () => {
  const tenors = Array.from({ length: 120 }, (_, i) => (i + 1) / 4);
  const dense = zeros(40).map((day) => ({ ...day, tenors, rates: tenors.map((tenor) => interpolate(day, tenor)) }));
  const day = filterDays(UNFITTED_GAS_CURVE, dense.with(39, without(dense[39], 10))).days[39];
  expect(day.tenors).toEqual(tenors);
  expect(day.fitted.toSpliced(39, 1)).toEqual(dense[39].rates.toSpliced(39, 1));
  expect(day.fitted[39]).toBeCloseTo(dense[39].rates[39], 1);
});

test.each([5, 21])("on every %ith day, the volatility is that of the longer moves", (stride) => {
  const sparse = zeros(60 * stride).filter((_, t) => t % stride === 0);
  const moves = sparse.slice(1).map((day, t) => interpolate(day, 5) - interpolate(sparse[t], 5));
  const volatilities = filterDays(UNFITTED_GAS_CURVE, sparse)
    .days.slice(10)
    .map(({ volatility }) => volatility!);
  expect(Math.abs(Math.log(rootMeanSquare(volatilities) / rootMeanSquare(moves)))).toBeLessThan(0.3);
});

test("a day that repeats the last one leaves the volatility as it was", () => {
  const days = filtered(QUOTES.with(299, { ...QUOTES[298], date: QUOTES[299].date }));
  expect(days[299].volatility).toBe(days[298].volatility);
});

test("level, slope and curvature are read off the curve at 3M, 2Y and 10Y", () => {
  const day = lastDay(QUOTES);
  const [short, middle, long] = [0.25, 2, 10].map((tenor) => curveAt(day, tenor).value);
  expect(day.factors).toEqual([long, short - long, 2 * middle - short - long]);
});
