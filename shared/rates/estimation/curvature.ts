// The optimiser's first estimate of the Hessian, from the scores of blocks of days.

import type { Scores } from "../../math/autodiff/likelihood-kernel.ts";
import { invertPositive } from "../../math/least-squares.ts";
import type { Curvature, Point } from "../../math/paired-search.ts";
import type { Transform } from "../models/parameter-space.ts";

/** The symmetric matrix with this lower triangle. */
function unpacked(lower: Float64Array, size: number): number[][] {
  const rows: number[][] = [];
  for (let i = 0; i < size; i++) {
    const row: number[] = [];
    for (let j = 0; j < size; j++) row.push(j <= i ? lower[(i * (i + 1)) / 2 + j]! : lower[(j * (j + 1)) / 2 + i]!);
    rows.push(row);
  }
  return rows;
}

/** The estimate of Berndt, Hall, Hall and Hausman, with a diagonal that is raised to keep the first steps short. */
export function curvatureFromScores(
  { gradient, outerProduct, blocks }: Scores,
  point: Point,
  transforms: readonly Transform[],
): Curvature {
  const information = unpacked(outerProduct, gradient.length);
  // Few blocks leave the outer product nearly singular.
  const damping = blocks < 2 * gradient.length ? 0.05 : 1e-6;
  for (const [i, transform] of transforms.entries()) {
    // Near a bound the transform itself is curved, which the scores do not show.
    const distance = Math.max(1e-9, transform.distanceToBound(point[i]!));
    const fromTransform = Math.abs(gradient[i]!) / distance;
    const row = information[i]!;
    row[i] = row[i]! * (1 + damping) + fromTransform + 0.5;
  }
  return { gradient, inverseHessian: invertPositive(information) };
}
