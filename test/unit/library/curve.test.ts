import { expect, test } from "vitest";
import { bootstrap, curve, fit, hedge } from "../../../shared/index.ts";
import { interpolate } from "../../../shared/rates/curves/interpolation.ts";
import { zeroCurve } from "../../support/books.ts";
import { parQuotes, without, zeros } from "../../support/curves.ts";

const ZERO = zeroCurve("2024-12-31", { 1: 4.1, 2: 4.25, 3: 4.2, 5: 4.35, 7: 4.45, 10: 4.55, 20: 4.9, 30: 4.7 });
const pointAt = (at: string | number, options = {}) => curve([ZERO], { at: [at], ...options }).points[0];

test("each point says what it rests on, in the order asked for", () => {
  const days = [{ ...ZERO, date: "2024-12-30" }, without(ZERO, 7)];
  const { points } = curve(days, { at: ["40Y", "7Y", "2030-06-30", 5, "1M"] });
  expect(points.map(({ source }) => source)).toEqual([
    "extrapolated",
    "filled",
    "interpolated",
    "quoted",
    "extrapolated",
  ]);
  expect(points[2]).toMatchObject({ date: "2030-06-30", years: 2007 / 365.25 });
});

test("a tenor that stays away is warned of, before and after it is dropped", () => {
  const days = bootstrap(parQuotes(60).map((day, t) => (t >= 30 ? without(day, 30) : day)));
  const notesAfter = (missed: number) => curve(days.slice(0, 30 + missed)).notes;
  expect(notesAfter(1)).toEqual([]);
  expect(notesAfter(20)).toEqual([expect.stringMatching(/^30Y has had no quote for 20 observations.*can jump/)]);
  expect(notesAfter(21)).toEqual([expect.stringContaining("It is not filled")]);
});

test.each([
  ["annual", (rate: number) => (1 + rate) ** -15],
  ["semiannual", (rate: number) => (1 + rate / 2) ** -30],
  ["monthly", (rate: number) => (1 + rate / 12) ** -180],
  ["simple", (rate: number) => 1 / (1 + 15 * rate)],
  ["continuous", (rate: number) => Math.exp(-15 * rate)],
])("with %s compounding, the zero rate gives the same discount factor", (compounding, discountAt) => {
  expect(discountAt(pointAt(15, { compounding }).zero / 100)).toBeCloseTo(Math.exp(-(10 * 4.55 + 20 * 4.9) / 200), 12);
});

test("a forward rate over a period is what the discount factors at its ends imply", () => {
  const { forward, discount } = pointAt(4.9, { forwardPeriod: 0.25, compounding: "simple" });
  expect(forward).toBeCloseTo(400 * (discount / pointAt(5.15).discount - 1), 10);
});

// The smithwilson package, 0.2.0, on the quotes up to 20 years.
test.each([
  [25, 4.870985258463426],
  [30, 4.762517578484079],
  [60, 4.131057341714537],
  [100, 3.781384192894472],
])("Smith-Wilson starts at the last liquid point: %i years", (years, expected) => {
  const point = pointAt(years, { extrapolation: "smith-wilson", lastLiquidPoint: "20Y" });
  expect(point).toMatchObject({ zero: expect.closeTo(expected, 7), source: "extrapolated" });
});

test("its forward rate tends to the ultimate one", () => {
  const options = { extrapolation: "smith-wilson", ultimateForward: 3.45, compounding: "annual" };
  expect(pointAt(190, options).forward).toBeCloseTo(3.45, 4);
});

test("random-walk's zero rate and discount factor are one curve", () => {
  const days = bootstrap(parQuotes(60));
  const [point] = curve(days, { at: [20], parameters: fit("random-walk", days) }).points;
  expect(point.zero).toBeCloseTo(days[59].rates.at(-2)!, 12);
  expect(point.discount).toBeCloseTo(Math.exp(-0.2 * point.zero), 12);
});

const QUARTERS = Array.from({ length: 120 }, (_, i) => (i + 1) / 4);
const PAR = parQuotes(60);
const SMOOTH = { quote: "par", frequency: 2, interpolation: "monotone-convex" } as const;

test.each([
  ["every quote", bootstrap(PAR)],
  ["no 20-year quote", bootstrap(PAR.with(59, without(PAR[59], 20)))],
  ["no 30-year quote", bootstrap(PAR.with(59, without(PAR[59], 30)))],
  ["smooth forwards", bootstrap(PAR.with(59, without(PAR[59], 20)).map((day) => ({ ...day, convention: SMOOTH })))],
  [
    "120 tenors",
    zeros(60).map((day) => ({
      ...day,
      tenors: QUARTERS,
      rates: QUARTERS.map((tenor) => interpolate(day, tenor) + 0.01 * Math.sin(9 * tenor)),
    })),
  ],
])("a hedge values its liability on this curve, on a day with %s", (_, days) => {
  const [{ discount }] = curve(days, { at: ["2035-09-30"] }).points;
  const { risk } = hedge(days, { liability: [{ date: "2035-09-30", amount: 1e6 }], instruments: ["5Y", "10Y"] });
  expect(risk.before.presentValue).toBeCloseTo(-1e6 * discount, 6);
});

test.each([
  [{ at: ["2020-01-01"] }, "The curve is of 2024-12-31"],
  [{ at: ["30/06/2030"] }, "YYYY-MM-DD"],
  [{ at: [Number.NaN] }, "at.0"],
  [{ compounding: "yearly" }, "compounding"],
  [{ compunding: "annual" }, "compunding"],
  [{ ultimateForward: 3 }, "smith-wilson"],
  [{ lastLiquidPoint: 0.5 }, "no quote up to"],
])("%j is refused", (options, cure) => {
  expect(() => curve([ZERO], options as any)).toThrow(cure);
});
