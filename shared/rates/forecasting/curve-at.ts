// A filtered curve read at any tenor, with a band by the delta method.

import { bandWidth } from "../../math/distributions.ts";
import { InputError } from "../../util/errors.ts";
import { parRate } from "../curves/bootstrap.ts";
import type { Years } from "../curves/units.ts";
import { deviationAlong, fittedAt, linearised } from "../models/filtered-day.ts";
import type { CurveEstimate, FilteredDay } from "../models/types.ts";

export const CURVE_KINDS = ["zero", "par", "forward", "discount"] as const;
export type CurveKind = (typeof CURVE_KINDS)[number];
export type ReadableDay = Pick<FilteredDay, keyof CurveEstimate | "tenors" | "fitted" | "residuals">;

export interface CurvePoint {
  readonly tenor: Years;
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  /** Outside the day's quotes. */
  readonly extrapolated: boolean;
}

const LONGEST: Years = 200;
const BUMP = 1e-6;

/** The instantaneous forward rate, ∂(τ·y)/∂τ. */
function forward({ factors, decays }: CurveEstimate, tenor: Years): number {
  const humps = decays.reduce((sum, decay, k) => sum + factors[2 + k]! * decay * tenor * Math.exp(-decay * tenor), 0);
  return factors[0]! + factors[1]! * Math.exp(-decays[0]! * tenor) + humps;
}

function read(estimate: CurveEstimate, tenor: Years, kind: CurveKind, frequency: number): number {
  const discount = (at: Years) => Math.exp((-linearised(estimate, at).rate * at) / 100);
  if (kind === "discount") return discount(tenor);
  return kind === "forward" || tenor === 0 ? forward(estimate, tenor) : parRate(discount, tenor, frequency);
}

function bumped(estimate: CurveEstimate, i: number): CurveEstimate {
  const { factors, decays } = estimate;
  const k = i - factors.length;
  return k < 0
    ? { ...estimate, factors: factors.with(i, factors[i]! + BUMP) }
    : { ...estimate, decays: decays.with(k, decays[k]! * Math.exp(BUMP)) };
}

/** Rates are percent: zero and forward rates continuously compounded, par rates with `frequency` coupons a year. */
export function curveAt(
  day: ReadableDay,
  tenor: Years,
  kind: CurveKind = "zero",
  level = 0.8,
  frequency = 2,
): CurvePoint {
  if (!(tenor >= 0 && tenor <= LONGEST)) {
    throw new InputError(`${tenor} is not a tenor. Give years, from 0 to ${LONGEST}.`);
  }
  const value = kind === "zero" ? fittedAt(day, tenor) : read(day, tenor, kind, frequency);
  const gradient =
    kind === "zero"
      ? linearised(day, tenor).gradient
      : day.covariance.map((_, i) => (read(bumped(day, i), tenor, kind, frequency) - value) / BUMP);
  const reach = bandWidth(level) * deviationAlong(day, gradient);
  const quoted = day.tenors.filter((_, i) => day.residuals[i] !== null);
  return {
    tenor,
    value,
    lower: value - reach,
    upper: value + reach,
    extrapolated: !(tenor >= quoted[0]! && tenor <= quoted.at(-1)!),
  };
}
