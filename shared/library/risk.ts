import type { ZeroCurve } from "../rates/curves/curve.ts";
import { type RiskWithHistory, riskToday } from "../rates/hedging/risk-today.ts";
import { type BookOptions, checkedBook } from "./book.ts";

/** A book with `holdings`, a `liability`, or both. With `instruments`, the report also has the proposed hedge. */
export type RiskOptions = BookOptions & {
  /** Also give each past day's profit, beside the value at risk that was stated the day before. */
  readonly history?: boolean;
};

/**
 * Values a book at the close of the last of these days, and says what it could lose.
 *
 * @param days - Oldest first, as `bootstrap` returns them. With fewer than 115, the 99% value at risk is null.
 * @param options - What is held and owed, and how its risk is measured.
 * @returns Value, DV01, key rates, value at risk, scenarios and the day's profit, with each position's part. Rows that
 * cannot be valued are in `leftOut`.
 * @throws {InputError} If an option or a day is invalid, or the book has neither holdings nor a liability.
 *
 * @example
 * const holdings = [{ id: "T 2050", coupon: 1.25, maturity: "2050-05-15", face: 1e6, price: 48 }];
 * const { value, dv01, valueAtRisk, positions } = risk(days, { holdings, liability: "20Y", market: "us" });
 */
export function risk(days: readonly ZeroCurve[], options: RiskOptions): RiskWithHistory {
  const { history, ...terms } = { ...options };
  const { book, market } = checkedBook(days, terms);
  return riskToday(book, market, { history });
}
