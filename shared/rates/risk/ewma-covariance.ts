// The exponentially weighted covariance of the returns ρ at the curve's tenors, about a mean of zero.
import { dotProduct } from "../../math/least-squares.ts";
import { total } from "../../math/statistics.ts";
import { zip } from "../../util/collections.ts";
import type { DatedRates } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { ascending } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";

/** One day's ρ(τ): excess returns in percent, per year of maturity. */
export type Returns = Pick<DatedRates, "tenors" | "rates">;

/** The hedger stores it under these keys. It is updated in place, since it is the bulk of a day's work. */
export interface EwmaCovariance {
  tenors: Years[];
  /** Weighted sums of ρᵢ·ρⱼ. Over `weight`, they are the covariance. */
  sums: number[][];
  /** The sum of the weights. */
  weight: number;
}

export const emptyCovariance = (): EwmaCovariance => ({ tenors: [], sums: [], weight: 0 });

/** A missing return is interpolated from its neighbours, so that the matrix stays a covariance. */
export function addReturns(covariance: EwmaCovariance, returns: Returns, halfLife: number): void {
  if (returns.tenors.some((tenor) => !covariance.tenors.includes(tenor))) addTenors(covariance, returns.tenors);
  const isComplete = returns.tenors.length === covariance.tenors.length;
  const rates = isComplete ? returns.rates : covariance.tenors.map((tenor) => interpolate(returns, tenor));
  const decayFactor = 0.5 ** (1 / halfLife);
  for (const [i, row] of covariance.sums.entries()) {
    const rate = rates[i]!;
    for (let j = 0; j < row.length; j++) row[j] = decayFactor * row[j]! + rate * rates[j]!;
  }
  covariance.weight = decayFactor * covariance.weight + 1;
}

/** A new tenor's past is the interpolation of its neighbours', first along the rows and then along the columns. */
function addTenors(covariance: EwmaCovariance, added: readonly Years[]): void {
  const known = covariance.tenors;
  const tenors = ascending([...known, ...added]);
  const widen = (sums: number[]) =>
    tenors.map((tenor) => (known.length > 0 ? interpolate({ tenors: known, rates: sums }, tenor) : 0));
  const wideRows = covariance.sums.map(widen);
  covariance.tenors = tenors;
  covariance.sums = tenors.map((_, j) => widen(wideRows.map((row) => row[j]!)));
}

/** Of two estimates from the same returns: `share` of the first, after both get the same trace. The scale is lost. */
export function blend(first: EwmaCovariance, second: EwmaCovariance, share: number): EwmaCovariance {
  const firstScale = share / (traceOf(first) || 1);
  const secondScale = (1 - share) / (traceOf(second) || 1);
  const sums = zip(first.sums, second.sums).map(([firstRow, secondRow]) =>
    firstRow.map((sum, j) => firstScale * sum + secondScale * secondRow[j]!),
  );
  return { ...first, sums };
}

const traceOf = ({ sums }: EwmaCovariance): number => total(sums.map((row, i) => row[i]!));

type Exposure = readonly number[];

/** E[(a′ρ)(b′ρ)] for each pair a, b of the exposures, which follow `tenors`. */
export function covarianceOfExposures(
  covariance: EwmaCovariance,
  tenors: readonly Years[],
  exposures: readonly Exposure[],
): number[][] {
  if (covariance.weight === 0) return exposures.map(() => exposures.map(() => 0));
  const products = exposures.map(multiplierOf(covariance, tenors));
  return products.map((product) => exposures.map((exposure) => dotProduct(product, exposure)));
}

/** E[(a′ρ)²] for an exposure that follows `tenors`. */
export function varianceOfExposure(covariance: EwmaCovariance, tenors: readonly Years[], exposure: Exposure): number {
  if (covariance.weight === 0) return 0;
  const multiply = multiplierOf(covariance, tenors);
  return dotProduct(multiply(exposure), exposure);
}

/** a ↦ Σ·a. A tenor that has had no return yet borrows those of the nearest that has. */
function multiplierOf(covariance: EwmaCovariance, tenors: readonly Years[]): (exposure: Exposure) => number[] {
  const { sums, weight } = covariance;
  const indices = tenors.map((tenor, k) =>
    covariance.tenors[k] === tenor ? k : nearestIndex(covariance.tenors, tenor),
  );
  return (exposure) => {
    const product = tenors.map(() => 0);
    for (let i = 0; i < indices.length; i++) {
      const amount = exposure[i]!;
      if (amount === 0) continue;
      const row = sums[indices[i]!]!;
      for (let j = 0; j < product.length; j++) {
        const column = indices[j]!;
        product[j]! += (amount * row[column]!) / weight;
      }
    }
    return product;
  };
}

function nearestIndex(tenors: readonly Years[], tenor: Years): number {
  let nearest = 0;
  for (let i = 1; i < tenors.length; i++) {
    if (Math.abs(tenors[i]! - tenor) < Math.abs(tenors[nearest]! - tenor)) nearest = i;
  }
  return nearest;
}
