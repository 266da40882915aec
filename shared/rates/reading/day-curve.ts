// A filtered day as a curve that can be read at any tenor, with where each point comes from and how sure it is.

import type { Percent, Years } from "../curves/units.ts";
import type { TermStructure } from "../pricing/discount-curve.ts";

export const SOURCES = ["quoted", "filled", "interpolated", "extrapolated"] as const;

/**
 * What a point of a curve rests on.
 *
 * - `quoted`: the day has an accepted quote at this tenor.
 * - `filled`: the tenor is usually quoted, but today's quote is missing or was set aside, and the filter supplies it.
 * - `interpolated`: it lies between such tenors.
 * - `extrapolated`: it lies before the first or past the last.
 */
export type Source = (typeof SOURCES)[number];

export interface DayCurve {
  readonly rates: TermStructure;
  sourceOf(tenor: Years): Source;
  /** The standard deviation of the market's zero rate about the curve's, were its factors known. */
  zeroDeviation(tenor: Years): Percent;
  /** The same of the instantaneous forward rate. */
  forwardDeviation(tenor: Years): Percent;
  /** The standard deviation that the factors' uncertainty adds to any reading. */
  factorDeviation(read: (rates: TermStructure) => number): number;
  /** The same for a zero rate, in closed form. */
  zeroFactorDeviation(tenor: Years): Percent;
}

/** The neighbours among ascending tenors, by index, between which one lies. Outside them it is the nearest pair. */
export function intervalAround(tenors: readonly Years[], tenor: Years): { low: number; high: number } {
  const next = tenors.findIndex((known) => known >= tenor);
  const last = tenors.length - 1;
  const high = Math.min(last, Math.max(1, next === -1 ? last : next));
  return { low: Math.max(0, high - 1), high };
}
