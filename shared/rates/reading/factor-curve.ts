// The curve of a Nelson-Siegel or Svensson model, which is a fit to the quotes and misses them.

import { total } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { nelsonSiegel } from "../curves/nelson-siegel.ts";
import { asQuoted } from "../curves/tenor.ts";
import type { Percent, Years } from "../curves/units.ts";
import { deviationAlong, linearised, misfitOf, quotedResiduals } from "../models/filtered-day.ts";
import type { ReadableDay } from "../models/quoted-day.ts";
import type { CurveEstimate } from "../models/types.ts";
import type { TermStructure } from "../pricing/discount-curve.ts";
import { type DayCurve, intervalAround, type Source } from "./day-curve.ts";

/** The step of the finite differences. */
const BUMP = 1e-6;

function termStructureOf({ factors, decays }: CurveEstimate): TermStructure {
  const zeroRate = (tenor: Years) => nelsonSiegel(tenor, factors, decays);
  return {
    zeroRate,
    discountFactor: (tenor) => Math.exp((-zeroRate(tenor) * tenor) / 100),
    // ∂(τ·y)/∂τ = β₀ + β₁·e^(−λ₀τ) + Σ β₂₊ₖ·λₖτ·e^(−λₖτ).
    forwardRate(tenor) {
      const humps = decays.map((decay, k) => factors[2 + k]! * decay * tenor * Math.exp(-decay * tenor));
      return factors[0]! + factors[1]! * Math.exp(-firstOf(decays) * tenor) + total(humps);
    },
  };
}

/** The covariance describes the factors, and then the logarithms of the decays. */
function bumped(estimate: CurveEstimate, index: number): CurveEstimate {
  const { factors, decays } = estimate;
  if (index < factors.length) return { ...estimate, factors: factors.with(index, factors[index]! + BUMP) };
  const k = index - factors.length;
  return { ...estimate, decays: decays.with(k, decays[k]! * Math.exp(BUMP)) };
}

export function factorCurve(day: ReadableDay): DayCurve {
  const rates = termStructureOf(day);
  const residuals = quotedResiduals(day);
  const misfitAt = misfitOf(day);
  const knownTenors = [...day.tenors, ...(day.unmodelled?.tenors ?? [])];

  function sourceOf(asked: Years): Source {
    const tenor = asQuoted(knownTenors, asked);
    const quoted = residuals.tenors;
    if (quoted.includes(tenor) || day.unmodelled?.tenors.includes(tenor)) return "quoted";
    if (quoted.length === 0 || tenor < firstOf(quoted) || tenor > lastOf(quoted)) return "extrapolated";
    return day.tenors.includes(tenor) ? "filled" : "interpolated";
  }

  /** What the curve misses of the mean forward rate between the quotes on either side. */
  function forwardMiss(tenor: Years): Percent {
    const { tenors, rates: misses } = residuals;
    if (tenors.length < 2) return 0;
    const { low, high } = intervalAround(tenors, tenor);
    return (tenors[high]! * misses[high]! - tenors[low]! * misses[low]!) / (tenors[high]! - tenors[low]!);
  }

  return {
    rates,
    sourceOf,
    zeroDeviation: misfitAt,
    forwardDeviation: (tenor) => Math.max(misfitAt(tenor), Math.abs(forwardMiss(tenor))),
    zeroFactorDeviation: (tenor) => deviationAlong(day, linearised(day, tenor).gradient),
    // The delta method.
    factorDeviation(read) {
      const value = read(rates);
      const gradient = day.covariance.map((_, i) => (read(termStructureOf(bumped(day, i))) - value) / BUMP);
      return deviationAlong(day, gradient);
    },
  };
}
