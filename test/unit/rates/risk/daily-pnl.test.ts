import { expect, test } from "vitest";
import { BookValuer } from "../../../../shared/rates/portfolio/book-valuer.ts";
import { dailyPnlOf } from "../../../../shared/rates/risk/daily-pnl.ts";
import { bookOf, futuresBook, zeroCurve } from "../../../support/books.ts";

test("when a flat curve rises by 10 bp, each flow loses 0.1% of its value for each year of its tenor", () => {
  const flat = (date: string, rate: number) => ({ zero: zeroCurve(date, { 1: rate, 10: rate, 30: rate }) });
  const valuer = new BookValuer(bookOf({ amount: 1000, instruments: [10] }), "2020-01-01");
  valuer.advance(flat("2020-01-01", 3));
  const { previous, today, period } = valuer.advance(flat("2020-01-02", 3.1));

  const pnl = dailyPnlOf(previous!, today, period);
  expect(pnl.liability).toBeCloseTo(-0.03 * 1000 * Math.exp(-0.9), 9);
  expect(pnl.instruments.get("10Y")).toBeCloseTo(-0.01 * Math.exp(-0.3), 12);
});

test("a futures contract gains by its own price, even where the curve stays", () => {
  const dayAt = (date: string, rate: number) => ({
    zero: zeroCurve(date, { 1: 0, 3: 0 }),
    contracts: [{ name: "F", tenor: 2, rate }],
  });
  const valuer = new BookValuer(futuresBook(), "2020-01-01");
  valuer.advance(dayAt("2020-01-01", 10));
  const { previous, today, period } = valuer.advance(dayAt("2020-01-02", 9));

  const pnl = dailyPnlOf(previous!, today, period);
  expect(pnl.liability).toBeCloseTo(0, 12);
  expect(pnl.instruments.get("F")).toBeCloseTo((2 * Math.log(1.1 / 1.09)) / 1.1 ** 2, 12);
});
