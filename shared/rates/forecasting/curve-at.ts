// A filtered curve read at any tenor, with a band by the delta method.

import { bandWidth } from "../../math/distributions.ts";
import { total } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { parRate } from "../curves/bootstrap.ts";
import type { Percent, Years } from "../curves/units.ts";
import { deviationAlong, fittedAt, linearised } from "../models/filtered-day.ts";
import type { CurveEstimate, FilteredDay } from "../models/types.ts";
import { DEFAULT_LEVEL, LONGEST_TENOR } from "./types.ts";

export const CURVE_KINDS = ["zero", "par", "forward", "discount"] as const;

/**
 * How a curve is read: as continuously compounded zero rates, par rates, instantaneous forward rates, or discount
 * factors.
 */
export type CurveKind = (typeof CURVE_KINDS)[number];

/** A filtered day has these fields, and so has a state message. */
type ReadableDay = Pick<FilteredDay, keyof CurveEstimate | "tenors" | "fitted" | "residuals">;

/** A curve's value at one tenor, with a band for the uncertainty of the filtered state. */
export interface CurvePoint {
  /** In years. */
  readonly tenor: Years;
  /** A rate in percent, or a discount factor. */
  readonly value: number;
  /** The lower edge of the band. */
  readonly lower: number;
  /** The upper edge of the band. */
  readonly upper: number;
  /** Whether the tenor lies outside the day's quotes. */
  readonly extrapolated: boolean;
}

/** The step of the finite differences. */
const BUMP = 1e-6;

/**
 * Reads a filtered day's curve at any tenor, quoted or not.
 *
 * @param day - A day's result from a filter's `step`.
 * @param tenor - In years, from 0 to 200. At 0, every kind of rate is the short rate.
 * @param kind - Zero and forward rates are continuously compounded. Default: `"zero"`.
 * @param level - The probability within the band. Default: 0.8.
 * @param frequency - The coupons a year of a par rate. Default: 2.
 * @returns The rate in percent, or the discount factor, with a band by the delta method.
 * @throws {InputError} If the tenor is outside 0 to 200 years.
 *
 * @example
 * const filter = openFilter(fit("kf-ns", days));
 * const { day } = filter.step(filter.advance(null, days.slice(0, -1)), days.at(-1)!);
 * const { value, lower, upper } = curveAt(day, 15, "par", 0.95);
 */
export function curveAt(
  day: ReadableDay,
  tenor: Years,
  kind: CurveKind = "zero",
  level = DEFAULT_LEVEL,
  frequency = 2,
): CurvePoint {
  if (!(tenor >= 0 && tenor <= LONGEST_TENOR)) {
    throw new InputError(`${tenor} is not a tenor. Give years, from 0 to ${LONGEST_TENOR}.`);
  }
  const { value, gradient } =
    kind === "zero"
      ? { value: fittedAt(day, tenor), gradient: linearised(day, tenor).gradient }
      : differentiate(day, (estimate) => derivedValue(estimate, tenor, kind, frequency));
  const halfWidth = bandWidth(level) * deviationAlong(day, gradient);

  const quoted = day.tenors.filter((_, i) => day.residuals[i] !== null);
  const isWithinQuotes = quoted.length > 0 && tenor >= firstOf(quoted) && tenor <= lastOf(quoted);
  return { tenor, value, lower: value - halfWidth, upper: value + halfWidth, extrapolated: !isWithinQuotes };
}

function derivedValue(
  estimate: CurveEstimate,
  tenor: Years,
  kind: Exclude<CurveKind, "zero">,
  frequency: number,
): number {
  const discountFactor = (maturity: Years) => Math.exp((-linearised(estimate, maturity).rate * maturity) / 100);
  if (kind === "discount") return discountFactor(tenor);
  // At tenor 0 the par rate's limit is the short rate.
  if (kind === "forward" || tenor === 0) return forwardRate(estimate, tenor);
  return parRate(discountFactor, tenor, frequency);
}

/** The instantaneous forward rate: ∂(τ·y)/∂τ = β₀ + β₁·e^(−λ₀τ) + Σ β₂₊ₖ·λₖτ·e^(−λₖτ). */
function forwardRate({ factors: beta, decays }: CurveEstimate, tenor: Years): Percent {
  const humps = decays.map((decay, k) => beta[2 + k]! * decay * tenor * Math.exp(-decay * tenor));
  return beta[0]! + beta[1]! * Math.exp(-firstOf(decays) * tenor) + total(humps);
}

/** A function of the estimate, and its forward differences by each quantity that the covariance describes. */
function differentiate(estimate: CurveEstimate, evaluate: (estimate: CurveEstimate) => number) {
  const value = evaluate(estimate);
  const gradient = estimate.covariance.map((_, i) => (evaluate(bumped(estimate, i)) - value) / BUMP);
  return { value, gradient };
}

/** The covariance describes the factors, and then the logarithms of the decays. */
function bumped(estimate: CurveEstimate, index: number): CurveEstimate {
  const { factors, decays } = estimate;
  if (index < factors.length) return { ...estimate, factors: factors.with(index, factors[index]! + BUMP) };
  const k = index - factors.length;
  return { ...estimate, decays: decays.with(k, decays[k]! * Math.exp(BUMP)) };
}
