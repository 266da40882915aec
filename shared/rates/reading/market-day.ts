// A day as a desk reads it: the quotes as published, with the filter's estimates for those that are missing.
import { CONTINUOUS_ZERO } from "../curves/convention.ts";
import { mergeQuotes, rateAt, type SetAsideQuote, type ZeroCurve } from "../curves/curve.ts";
import { type BasisPoints, toBasisPoints, withoutNegativeZero, type Years } from "../curves/units.ts";
import { type AcceptedCurve, impliedQuote } from "./accepted-curve.ts";

/** Its `quotes` and its `zero` rates both include the filled tenors. */
export interface MarketDay extends AcceptedCurve {
  readonly filled: readonly Years[];
  readonly setAside: readonly SetAsideQuote[];
}

/** `served` is the day's zero curve with what the filter has filled in. */
export function marketDay(accepted: AcceptedCurve, served: ZeroCurve, setAside: readonly SetAsideQuote[]): MarketDay {
  const filled = served.tenors.filter((tenor) => !accepted.quotes.tenors.includes(tenor));
  if (filled.length === 0) return { quotes: accepted.quotes, zero: served, filled, setAside };

  const rates = filled.map((tenor) => impliedQuote({ quotes: accepted.quotes, zero: served }, tenor));
  const quotes = { ...accepted.quotes, ...mergeQuotes([accepted.quotes, { tenors: filled, rates }]) };
  return { quotes, zero: served, filled, setAside };
}

/** The day as if its continuous zero rates had been quoted. */
export function inZeroRates(day: MarketDay): MarketDay {
  return { ...day, quotes: { ...day.zero, convention: CONTINUOUS_ZERO } };
}

/** To a millionth of a bp, so that 4.58 less 4.55 is 3. */
export const roundedBp = (change: BasisPoints): BasisPoints => withoutNegativeZero(Math.round(change * 1e6) / 1e6);

/** Null unless both days have the tenor. */
export function changeAt(before: MarketDay | undefined, day: MarketDay, tenor: Years): BasisPoints | null {
  const earlier = before ? rateAt(before.quotes, tenor) : null;
  const later = rateAt(day.quotes, tenor);
  return earlier === null || later === null ? null : roundedBp(toBasisPoints(later - earlier));
}
