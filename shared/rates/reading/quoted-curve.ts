// A curve that passes through the quotes, as gas-curve's does. Its rates are the hedger's: both use DiscountCurve.

import { mean } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { Convention, ForwardShape } from "../curves/convention.ts";
import { withConvention, type ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { asQuoted, logTenor } from "../curves/tenor.ts";
import type { Percent, Years } from "../curves/units.ts";
import { residualAt } from "../models/filtered-day.ts";
import { type ReadableDay, zeroCurveOf } from "../models/quoted-day.ts";
import { DiscountCurve } from "../pricing/discount-curve.ts";
import type { Extrapolation } from "../pricing/extrapolation.ts";
import { withForwardShape } from "../pricing/quote-space.ts";
import { type DayCurve, intervalAround, type Source } from "./day-curve.ts";

/** How a curve is drawn between and beyond its quotes. */
export interface CurveShape {
  /** Of the quotes. It is needed to give them back with another interpolation. */
  readonly convention?: Convention | null | undefined;
  /** Default: the day's own. */
  readonly interpolation?: ForwardShape | undefined;
  /** Default: the last forward rate goes on. */
  readonly extrapolation?: Extrapolation | undefined;
}

/** With fewer than three quotes it cannot be measured. In percent, over a unit of `logTenor`. */
const ASSUMED_ROUGHNESS = 0.5;
/** The weight of the whole curve's roughness, beside that of the nearest quotes. */
const OVERALL_SHARE = 0.1;

/** How far a position lies from two others on either side of it: about the distance to the nearer, and 0 at both. */
const distanceWithin = (from: number, position: number, to: number) =>
  ((position - from) * (to - position)) / (to - from);

/**
 * The market is taken to stray from the curve in proportion to the distance from the quotes, in `logTenor`. That ratio
 * is measured at each inner quote, by how far it lies from the flat forward between its neighbours.
 */
function roughnessOf({ tenors, rates }: ZeroCurve): (tenor: Years) => number {
  const inner = tenors.slice(1, -1);
  if (inner.length === 0) return () => ASSUMED_ROUGHNESS;

  const squares = inner.map((tenor, k) => {
    const neighbours = [tenors[k]!, tenors[k + 2]!] as const;
    const accrued = { tenors: neighbours, rates: [neighbours[0] * rates[k]!, neighbours[1] * rates[k + 2]!] };
    const miss = rates[k + 1]! - interpolate(accrued, tenor) / tenor;
    return (miss / distanceWithin(logTenor(neighbours[0]), logTenor(tenor), logTenor(neighbours[1]))) ** 2;
  });
  const overall = mean(squares);
  const nearby = (tenor: Years) => interpolate({ tenors: inner, rates: squares }, tenor);
  return (tenor) => Math.sqrt(OVERALL_SHARE * overall + (1 - OVERALL_SHARE) * nearby(tenor));
}

export function quotedCurve(
  day: ReadableDay,
  { convention = null, interpolation, extrapolation }: CurveShape,
): DayCurve {
  const own = withConvention(zeroCurveOf(day), convention);
  const rates = new DiscountCurve(interpolation ? withForwardShape(own, interpolation) : own, extrapolation);
  const { tenors } = rates.quotes;
  const first = firstOf(tenors);
  const last = lastOf(tenors);
  const isFilled = (tenor: Years) => residualAt(day, tenor) === null;
  const filledDeviations = {
    tenors: day.tenors,
    rates: day.tenors.map((tenor, i) => (isFilled(tenor) ? day.uncertainty[i]! : 0)),
  };
  const roughnessAt = roughnessOf(rates.quotes);

  function sourceOf(asked: Years): Source {
    const tenor = asQuoted(tenors, asked);
    if (tenors.includes(tenor)) return isFilled(tenor) ? "filled" : "quoted";
    return tenor < first || tenor > last ? "extrapolated" : "interpolated";
  }

  function strayDeviation(tenor: Years): Percent {
    const position = logTenor(tenor);
    const nearest = Math.min(Math.max(tenor, first), last);
    if (nearest !== tenor) {
      // Out here the rate may as well stay flat as follow the rule.
      const fromRule = rates.zeroRate(tenor) - rates.zeroRate(nearest);
      return Math.hypot(roughnessAt(tenor) * (position - logTenor(nearest)), fromRule);
    }
    if (tenors.includes(tenor)) return 0;
    const { low, high } = intervalAround(tenors, tenor);
    return roughnessAt(tenor) * distanceWithin(logTenor(tenors[low]!), position, logTenor(tenors[high]!));
  }

  const zeroDeviation = (tenor: Years): Percent =>
    Math.hypot(strayDeviation(tenor), interpolate(filledDeviations, tenor));

  /** That of the mean forward rate over half of the interval that the tenor lies in. */
  function forwardDeviation(tenor: Years): Percent {
    const start = tenors.findLast((known) => known < tenor) ?? 0;
    const end = tenors.find((known) => known >= tenor && known > start) ?? 2 * tenor - start;
    if (end === start) return 0;
    const middle = (start + end) / 2;
    return (middle * zeroDeviation(middle)) / (middle - start);
  }

  return { rates, sourceOf, zeroDeviation, forwardDeviation, factorDeviation: () => 0, zeroFactorDeviation: () => 0 };
}
