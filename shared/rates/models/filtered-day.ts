// A step's report as a curve at the model's tenors, and what can be read from such a day.

import { floats } from "../../math/floats.ts";
import { rootMeanSquare } from "../../math/statistics.ts";
import { type CurvePoints, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { writeLoadings } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import type { Report } from "./model.ts";
import { passesThroughQuotes, quotedDay, type ReadableDay, zeroCurveOf } from "./quoted-day.ts";
import { leastQuotesForFit, staticFit } from "./static-fit.ts";
import type { CurveEstimate, FilteredDay } from "./types.ts";

/** A zero rate, and its derivatives by what the covariance describes: the factors, then any log decays. */
export function linearised(estimate: CurveEstimate, tenor: Years) {
  const gradient = blankGradient(estimate);
  return { rate: lineariseInto(gradient, estimate, tenor), gradient };
}

/** Without a decay there is only a level. */
const factorCountOf = ({ decays }: CurveEstimate) => (decays.length === 0 ? 1 : 2 + decays.length);
const blankGradient = (estimate: CurveEstimate) =>
  floats(Math.max(factorCountOf(estimate), estimate.covariance.length));

/** Fills the gradient, and gives the rate. */
function lineariseInto(gradient: number[], estimate: CurveEstimate, tenor: Years): Percent {
  const { factors, decays } = estimate;
  const factorCount = factorCountOf(estimate);
  writeLoadings(gradient, tenor, decays);
  let rate: Percent = 0;
  for (let k = 0; k < factorCount; k++) rate += gradient[k]! * factors[k]!;

  // With x = λτ and c the curvature loading: ∂c/∂log λ = x·e^(−x) − c, and ∂slope/∂log λ = −c.
  for (let k = 0; factorCount + k < gradient.length; k++) {
    const x = decays[k]! * tenor;
    const curvature = gradient[2 + k]!;
    const bySlope = k === 0 ? factors[1]! * curvature : 0;
    gradient[factorCount + k] = factors[2 + k]! * (x * Math.exp(-x) - curvature) - bySlope;
  }
  return rate;
}

/** √(g′Pg): the standard deviation of a quantity with gradient g, by the delta method. */
export function deviationAlong({ covariance }: CurveEstimate, gradient: readonly number[]): number {
  let variance = 0;
  for (let i = 0; i < covariance.length; i++) {
    const row = covariance[i]!;
    let product = 0;
    for (let j = 0; j < row.length; j++) product += row[j]! * gradient[j]!;
    variance += gradient[i]! * product;
  }
  return Math.sqrt(Math.max(0, variance));
}

/** The residuals at the tenors that were quoted. */
export function quotedResiduals({ tenors, residuals }: Pick<FilteredDay, "tenors" | "residuals">): CurvePoints {
  if (!residuals.includes(null)) return { tenors, rates: residuals as readonly number[] };
  return {
    tenors: tenors.filter((_, i) => residuals[i] !== null),
    rates: residuals.filter((residual) => residual !== null),
  };
}

/**
 * How far a model's shape is from the market's, which its covariance does not know. A miss lasts for months, so the
 * day's own residuals measure it: those beside the tenor, or their root mean square where that is larger.
 */
export function misfitOf(day: Pick<FilteredDay, "tenors" | "residuals">): (tenor: Years) => Percent {
  const { tenors, rates: residuals } = quotedResiduals(day);
  if (tenors.length === 0) return () => 0;
  const usual = rootMeanSquare(residuals);
  const sizes = { tenors, rates: residuals.map(Math.abs) };
  return (tenor) => Math.max(usual, interpolate(sizes, tenor));
}

export const residualAt = (
  { tenors, residuals }: Pick<FilteredDay, "tenors" | "residuals">,
  tenor: Years,
): Percent | null => residuals[tenors.indexOf(tenor)] ?? null;

export function filteredDay(
  zero: ZeroCurve,
  tenors: readonly Years[],
  report: Report,
  logLikelihood: number,
  volatility: Percent | null,
): FilteredDay {
  const gradient = blankGradient(report);
  const fitted = floats(tenors.length);
  const uncertainty = floats(tenors.length);
  const residuals: (Percent | null)[] = [];
  for (let i = 0; i < tenors.length; i++) {
    const tenor = tenors[i]!;
    const rate = lineariseInto(gradient, report, tenor);
    const quote = rateAt(zero, tenor);
    fitted[i] = rate;
    residuals.push(quote === null ? null : quote - rate);
    uncertainty[i] = deviationAlong(report, gradient);
  }
  const misfitAt = misfitOf({ tenors, residuals });
  for (let i = 0; i < tenors.length; i++) uncertainty[i] = Math.hypot(uncertainty[i]!, misfitAt(tenors[i]!));

  const { factors, decays, nextDecays, covariance } = report;
  return {
    date: zero.date,
    logLikelihood,
    factors,
    decays,
    nextDecays,
    covariance,
    volatility,
    tenors,
    fitted,
    uncertainty,
    residuals,
  };
}

/** A day on its own, as before the first fit. One with too few quotes for a fit is shown as they stand. */
export function staticDay(zero: ZeroCurve, tenors = zero.tenors): FilteredDay {
  if (zero.tenors.length < leastQuotesForFit(1)) return quotedDay(zero);
  const estimate = staticFit(zero, 1);
  return filteredDay(zero, tenors, { ...estimate, nextDecays: estimate.decays }, 0, null);
}

/** The filtered zero rate at any tenor. */
export function fittedAt(day: ReadableDay, tenor: Years): Percent {
  const fitted = day.fitted[day.tenors.indexOf(tenor)];
  if (fitted !== undefined) return fitted;
  return passesThroughQuotes(day) ? new DiscountCurve(zeroCurveOf(day)).zeroRate(tenor) : linearised(day, tenor).rate;
}

type Quoted = Pick<FilteredDay, "tenors" | "fitted" | "residuals">;

/** The zero rate that was observed, or NaN if there was none. */
function observedAt({ tenors, fitted, residuals }: Quoted, tenor: Years): Percent {
  const i = tenors.indexOf(tenor);
  return (fitted[i] ?? Number.NaN) + (residuals[i] ?? Number.NaN);
}

/** The root mean square change of the zero rates that both days quote. */
export function moveBetween(before: Quoted, after: Quoted): Percent | null {
  const changes = after.tenors.map((tenor) => observedAt(after, tenor) - observedAt(before, tenor));
  const known = changes.filter(Number.isFinite);
  return known.length > 0 ? rootMeanSquare(known) : null;
}
