import type { ZeroCurve } from "../rates/curves/curve.ts";
import { hedgeToday, type TodaysHedge } from "../rates/hedging/hedge-today.ts";
import { InputError } from "../util/errors.ts";
import { type BookOptions, checkedBook } from "./book.ts";

/** `instruments` are needed, and a `liability` or `holdings`. The trades lead from the holdings to the new positions. */
export type HedgeOptions = BookOptions;

/**
 * Hedges a book at the close of the last of these days.
 *
 * @param days - Oldest first, as `bootstrap` returns them. The earlier days serve to estimate risk. With fewer than 60
 * days of returns, the strategies that estimate from them hold the longest instrument.
 * @param options - The liability, the instruments, and the strategy with its limits.
 * @returns The positions, the trades that lead to them, and the book's risk with and without them.
 * @throws {InputError} If an option or a day is invalid, no day quotes one of the instruments, a holding is none of them, no
 * cash flow is left to pay, or the strategy cannot be met with these instruments and limits.
 *
 * @example
 * const { positions, risk } = hedge(days, { liability: "30Y", amount: 5e6, instruments: ["swap:5Y", "bond:10Y"] });
 */
export function hedge(days: readonly ZeroCurve[], options: HedgeOptions): TodaysHedge {
  const { book, market } = checkedBook(days, options);
  if (book.isWatched) throw new InputError("instruments: a hedge needs at least one.");
  return hedgeToday(book, market);
}
