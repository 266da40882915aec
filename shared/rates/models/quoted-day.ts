// A day whose curve passes through its quotes, and is not a fit to them.

import { firstOf, lastOf } from "../../util/collections.ts";
import { forwardShapeOf } from "../curves/convention.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { USUAL_DECAY } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import type { FilteredDay } from "./types.ts";

/** Where Diebold and Li (2006) read their factors off the curve. */
const ANCHORS = { short: 0.25, middle: 2, long: 10 };

/**
 * The long rate, the short rate less the long one, and twice the middle rate less both. They have the signs of Nelson
 * and Siegel's factors. A curve that does not span the anchors is read at its ends, and halfway between them.
 */
function factorsOf(zero: ZeroCurve): Percent[] {
  const within = (tenor: Years) => Math.min(Math.max(tenor, firstOf(zero.tenors)), lastOf(zero.tenors));
  const shortTenor = within(ANCHORS.short);
  const longTenor = shortTenor < ANCHORS.long ? within(ANCHORS.long) : lastOf(zero.tenors);
  const spansMiddle = shortTenor < ANCHORS.middle && ANCHORS.middle < longTenor;
  const middleTenor = spansMiddle ? ANCHORS.middle : (shortTenor + longTenor) / 2;

  const curve = new DiscountCurve(zero);
  const short = curve.zeroRate(shortTenor);
  const long = curve.zeroRate(longTenor);
  return [long, short - long, 2 * curve.zeroRate(middleTenor) - short - long];
}

/** What a day that passes through these rates must say, to be read between them as they are. */
export function smoothnessOf({ quotedAs }: ZeroCurve): Pick<FilteredDay, "interpolation"> {
  return forwardShapeOf(quotedAs) === "monotone-convex" ? { interpolation: "monotone-convex" } : {};
}

/** `filled` has the standard deviation of each of the curve's rates that was not quoted. */
export function quotedDay(zero: ZeroCurve, filled: ReadonlyMap<Years, Percent> = new Map()): FilteredDay {
  const { date, tenors, rates } = zero;
  return {
    date,
    logLikelihood: 0,
    factors: factorsOf(zero),
    decays: [USUAL_DECAY],
    nextDecays: [USUAL_DECAY],
    covariance: [],
    volatility: null,
    tenors,
    fitted: rates,
    uncertainty: tenors.map((tenor) => filled.get(tenor) ?? 0),
    residuals: tenors.map((tenor) => (filled.has(tenor) ? null : 0)),
    ...smoothnessOf(zero),
  };
}

/** What is needed to read a day at any tenor. A state message has these fields too. */
export interface ReadableDay extends Omit<FilteredDay, "logLikelihood" | "nextDecays" | "volatility"> {
  /** The tenors that were quoted, and that the model does not observe. */
  readonly unmodelled?: { readonly tenors: readonly Years[] } | undefined;
}

/** Such a day is read between its tenors as quotes are, whatever its factors say. */
export function passesThroughQuotes({ residuals }: Pick<FilteredDay, "residuals">): boolean {
  return residuals.includes(0) && residuals.every((residual) => !residual);
}

/** The rates of a day that passes through its quotes. */
export function zeroCurveOf({ date, tenors, fitted, interpolation }: ReadableDay): ZeroCurve {
  const zero = { kind: "zero", date, tenors, rates: fitted } as const;
  return interpolation ? { ...zero, quotedAs: { quote: "zero", compounding: "continuous", interpolation } } : zero;
}
