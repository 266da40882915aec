// The sandwich H⁻¹·S·H⁻¹ over the unconstrained numbers, carried to the model's parameters by the delta method.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { diagonalOf, symmetric } from "../../math/autodiff/matrix.ts";
import { leaves, namedLeaves, shaper } from "../../math/autodiff/tree.ts";
import { seriesProduct } from "../../math/least-squares.ts";
import type { Pair, Point } from "../../math/paired-search.ts";
import type { Params } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";

/** Errors in returns overlap with their neighbours' (Quaedvlieg and Schotman 2016). */
const RETURN_LAGS = 22;
/** A number that is this near its bound, and could reach it at a negligible cost in log-likelihood, sits on it. */
const NEAR_BOUND = 0.05;
const NEGLIGIBLE = 1e-3;
/** A finite difference steps by this share of a rough standard error, and never by more than this. */
const DIFFERENCE_STEP = 1e-4;
const FALLBACK_STEP = 1e-8;
const LEAST_EIGENVALUE = 1e-9;

/** Each day's score, plus its neighbours' with Bartlett's weights. */
function withNeighbours(scores: Float64Array, lags: number): Float64Array {
  const smoothed = scores.slice();
  for (let lag = 1; lag <= lags; lag++) {
    const weight = 1 - lag / (lags + 1);
    for (let t = 0; t < scores.length; t++) smoothed[t]! += weight * ((scores[t - lag] ?? 0) + (scores[t + lag] ?? 0));
  }
  return smoothed;
}

/** Newey and West (1987). `scores` has a row for each unconstrained number, and a column for each day. */
function longRunCovariance(scores: readonly Float64Array[], lags: number): Matrix {
  const smoothed = lags === 0 ? scores : scores.map((row) => withNeighbours(row, lags));
  return new Matrix(symmetric(scores.length, (i, j) => seriesProduct(scores[i]!, smoothed[j]!)));
}

/** After scaling to a unit diagonal, so that the cut-off does not depend on units. */
function pseudoInverse(hessian: Matrix): Matrix {
  const scale = Matrix.diag(hessian.diag().map((x) => 1 / Math.sqrt(Math.abs(x) || 1)));
  const scaled = scale.mmul(hessian).mmul(scale);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  const vectors = scale.mmul(eigenvectorMatrix);
  const inverted = realEigenvalues.map((x) => (Math.abs(x) > LEAST_EIGENVALUE ? 1 / x : 0));
  return vectors.mmul(Matrix.diag(inverted)).mmul(vectors.transpose());
}

const shifted = (point: Point, i: number, by: number) => point.with(i, point[i]! + by);

function centralDifferences([above, below]: Pair<ArrayLike<number>>, step: number): Float64Array {
  const slopes = new Float64Array(above.length);
  for (let k = 0; k < slopes.length; k++) slopes[k] = (above[k]! - below[k]!) / (2 * step) || 0;
  return slopes;
}

/** For each unconstrained number, whether it sits on a bound. */
function boundsReached(likelihood: Likelihood, point: Point, value: number): boolean[] {
  return likelihood.space.transforms.map(({ distanceToBound }, i) => {
    const u = point[i]!;
    const distance = distanceToBound(u);
    if (!(distance < NEAR_BOUND)) return false;
    const isBoundAbove = distanceToBound(u + distance / 2) < distance;
    const onBound = shifted(point, i, isBoundAbove ? distance : -distance);
    return value - likelihood.value(onBound) < NEGLIGIBLE;
  });
}

/** The variance of each of the model's numbers, in the order of `leaves`, with those on a bound held fixed. */
function sandwichVariances(
  likelihood: Likelihood,
  point: Point,
  steps: Point,
  isOnBound: readonly boolean[],
): number[] {
  const parametersAt = (at: Point) => leaves<number>(likelihood.space.constrain(at));
  const interior = [...point.keys()].filter((i) => !isOnBound[i]);
  if (interior.length === 0) return parametersAt(point).map(() => 0);

  // Each has a row for each interior number. One forward pass serves both the daily terms and the gradient.
  const scores: Float64Array[] = [];
  const gradientSlopes: Float64Array[] = [];
  const parameterSlopes: Float64Array[] = [];
  for (const i of interior) {
    const step = steps[i]!;
    const around: Pair<Point> = [shifted(point, i, step), shifted(point, i, -step)];
    scores.push(centralDifferences(likelihood.terms(around), step));
    gradientSlopes.push(centralDifferences(likelihood.gradients(around), step).filter((_, k) => !isOnBound[k]));
    parameterSlopes.push(centralDifferences([parametersAt(around[0]), parametersAt(around[1])], step));
  }

  const hessian = new Matrix(gradientSlopes);
  const inverseHessian = pseudoInverse(hessian.clone().add(hessian.transpose()).div(2));

  const scoreCovariance = longRunCovariance(scores, likelihood.model.observes === "returns" ? RETURN_LAGS : 0);

  // With G the Jacobian of the parameters, their covariance is G·H⁻¹·S·H⁻¹·G′.
  const sensitivity = new Matrix(parameterSlopes).transpose().mmul(inverseHessian);
  return sensitivity.mmul(scoreCovariance).mmul(sensitivity.transpose()).diag();
}

/** The parameters that change when the numbers on a bound are moved off it. */
function namesOnBounds({ space }: Likelihood, point: Point, isOnBound: readonly boolean[]): string[] {
  const offBounds = point.map((u, i) => (isOnBound[i] ? u + 0.3 : u));
  const estimates = namedLeaves<number>(space.constrain(point));
  const moved = namedLeaves<number>(space.constrain(offBounds));
  return [...estimates.keys()].filter((name) => estimates.get(name) !== moved.get(name));
}

/** Errors have the parameters' shape, with null for what is not estimated or sits on a bound. */
export function standardErrors(likelihood: Likelihood, point: Point): { standardErrors: Params; atBounds: string[] } {
  const value = likelihood.value(point);
  const [curvature] = likelihood.curvatures([point, point]);
  const roughErrors = diagonalOf(curvature().inverseHessian).map(Math.sqrt);
  const steps = roughErrors.map((error) => Math.min(DIFFERENCE_STEP, DIFFERENCE_STEP * error) || FALLBACK_STEP);

  const isOnBound = boundsReached(likelihood, point, value);
  const variances = sandwichVariances(likelihood, point, steps, isOnBound);
  const errors = variances.map((variance) => (variance > 0 && Number.isFinite(variance) ? Math.sqrt(variance) : null));
  const shaped = shaper<Params>(likelihood.space.constrain(point));
  return { standardErrors: shaped(errors), atBounds: namesOnBounds(likelihood, point, isOnBound) };
}
