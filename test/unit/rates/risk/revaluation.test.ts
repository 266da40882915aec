import { expect, test } from "vitest";
import { HedgePortfolio } from "../../../../shared/rates/hedging/hedge-portfolio.ts";
import { BookValuer } from "../../../../shared/rates/portfolio/book-valuer.ts";
import { discountOf, sensitivitiesOf, valueOfLegs } from "../../../../shared/rates/pricing/legs.ts";
import { assetLegs, ownLeg } from "../../../../shared/rates/risk/book-profit.ts";
import { CurveMoves } from "../../../../shared/rates/risk/curve-moves.ts";
import { emptyHistory, recordDay } from "../../../../shared/rates/risk/return-history.ts";
import { HistoricalSimulation } from "../../../../shared/rates/risk/value-at-risk.ts";
import { bookOf, zeroCurve } from "../../../support/books.ts";
import { zeros } from "../../../support/curves.ts";

const flat = (date: string, rate: number) => zeroCurve(date, { 1: rate, 10: rate, 30: rate });

function hedgeErrors(first: any, second: any) {
  const book = bookOf({ instruments: [10] });
  const valuer = new BookValuer(book, first.date);
  const history = emptyHistory();
  const portfolio = new HedgePortfolio(book, "duration", 100);
  const { size, curve } = recordDay(history, valuer.advance({ zero: first }));
  // Three times the value, at a third of the duration.
  portfolio.notionals = new Map([["10Y", (3 * size) / curve.discountFactor(10)]]);
  const day = recordDay(history, valuer.advance({ zero: second }));
  return { revalued: portfolio.realisedError(day), logReturns: portfolio.logReturnError(day) };
}

test("a 30-year liability against 10-year bonds loses its convexity at +100 bp, which log returns miss", () => {
  const { revalued, logReturns } = hedgeErrors(flat("2021-03-04", 4), flat("2021-03-05", 5));
  const day = 1 / 365.25;
  const overCash = (tenor: number) => Math.exp(0.04 * tenor - 0.05 * (tenor - day)) - Math.exp(0.04 * day);
  expect(revalued).toBeCloseTo(100 * (3 * overCash(10) - overCash(30)), 9);
  expect(revalued.toFixed(2)).toBe("-2.63");
  expect(Math.abs(logReturns)).toBeLessThan(0.01);
});

test.each([
  ["2021-03-08", 3],
  ["2021-06-07", 94],
])("up to %s, the hedge earns the carry of %i days", (date, days) => {
  // Forwards are 4% from 1 to 10 years and 6% from there on, and cash earns 1%.
  const curve = (day: string) => zeroCurve(day, { 1: 1, 10: 3.7, 30: 157 / 30 });
  const growth = (rate: number) => Math.exp((rate * days) / 365.25);
  const expected = 3 * (growth(0.04) - growth(0.01)) - (growth(0.06) - growth(0.01));
  expect(hedgeErrors(curve("2021-03-05"), curve(date)).revalued).toBeCloseTo(100 * expected, 9);
});

test.each([
  ["a liability", {}],
  ["its duration hedge", { "10Y": 1.3e6 }],
  ["a butterfly against it", { "2Y": -4e6, "5Y": 1e6, "10Y": 1.5e6 }],
])("revaluing the likeliest scenarios of %s gives the tail of all of them", (_, held) => {
  const book = bookOf();
  const days = zeros(400);
  const moves = new CurveMoves();
  for (const zero of days) moves.observe(zero);
  const { today } = new BookValuer(book, days[0].date).advance({ zero: days.at(-1) });
  const legs = [ownLeg(book, today), ...assetLegs(today, new Map(Object.entries<number>(held)))];
  const sensitivities = sensitivitiesOf(legs, today.curve);
  const simulation = new HistoricalSimulation(today, moves);

  for (const horizon of [1, 10]) {
    // At this level every scenario is revalued.
    const { worstCurves } = simulation.tailRisk(legs, sensitivities, { level: 0.2, horizon });
    const losses = worstCurves.map((curve) => sensitivities.presentValue - valueOfLegs(legs, discountOf(curve)));
    const { valueAtRisk, expectedShortfall } = simulation.tailRisk(legs, sensitivities, { level: 0.99, horizon });
    // 384 scenarios put the 99% point at rank 3.85.
    expect(valueAtRisk).toBeCloseTo(0.15 * losses[2] + 0.85 * losses[3], 6);
    expect(expectedShortfall).toBeCloseTo((losses[0] + losses[1] + losses[2]) / 3, 6);
  }
});
