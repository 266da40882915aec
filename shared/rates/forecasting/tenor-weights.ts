import { dotProduct, projector } from "../../math/least-squares.ts";
import { interpolate } from "../curves/interpolation.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";

/** A row for each wanted tenor, with a weight for each known one. */
export type TenorWeights = readonly (readonly number[])[];

const RIDGE = 1e-6;

/** A rate at another tenor is the curve fitted to the known rates, plus the interpolation of their residuals. */
export function tenorWeights(
  known: readonly Years[],
  decays: readonly number[],
  wanted: readonly Years[],
): TenorWeights {
  const design = known.map((tenor) => loadings(tenor, decays));
  const projection = projector(design, RIDGE);
  // The rule is linear, so tenor j's weight is what it gives for rates of 1 at j and 0 elsewhere.
  const unitFits = known.map((_, j) => {
    const factors = projection.map((row) => row[j]!);
    const residuals = design.map((row, i) => (i === j ? 1 : 0) - dotProduct(row, factors));
    return { factors, residuals };
  });

  return wanted.map((tenor) => {
    if (known.includes(tenor)) return known.map((other) => (other === tenor ? 1 : 0));
    const row = loadings(tenor, decays);
    return unitFits.map(
      ({ factors, residuals }) => dotProduct(row, factors) + interpolate({ tenors: known, rates: residuals }, tenor),
    );
  });
}

/** From values at the known tenors to values at the wanted ones. */
export const applyWeights = (weights: TenorWeights, values: readonly number[]): number[] =>
  weights.map((row) => dotProduct(row, values));
