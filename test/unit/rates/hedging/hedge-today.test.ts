import { expect, test } from "vitest";
import { total } from "../../../../shared/math/statistics.ts";
import { loadings } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { bookOf, futuresBook, futuresDays, marketDays } from "../../../support/books.ts";

const DAYS = marketDays(200);
const today = (settings = {}) => hedgeToday(bookOf(settings), DAYS);

/** Σ wᵢ·term(τᵢ) over today's positions. */
const weighted = (settings: object, term: (tenor: number) => number) =>
  total(today(settings).positions.map(({ weight, tenor }) => weight * term(tenor)));

test("the strategies meet their own equations", () => {
  expect(today({ strategy: "longest" }).positions.map(({ weight }) => weight)).toEqual([
    0,
    0,
    0,
    0,
    expect.closeTo(3, 9),
  ]);
  for (const strategy of ["duration", "factor-neutral"]) {
    expect(weighted({ strategy }, () => 1)).toBeCloseTo(1, 7);
    expect(weighted({ strategy }, (tenor) => tenor)).toBeCloseTo(30, 7);
  }
  for (const k of [1, 2]) {
    expect(weighted({ strategy: "factor-neutral" }, (tenor) => tenor * loadings(tenor, [0.5])[k])).toBeCloseTo(
      30 * loadings(30, [0.5])[k],
      7,
    );
  }
  expect(today({ side: "asset" }).positions.map(({ face }) => -face)).toEqual(
    today().positions.map(({ face }) => face),
  );
});

test("limits hold, or say why they cannot", () => {
  expect(today().gross).toBeGreaterThan(3);
  expect(today({ maxGross: 3 }).gross).toBeCloseTo(3, 6);
  expect(Math.min(...today({ longOnly: true }).positions.map(({ weight }) => weight))).toBe(0);
  expect(() => today({ strategy: "duration", maxGross: 2 })).toThrow("gross position of at most 2");
  expect(() => today({ strategy: "factor-neutral", instruments: [5, 10] })).toThrow("needs 4 instruments");
  expect(() => today({ instruments: [4] })).toThrow("does not quote 4Y");
  expect(today({ lastLiquidPoint: 7 }).positions.map(({ tenor }) => tenor)).toEqual([1, 2, 5, 7]);
});

test("bonds and swaps are at par, lots are whole, and costs add up", () => {
  const { positions, cost, risk } = today({
    instruments: [{ type: "swap", tenor: 10, lot: 1000, costPerLot: 2 }],
    costBp: 1,
    strategy: "longest",
  });
  const [{ face, value, lots }] = positions;
  expect(value / face).toBeCloseTo(1, 12);
  expect(lots! % 1).toBe(0);
  expect(cost).toBeCloseTo(face / 1e4 + 2 * lots!, 6);
  expect(risk.after.presentValue).toEqual(risk.before.presentValue);
  expect(Math.abs(risk.after.dv01)).toBeLessThan(risk.before.dv01 / 500);
  expect(risk.before.scenarios.up400).toBeCloseTo(risk.before.presentValue * Math.expm1(-0.04 * 30), 6);
});

test("futures are whole contracts, and roll as they shorten", () => {
  const heldAfter = (days: number) => hedgeToday(futuresBook(), futuresDays(days)).positions;
  expect(heldAfter(10).map(({ instrument }) => instrument)).toEqual(["F0", "F1", "F2", "F3"]);
  expect(heldAfter(300).map(({ instrument }) => instrument)).toEqual(["F2", "F3"]);
  expect(heldAfter(10).map(({ lots }) => Number.isInteger(lots))).toEqual([true, true, true, true]);
});
