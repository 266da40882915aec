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

/** A file's content, in any form that `tenorline inspect` reads, as one curve a day. `notes` lists the assumptions. */
export async function readPanel(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<{ curves: QuotedCurve[]; notes: string[] }> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const { curves, notes } = await readCurves([{ name: "the file", bytes }], options);
  return { curves, notes };
}

/** Continuously compounded zero rates. Unless `guards` is false, bad days and bad ticks are left out first. */
export function bootstrap(curves: readonly QuotedCurve[], { guards = true } = {}): ZeroCurve[] {
  return prepareDays(curves, { guards }).flatMap(({ zero }) => zero ?? []);
}

export type HedgeOptions = Omit<
  z.input<typeof hedgedBookSchema>,
  "id" | "curve" | "model" | "goLive" | "rebalance" | "holdings"
> & {
  readonly holdings?: readonly Holding[];
  /** Per year, for `factor-neutral` and `mse-optimal`: a filtered day's `nextDecays[0]`. Default: 0.7308. */
  readonly decay?: number;
};

/** The positions for the last of these days. The liability is a tenor or a list of cash flows. */
export function hedge(days: readonly ZeroCurve[], { decay, holdings, ...options }: HedgeOptions): Statement {
  const { data, error } = hedgedBookSchema.safeParse({ id: "book", ...options });
  if (error) throw new InputError(`${error.issues[0]!.path.join(".")}: ${error.issues[0]!.message}.`);
  const book: HedgedBook = {
    ...data,
    holdings,
    liability: Array.isArray(data.liability) ? data.liability : parseTenor(data.liability),
  };
  return hedgeToday(
    book,
    days.map((zero) => ({ zero, decay })),
    holdings,
  );
}
