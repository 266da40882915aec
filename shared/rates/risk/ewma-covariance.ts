// Exponentially weighted second moments of the returns ρ at the curve's tenors.

import { dotProduct } from "../../math/least-squares.ts";
import type { DatedRates } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { ascending } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";

export type Returns = Pick<DatedRates, "tenors" | "rates">;

/** Plain JSON. It is updated in place, since it is the bulk of a day's work. */
export interface EwmaCovariance {
  tenors: Years[];
  /** Weighted sums, and the sum of the weights. */
  sums: number[][];
  weight: number;
}

export const noMoments = (): EwmaCovariance => ({ tenors: [], sums: [], weight: 0 });

/** A new tenor starts as the interpolation of its neighbours, and a missing return is theirs. So the matrix stays a covariance. */
export function addReturns(moments: EwmaCovariance, returns: Returns, halfLife: number): void {
  if (returns.tenors.some((tenor) => !moments.tenors.includes(tenor))) {
    const known = moments.tenors;
    const tenors = ascending([...moments.tenors, ...returns.tenors]);
    const spread = (rates: number[]) =>
      tenors.map((tenor) => (known.length > 0 ? interpolate({ tenors: known, rates }, tenor) : 0));
    const wide = moments.sums.map(spread);
    Object.assign(moments, { tenors, sums: tenors.map((_, j) => spread(wide.map((row) => row[j]!))) });
  }
  const filled =
    returns.tenors.length === moments.tenors.length
      ? returns.rates
      : moments.tenors.map((tenor) => interpolate(returns, tenor));
  const kept = 0.5 ** (1 / halfLife);
  for (const [i, row] of moments.sums.entries()) {
    const own = filled[i]!;
    for (let j = 0; j < row.length; j++) row[j] = kept * row[j]! + own * filled[j]!;
  }
  moments.weight = kept * moments.weight + 1;
}

/** Of two sets of moments of the same returns, up to a scale: `share` of the first, after both get the same trace. */
export function blend(first: EwmaCovariance, second: EwmaCovariance, share: number): EwmaCovariance {
  const trace = ({ sums }: EwmaCovariance) => sums.reduce((sum, row, i) => sum + row[i]!, 0) || 1;
  const a = share / trace(first);
  const b = (1 - share) / trace(second);
  return { ...first, sums: first.sums.map((row, i) => row.map((x, j) => a * x + b * second.sums[i]![j]!)) };
}

/** E[(a′ρ)(b′ρ)] for each pair of exposures, which follow `tenors`. */
export function momentsOf(
  moments: EwmaCovariance,
  tenors: readonly Years[],
  exposures: readonly (readonly number[])[],
): number[][] {
  const distance = (tenor: Years, i: number) => Math.abs(moments.tenors[i]! - tenor);
  const places = tenors.map((tenor, k) =>
    moments.tenors[k] === tenor
      ? k
      : moments.tenors.reduce((best, _, i) => (distance(tenor, i) < distance(tenor, best) ? i : best), 0),
  );
  if (moments.weight === 0) return exposures.map(() => exposures.map(() => 0));
  const products = exposures.map((exposure) => {
    const product = tenors.map(() => 0);
    for (let i = 0; i < exposure.length; i++) {
      if (exposure[i] === 0) continue;
      const row = moments.sums[places[i]!]!;
      for (let j = 0; j < product.length; j++) product[j]! += (exposure[i]! * row[places[j]!]!) / moments.weight;
    }
    return product;
  });
  return products.map((product) => exposures.map((exposure) => dotProduct(product, exposure)));
}
