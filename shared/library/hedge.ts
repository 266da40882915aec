import type { z } from "zod";
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { parseTenor } from "../rates/curves/tenor.ts";
import { checkTerms } from "../rates/hedging/check-book.ts";
import { hedgeToday } from "../rates/hedging/hedge-today.ts";
import { type HedgedBook, hedgedBookSchema } from "../rates/hedging/policy.ts";
import type { Statement } from "../rates/hedging/statement.ts";
import type { Holding } from "../rates/portfolio/positions.ts";
import { InputError } from "../util/errors.ts";
import { checkedDays } from "./checked-days.ts";
import { parsedOptions } from "./options.ts";

/**
 * A book, with the keys and defaults that it has in the configuration. `liability` and `instruments` are needed. No file
 * is read, so the liability is a tenor or a list of cash flows.
 */
export type HedgeOptions = Omit<
  z.input<typeof hedgedBookSchema>,
  "id" | "curve" | "model" | "goLive" | "rebalance" | "holdings"
> & {
  /** What is held already. The trades lead from here to the new positions. Default: nothing. */
  readonly holdings?: readonly Holding[];
  /** Per year, for `factor-neutral` and `mse-optimal`: a filtered day's `nextDecays[0]`. Default: 0.7308. */
  readonly decay?: number;
};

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
export function hedge(days: readonly ZeroCurve[], options: HedgeOptions): Statement {
  const { decay, holdings, ...terms } = { ...options };
  const entry = parsedOptions(hedgedBookSchema, { id: "book", ...terms, holdings });
  const liability = Array.isArray(entry.liability) ? entry.liability : parseTenor(entry.liability);
  const book: HedgedBook = { ...entry, liability, holdings };
  checkTerms(book);
  if (decay !== undefined && !(decay > 0 && Number.isFinite(decay)))
    throw new InputError("decay: expected a positive number.");
  const marketDays = checkedDays(days).map((zero) => ({ zero, decay }));
  return hedgeToday(book, marketDays, holdings);
}
