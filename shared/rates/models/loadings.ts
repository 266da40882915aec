// The Nelson-Siegel and Svensson curves on traced scalars.

import {
  apply,
  factorise,
  gram,
  identity,
  type Matrix,
  matrixScaled,
  matrixSum,
  solve,
  transpose,
  type Vector,
  weightedSums,
} from "../../math/autodiff/matrix.ts";
import { add, clamp, exp, mul, reciprocal, type Scalar, sub } from "../../math/autodiff/scalar.ts";
import { firstOf } from "../../util/collections.ts";
import type { Years } from "../curves/units.ts";

/** e^(−λτ) for each tenor. A tenor that is the sum of two shorter ones costs a product in place of an exponential. */
function exponentials(tenors: readonly Years[], decay: Scalar): Scalar[] {
  const known = new Map<Years, Scalar>();

  function exponentialAt(tenor: Years): Scalar {
    for (const [shorter, first] of known) {
      const second = known.get(tenor - shorter);
      if (second !== undefined) return mul(first, second);
    }
    return exp(mul(decay, -tenor));
  }

  for (const tenor of tenors) known.set(tenor, exponentialAt(tenor));
  return [...known.values()];
}

/** For each tenor, at one decay: s = (1 − e^(−λτ))/(λτ), c = s − e^(−λτ), and ∂c/∂log λ = λτ·e^(−λτ) − c. */
function loadingsAtDecay(tenors: readonly Years[], decay: Scalar) {
  return exponentials(tenors, decay).map((exponential, i) => {
    const tenor = tenors[i]!;
    const slope = tenor === 0 ? 1 : mul(sub(1, exponential), mul(reciprocal(decay), 1 / tenor));
    const curvature = sub(slope, exponential);
    const curvatureDerivative = sub(mul(mul(decay, tenor), exponential), curvature);
    return { slope, curvature, curvatureDerivative };
  });
}

/** Λ: for each tenor, a row of the level's loading, the slope's, and a curvature's for each decay. */
export function loadingMatrix(tenors: readonly Years[], decays: Vector): Matrix {
  const byTenor = transpose(decays.map((decay) => loadingsAtDecay(tenors, decay)));
  return byTenor.map((byDecay) => [1, firstOf(byDecay).slope, ...byDecay.map(({ curvature }) => curvature)]);
}

/** Z = Λ·f, and its Jacobian by the factors and then the log decays. */
export function movingCurve(tenors: readonly Years[], factors: Vector, decays: Vector) {
  const loadings = loadingMatrix(tenors, decays);
  const byLogDecay = decays.map((decay, k) =>
    loadingsAtDecay(tenors, decay).map(({ curvature, curvatureDerivative }) => {
      const throughCurvature = mul(factors[2 + k]!, curvatureDerivative);
      // The slope uses the first decay only, and ∂s/∂log λ = −c.
      const throughSlope = k === 0 ? sub(0, mul(factors[1]!, curvature)) : 0;
      return add(throughCurvature, throughSlope);
    }),
  );
  const jacobian: Matrix = loadings.map((row, i) => [...row, ...byLogDecay.map((column) => column[i]!)]);
  return { rates: apply(loadings, factors), jacobian };
}

/** Of a decay that a score moves, per year. */
export const DECAY_BOUNDS = [0.02, 5] as const;

export const boundedLogDecay = (x: Scalar) => clamp(x, Math.log(DECAY_BOUNDS[0]), Math.log(DECAY_BOUNDS[1]));

/** f = (Λ′Λ)⁻¹Λ′y over the tenors that were seen. With `blank` = 1 nothing was seen, and f = 0. */
export function leastSquaresFactors(loadings: Matrix, seen: Vector, values: Vector, blank: Scalar = 0): Vector {
  const information = matrixSum(gram(loadings, seen), matrixScaled(identity(firstOf(loadings).length), blank));
  return solve(factorise(information), weightedSums(loadings, seen, values));
}
