import { dotProduct, projector } from "../../math/least-squares.ts";
import { interpolate } from "../curves/interpolation.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";

/** A row for each wanted tenor, which reads it off the known ones: their fitted curve, plus their interpolated residuals. */
export function tenorWeights(known: readonly Years[], decays: readonly number[], wanted: readonly Years[]): number[][] {
  const design = known.map((tenor) => loadings(tenor, decays));
  const projection = projector(design, 1e-6);
  const units = known.map((_, j) => {
    const factors = projection.map((line) => line[j]!);
    return { factors, rates: design.map((row, i) => Number(i === j) - dotProduct(row, factors)) };
  });
  return wanted.map((tenor) =>
    known.includes(tenor)
      ? known.map((other) => Number(other === tenor))
      : units.map(
          ({ factors, rates }) =>
            dotProduct(loadings(tenor, decays), factors) + interpolate({ tenors: known, rates }, tenor),
        ),
  );
}
