// Today's quotes, each beside its tenor's past, and what their neighbours suggest of them.

import { lastOf } from "../../../util/collections.ts";
import type { DatedRates } from "../curve.ts";
import type { Percent, Years } from "../units.ts";
import type { TenorPast } from "./memory.ts";

export interface Quote {
  readonly tenor: Years;
  readonly rate: Percent;
  /** Undefined for a tenor that is new, or that has been forgotten. */
  readonly past: TenorPast | undefined;
}

export type KnownQuote = Quote & { readonly past: TenorPast };

export const isKnown = (quote: Quote): quote is KnownQuote => quote.past !== undefined;
export const rateOf = (quote: Quote): Percent => quote.rate;
export const moveOf = (quote: KnownQuote): Percent => quote.rate - quote.past.rate;
export const moveSizeOf = (quote: KnownQuote): Percent => Math.abs(moveOf(quote));

/** Both lists ascend by tenor, so one pass pairs them. */
export function withPasts(day: DatedRates, pasts: readonly TenorPast[]): Quote[] {
  let next = 0;
  return day.tenors.map((tenor, i) => {
    while (next < pasts.length && pasts[next]!.tenor < tenor) next++;
    const past = pasts[next]?.tenor === tenor ? pasts[next] : undefined;
    return { tenor, rate: day.rates[i]!, past };
  });
}

/** Keeps the logarithm finite at a tenor of 0. */
const TENOR_OFFSET: Years = 0.1;

/** Curves are closer to straight against the logarithm of the tenor than against the tenor itself. */
export const logDistance = (from: Years, to: Years): number => Math.log((to + TENOR_OFFSET) / (from + TENOR_OFFSET));

/** A value at `tenor` from those of the quotes on either side, at least one of which exists. */
export function interpolateBetween<Q extends Quote>(
  tenor: Years,
  shorter: Q | undefined,
  longer: Q | undefined,
  value: (quote: Q) => number,
): number {
  if (!shorter || !longer) return value((shorter ?? longer)!);
  const share = logDistance(shorter.tenor, tenor) / logDistance(shorter.tenor, longer.tenor);
  return (1 - share) * value(shorter) + share * value(longer);
}

/** A value at `tenor` from those of the nearest of these quotes, of which there is at least one. */
export function interpolateAmong<Q extends Quote>(
  quotes: readonly Q[],
  tenor: Years,
  value: (quote: Q) => number,
): number {
  const next = quotes.findIndex((quote) => quote.tenor > tenor);
  if (next === -1) return value(lastOf(quotes));
  return interpolateBetween(tenor, quotes[next - 1], quotes[next], value);
}
