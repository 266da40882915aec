// The library: the pure core, with no I/O, clock or environment. Every name here is a promise.

import type { z } from "zod";
import type { ReadOptions } from "./loaders/options.ts";
import { readCurves } from "./loaders/read.ts";
import type { QuotedCurve, ZeroCurve } from "./rates/curves/curve.ts";
import { prepareDays } from "./rates/curves/prepare.ts";
import { parseTenor } from "./rates/curves/tenor.ts";
import { hedgeToday } from "./rates/hedging/hedge-today.ts";
import { type HedgedBook, hedgedBookSchema } from "./rates/hedging/policy.ts";
import type { Statement } from "./rates/hedging/statement.ts";
import type { CashFlow } from "./rates/portfolio/book.ts";
import type { Holding } from "./rates/portfolio/positions.ts";
import { firstOf } from "./util/collections.ts";
import { InputError } from "./util/errors.ts";

export type { Convention } from "./rates/curves/convention.ts";
export type { QuotedCurve, ZeroCurve } from "./rates/curves/curve.ts";
export { type Fit, type FitOptions, fit } from "./rates/estimation/fit.ts";
export { type CurveKind, type CurvePoint, curveAt } from "./rates/forecasting/curve-at.ts";
export { type Forecast, type ForecastOptions, forecast } from "./rates/forecasting/forecast.ts";
export { openFilter } from "./rates/models/filter.ts";
export { MODEL_IDS } from "./rates/models/registry.ts";
export type { Filter, FilteredDay, FilterState, ParameterSet } from "./rates/models/types.ts";
export { InputError } from "./util/errors.ts";
export type { CashFlow, Holding, ReadOptions, Statement as Hedge };

/**
 * Reads a file of quotes, in any form that `tenorline inspect` reads, as one curve a day.
 *
 * @param content - The file's bytes, or its text.
 * @param options - What the file does not say itself, or says in more than one way.
 * @returns The curves, oldest first, and `notes` that list what was assumed.
 * @throws {InputError} If the file cannot be read as curves, or is ambiguous. The promise is rejected with it.
 *
 * @example
 * const { curves, notes } = await readPanel(readFileSync("treasury.csv"));
 */
export async function readPanel(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<{ curves: QuotedCurve[]; notes: string[] }> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const { curves, notes } = await readCurves([{ name: "the file", bytes }], options);
  return { curves, notes };
}

/**
 * Turns quotes into continuously compounded zero rates, in percent.
 *
 * @param curves - One a day, oldest first, as `readPanel` returns them.
 * @param options - Unless `guards` is false, bad days and bad ticks are left out first.
 * @returns The days that have a usable curve. The others are left out, and nothing is thrown for them.
 *
 * @example
 * const days = bootstrap((await readPanel(text)).curves);
 */
export function bootstrap(curves: readonly QuotedCurve[], { guards = true } = {}): ZeroCurve[] {
  return prepareDays(curves, { guards }).flatMap(({ zero }) => zero ?? []);
}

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
 * @throws {InputError} If an option is invalid, no day quotes one of the instruments, a holding is none of them, no
 * cash flow is left to pay, or the strategy cannot be met with these instruments and limits.
 *
 * @example
 * const { positions, risk } = hedge(days, { liability: "30Y", amount: 5e6, instruments: ["swap:5Y", "bond:10Y"] });
 */
export function hedge(days: readonly ZeroCurve[], { decay, holdings, ...options }: HedgeOptions): Statement {
  const { data: entry, error } = hedgedBookSchema.safeParse({ id: "book", ...options });
  if (error) {
    const { path, message } = firstOf(error.issues);
    throw new InputError(`${path.join(".")}: ${message}.`);
  }
  const liability = Array.isArray(entry.liability) ? entry.liability : parseTenor(entry.liability);
  const book: HedgedBook = { ...entry, liability, holdings };
  const marketDays = days.map((zero) => ({ zero, decay }));
  return hedgeToday(book, marketDays, holdings);
}
