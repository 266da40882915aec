// A spread's level on one day, in the convention of the day's quotes.
import { rateAt } from "../curves/curve.ts";
import { type Spread, spreadLevel } from "../curves/spread.ts";
import { ascending, asQuoted, isAmong } from "../curves/tenor.ts";
import { withoutNegativeZero, type Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { type AcceptedCurve, impliedQuote } from "./accepted-curve.ts";

export interface Reading {
  readonly date: IsoDate;
  /** In the spread's unit. */
  readonly level: number;
  /** The quoted tenors that it rests on: each leg, or the two on either side of it. */
  readonly sources: readonly Years[];
}

/** In floating point 4.1 − 4 is less than 0.1, and a move of 10 bp must meet a limit of 10. */
export const withoutFloatError = (value: number): number => withoutNegativeZero(Number(value.toFixed(8)));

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
