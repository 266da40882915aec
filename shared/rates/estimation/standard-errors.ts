// The sandwich H⁻¹·S·H⁻¹ over the free numbers, carried to the natural parameters by the delta method.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { leaves, shaper } from "../../math/autodiff/tree.ts";
import type { Params } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";

/** Errors in returns overlap with their neighbours' (Quaedvlieg and Schotman 2016). */
const RETURN_LAGS = 22;
/** A parameter that could reach its bound at less cost than this, in log-likelihood, sits on it. */
const NEGLIGIBLE = 1e-3;

/** Newey and West (1987). `scores` has a row for each free number. */
function longRunCovariance(scores: Matrix, lags: number): Matrix {
  const smoothed = scores.clone();
  for (let i = 0; i < scores.rows; i++) {
    const row = scores.getRow(i);
    const around = (t: number, lag: number) => (1 - lag / (lags + 1)) * ((row[t - lag] ?? 0) + (row[t + lag] ?? 0));
    for (let t = 0; t < row.length; t++) {
      for (let lag = 1; lag <= lags; lag++) smoothed.set(i, t, smoothed.get(i, t) + around(t, lag));
    }
  }
  return scores.mmul(smoothed.transpose());
}

/** After scaling to a unit diagonal, so that the cut-off does not depend on units. */
function pseudoInverse(hessian: Matrix): Matrix {
  const scale = Matrix.diag(hessian.diag().map((x) => 1 / Math.sqrt(Math.abs(x) || 1)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(scale.mmul(hessian).mmul(scale), {
    assumeSymmetric: true,
  });
  const vectors = scale.mmul(eigenvectorMatrix);
  return vectors
    .mmul(Matrix.diag(realEigenvalues.map((x) => (Math.abs(x) > 1e-9 ? 1 / x : 0))))
    .mmul(vectors.transpose());
}

function pathsOf(tree: unknown, path = ""): string[] {
  if (typeof tree !== "object" || tree === null) return [path];
  if (Array.isArray(tree)) return tree.flatMap((item, i) => pathsOf(item, `${path}[${i}]`));
  return Object.keys(tree!)
    .sort()
    .flatMap((key) => pathsOf((tree as Params)[key], path ? `${path}.${key}` : key));
}

/** Each number of a tree of parameters, by names such as `sigma[2]`. */
export function namedLeaves<Leaf>(tree: unknown): Map<string, Leaf> {
  const values = leaves<Leaf>(tree);
  return new Map(pathsOf(tree).map((path, i) => [path, values[i]!]));
}

/** Errors have the parameters' shape, with null for what is not estimated or sits on a bound. */
export function standardErrors(
  problem: Likelihood,
  point: readonly number[],
): { standardErrors: Params; atBounds: string[] } {
  const { coordinates, decode } = problem.space;
  const moved = (i: number, by: number) => point.with(i, point[i]! + by);
  const value = problem.value(point);
  const widths = problem.curvature().inverse.map((row, i) => Math.min(1e-4, 1e-4 * Math.sqrt(row[i]!)) || 1e-8);
  const differences = (i: number, measure: (point: readonly number[]) => ArrayLike<number>) => {
    const above = measure(moved(i, widths[i]!));
    const below = measure(moved(i, -widths[i]!));
    return Array.from(above, (x, k) => (x - below[k]!) / (2 * widths[i]!) || 0);
  };
  const isBound = coordinates.map(({ clearance }, i) => {
    const gap = clearance(point[i]!);
    if (!(gap < 0.05)) return false;
    return value - problem.value(moved(i, clearance(point[i]! + gap / 2) < gap ? gap : -gap)) < NEGLIGIBLE;
  });
  const free = [...point.keys()].filter((i) => !isBound[i]);
  const natural = (at: readonly number[]) => leaves<number>(decode(at));
  const gradientAt = (at: readonly number[]) => {
    problem.value(at);
    return problem.gradient();
  };

  let variances = natural(point).map(() => 0);
  if (free.length > 0) {
    const rough = new Matrix(free.map((i) => differences(i, gradientAt).filter((_, j) => !isBound[j])));
    const bread = pseudoInverse(rough.clone().add(rough.transpose()).div(2));
    const scores = new Matrix(free.map((i) => differences(i, (at) => problem.terms(at))));
    const meat = longRunCovariance(scores, problem.model.observes === "returns" ? RETURN_LAGS : 0);
    const reach = new Matrix(free.map((i) => differences(i, natural))).transpose().mmul(bread);
    variances = reach.mmul(meat).mmul(reach.transpose()).diag();
  }
  const held = natural(point.map((x, i) => (isBound[i] ? x + 0.3 : x)));
  const params = decode(point);
  return {
    standardErrors: shaper<Params>(params)(variances.map((x) => (x > 0 && Number.isFinite(x) ? Math.sqrt(x) : null))),
    atBounds: [...namedLeaves<number>(params)].filter(([, x], k) => x !== held[k]).map(([name]) => name),
  };
}
