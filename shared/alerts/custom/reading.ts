// A spread's level on one day, in the convention of the day's quotes.
import { fromContinuous } from "../../rates/curves/compounding.ts";
import { rateAt, withConvention } from "../../rates/curves/curve.ts";
import { type Spread, spreadLevel } from "../../rates/curves/spread.ts";
import { ascending, asQuoted, isAmong } from "../../rates/curves/tenor.ts";
import { type Percent, withoutNegativeZero, type Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { DiscountCurve } from "../../rates/pricing/discount-curve.ts";
import { parRateOn } from "../../rates/pricing/quote-space.ts";
import type { AcceptedCurve } from "../rule.ts";

export interface Reading {
  readonly date: IsoDate;
  /** In the spread's unit. */
  readonly level: number;
  /** The quoted tenors that it rests on: each leg, or the two on either side of it. */
  readonly sources: readonly Years[];
}

/** In floating point 4.1 − 4 is less than 0.1, and a move of 10 bp must meet a limit of 10. */
export const withoutFloatError = (value: number): number => withoutNegativeZero(Number(value.toFixed(8)));

/** What the publisher would have quoted at a tenor between its quotes. */
function impliedQuote({ quotes: { convention }, zero }: AcceptedCurve, tenor: Years): Percent {
  const curve = new DiscountCurve(withConvention(zero, convention));
  if ("frequency" in convention) return parRateOn(curve, tenor, convention.frequency);
  const compounding = convention.quote === "zero" ? convention.compounding : "continuous";
  return fromContinuous(curve.zeroRate(tenor), tenor, compounding);
}

/** Empty for a tenor beyond the quotes. */
export function sourcesOf(tenor: Years, quoted: readonly Years[]): Years[] {
  if (isAmong(quoted, tenor)) return [asQuoted(quoted, tenor)];
  const shorter = quoted.findLast((other) => other < tenor);
  const longer = quoted.find((other) => other > tenor);
  return shorter === undefined || longer === undefined ? [] : [shorter, longer];
}

/** Null if a leg lies beyond the quotes. */
export function readSpread(spread: Spread, curve: AcceptedCurve): Reading | null {
  const { quotes } = curve;
  const sources = spread.legs.map(({ tenor }) => sourcesOf(tenor, quotes.tenors));
  if (sources.some((tenors) => tenors.length === 0)) return null;
  const quoteAt = (tenor: Years) => rateAt(quotes, asQuoted(quotes.tenors, tenor)) ?? impliedQuote(curve, tenor);
  const level = spreadLevel(spread, quoteAt);
  return { date: quotes.date, level: withoutFloatError(level), sources: ascending(sources.flat()) };
}
