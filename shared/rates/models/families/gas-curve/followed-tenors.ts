// Which tenors gas-curve follows. None of its parameters belongs to a tenor, so they can change on any day.

import { lowerTriangle, mirrored, sandwich } from "../../../../math/autodiff/matrix.ts";
import { type Plain, plain } from "../../../../math/autodiff/tree.ts";
import { interpolate } from "../../../curves/interpolation.ts";
import { ascending, logTenor, sameTenors } from "../../../curves/tenor.ts";
import { subsetOf, USUAL_MOST_TENORS } from "../../../curves/tenor-subset.ts";
import type { Percent, Years } from "../../../curves/units.ts";
import type { Rows } from "../../types.ts";
import type { GasCurveState } from "./step.ts";

export interface Followed {
  readonly tenors: readonly Years[];
  /** For each, the observations in a row that have not quoted it. */
  readonly missed: readonly number[];
}

/** A tenor that is missing for longer is taken to be retired. Its filled rate would drift, and keep an old kink. */
export const MOST_FILLED_OBSERVATIONS = 20;
/** The share of a new tenor's variance that its neighbours are taken not to explain. */
const OWN_SHARE = 0.05;
/** How far a new tenor may lie from its neighbours. */
const UNKNOWN_RATE: Percent = 0.5;

/** After a day with quotes at these tenors. */
export function follow(before: Followed | null, quoted: readonly Years[]): Followed {
  const { tenors = [], missed = [] } = before ?? {};
  if (sameTenors(tenors, quoted)) return { tenors, missed: tenors.map(() => 0) };

  const missedAt = (tenor: Years) => (quoted.includes(tenor) ? 0 : missed[tenors.indexOf(tenor)]! + 1);
  const kept = tenors.filter((tenor) => missedAt(tenor) <= MOST_FILLED_OBSERVATIONS);
  const followed = subsetOf(ascending([...kept, ...quoted]), USUAL_MOST_TENORS);
  return { tenors: followed, missed: followed.map(missedAt) };
}

/** A row for each of `to`: its weights on `from`, linear between them and flat beyond. */
export function interpolationWeights(from: readonly Years[], to: readonly Years[]): Rows {
  const positions = from.map(logTenor);
  const units = from.map((_, j) => ({ tenors: positions, rates: from.map((_, i) => Number(i === j)) }));
  return to.map((tenor) => units.map((unit) => interpolate(unit, logTenor(tenor))));
}

/** The state at other tenors. A new one starts as the interpolation of its neighbours, with some variance of its own. */
export function atTenors(
  state: Plain<GasCurveState>,
  from: readonly Years[],
  to: readonly Years[],
): Plain<GasCurveState> {
  const weights = interpolationWeights(from, to);
  const isNew = to.map((tenor) => !from.includes(tenor));
  const kept = (values: readonly number[]) => to.map((tenor) => values[from.indexOf(tenor)] ?? 0);

  function carried(lower: Rows, ownVariance: (variance: number) => number): Rows {
    const full = plain(sandwich(weights, mirrored(lower)));
    return lowerTriangle(full).map((row, i) => (isNew[i] ? row.with(i, row[i]! + ownVariance(row[i]!)) : row));
  }
  const moments = (lower: Rows) => carried(lower, (variance) => OWN_SHARE * variance);

  return {
    ...state,
    rates: to.map((tenor) => interpolate({ tenors: from, rates: state.rates }, tenor)),
    errors: carried(state.errors, () => UNKNOWN_RATE ** 2),
    last: { values: kept(state.last.values), seen: kept(state.last.seen) },
    moments: { ...state.moments, slow: moments(state.moments.slow), fast: moments(state.moments.fast) },
  };
}
