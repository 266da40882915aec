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
  type Vector,
  weightedSums,
} from "../../math/autodiff/matrix.ts";
import { add, clamp, exp, mul, reciprocal, type Scalar, sub } from "../../math/autodiff/scalar.ts";
import type { Years } from "../curves/units.ts";

/** e^(−λτ) for each tenor. A tenor that is the sum of two shorter ones costs a product in place of an exponential. */
function discounts(tenors: readonly Years[], decay: Scalar): Scalar[] {
  const known = new Map<Years, Scalar>();
  for (const tenor of tenors) {
    const part = [...known.keys()].find((shorter) => known.has(tenor - shorter));
    known.set(tenor, part ? mul(known.get(part)!, known.get(tenor - part)!) : exp(mul(decay, -tenor)));
  }
  return [...known.values()];
}

/** The slope and curvature loadings at one decay, and their derivatives by log λ. */
function humps(tenors: readonly Years[], decay: Scalar) {
  return discounts(tenors, decay).map((discount, i) => {
    const tenor = tenors[i]!;
    const slope = tenor === 0 ? 1 : mul(sub(1, discount), mul(reciprocal(decay), 1 / tenor));
    const curvature = sub(slope, discount);
    return { slope, curvature, bend: sub(mul(mul(decay, tenor), discount), curvature) };
  });
}

/** Λ: a row b(τ; λ) for each tenor. */
export function loadingMatrix(tenors: readonly Years[], decays: Vector): Matrix {
  const byDecay = decays.map((decay) => humps(tenors, decay));
  return tenors.map((_, i) => [1, byDecay[0]![i]!.slope, ...byDecay.map((hump) => hump[i]!.curvature)]);
}

/** Z = Λ·f, and its Jacobian by the factors and then the log decays. */
export function movingCurve(tenors: readonly Years[], factors: Vector, decays: Vector) {
  const loadings = loadingMatrix(tenors, decays);
  const byLogDecay = decays.map((decay, k) =>
    humps(tenors, decay).map(({ curvature, bend }) =>
      add(mul(factors[2 + k]!, bend), k === 0 ? sub(0, mul(factors[1]!, curvature)) : 0),
    ),
  );
  const jacobian: Matrix = loadings.map((row, i) => [...row, ...byLogDecay.map((column) => column[i]!)]);
  return { rates: apply(loadings, factors), jacobian };
}

export const DECAY_BOUNDS = [0.02, 5] as const;
export const boundedLogDecay = (x: Scalar) => clamp(x, Math.log(DECAY_BOUNDS[0]), Math.log(DECAY_BOUNDS[1]));

/** The unweighted least-squares factors. With `blank` = 1 nothing was seen, and they are 0. */
export function leastSquaresFactors(loadings: Matrix, seen: Vector, values: Vector, blank: Scalar = 0): Vector {
  const information = matrixSum(gram(loadings, seen), matrixScaled(identity(loadings[0]!.length), blank));
  return solve(factorise(information), weightedSums(loadings, seen, values));
}
