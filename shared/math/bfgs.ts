// Quasi-Newton ascent (BFGS). Iterations bound it, never the clock, so the same input gives the same result.

import { dotProduct } from "./least-squares.ts";
import { curvatureAt, gradientAt, type Point, type Search, valueAt } from "./paired-search.ts";

export interface OptimiserResult {
  readonly point: Point;
  readonly value: number;
  readonly converged: boolean;
}

export interface OptimiserLimits {
  readonly iterations: number;
  /** Stop when a step is expected to gain less than this. */
  readonly tolerance: number;
}

type Evaluate = typeof valueAt;

/** No entry of the point moves further in one step. */
const LONGEST_MOVE = 2;
/** Armijo's condition: a step must gain this share of what the slope promises. */
const SUFFICIENT_GAIN = 1e-4;
const MOST_BACKTRACKS = 20;
/** The share of a failed step that the next keeps. */
const BACKTRACK = { least: 0.1, most: 0.5 };
const MOST_RESTARTS = 4;
/** Where the function is convex along a step, the next may be this much longer. */
const CONVEX_GROWTH = 1.5;

/** Backtracks along `direction`, whose slope is positive, until a step gains enough. */
function* lineSearch(evaluate: Evaluate, point: Point, value: number, direction: readonly number[], slope: number) {
  let length = Math.min(1, LONGEST_MOVE / Math.max(...direction.map(Math.abs)));
  const stepOf = (size: number) => point.map((x, i) => x + size * direction[i]!);
  let trial = stepOf(length);
  for (let tries = 0; tries < MOST_BACKTRACKS; tries++) {
    const shortestRetry = stepOf(length * BACKTRACK.least);
    const gain = (yield* evaluate(trial, shortestRetry)) - value;
    if (gain >= SUFFICIENT_GAIN * length * slope) return { point: trial, value: value + gain, gain };

    // The top of the parabola through the two values and the slope, as a share of this step.
    const top = (slope * length) / (2 * (slope * length - gain));
    const share = Math.min(BACKTRACK.most, Math.max(BACKTRACK.least, top || 0));
    length *= share;
    trial = share === BACKTRACK.least ? shortestRetry : stepOf(length);
  }
  return undefined;
}

/** In place, H ← (Id − ρ·s·y′)·H·(Id − ρ·y·s′) + ρ·s·s′, for the step s, the fall y of the gradient, and ρ = 1/y′s. */
function updateInverseHessian(inverseHessian: number[][], s: readonly number[], y: readonly number[]): void {
  const concavity = dotProduct(s, y);
  if (!(concavity > 0)) {
    for (const row of inverseHessian) {
      for (let j = 0; j < row.length; j++) row[j]! *= CONVEX_GROWTH;
    }
    return;
  }

  // Multiplied out, with u = ρ·H·y: H ← H + (ρ·(1 + u′y)·s − u)·s′ − s·u′.
  const u = inverseHessian.map((row) => dotProduct(row, y) / concavity);
  const weight = (1 + dotProduct(u, y)) / concavity;
  for (let i = 0; i < s.length; i++) {
    const row = inverseHessian[i]!;
    const alongS = weight * s[i]! - u[i]!;
    const alongU = s[i]!;
    for (let j = 0; j < s.length; j++) row[j]! += alongS * s[j]! - alongU * u[j]!;
  }
}

/** `evaluate` may give −∞ where the objective has a value, to keep the search away from there. */
export function* maximise(
  start: Point,
  { iterations, tolerance }: OptimiserLimits,
  evaluate: Evaluate = valueAt,
): Search<OptimiserResult> {
  let point = start;
  let value = yield* evaluate(point);
  if (!Number.isFinite(value)) return { point, value, converged: false };

  let local = yield* curvatureAt(point);
  let restarts = 0;
  let valueAtRestart = value;
  let lastGain = Number.POSITIVE_INFINITY;

  for (let iteration = 0; iteration < iterations; iteration++) {
    // A full step is expected to gain half its slope.
    const { inverseHessian } = local;
    const gradient = Array.from(local.gradient);
    const direction = inverseHessian.map((row) => dotProduct(row, gradient));
    const slope = dotProduct(direction, gradient);
    if (slope >= 0 && slope < 2 * tolerance && lastGain < 10 * tolerance) return { point, value, converged: true };

    const step = slope > 0 ? yield* lineSearch(evaluate, point, value, direction, slope) : undefined;
    if (step) {
      const nextGradient = yield* gradientAt(step.point);
      const move = step.point.map((x, i) => x - point[i]!);
      const gradientFall = gradient.map((x, i) => x - nextGradient[i]!);
      updateInverseHessian(inverseHessian, move, gradientFall);
      local = { gradient: nextGradient, inverseHessian };
      point = step.point;
      value = step.value;
      lastGain = step.gain;
      continue;
    }

    // No step gains. Start again from a fresh curvature, unless the last such restart led nowhere.
    restarts++;
    if (value - valueAtRestart < tolerance || restarts > MOST_RESTARTS) {
      return { point, value, converged: Math.abs(slope) < 1 };
    }
    valueAtRestart = yield* evaluate(point);
    local = yield* curvatureAt(point);
  }
  return { point, value, converged: false };
}
