// Quasi-Newton ascent. It is bounded by iterations and never by the clock, so the same input gives the same result.
import { dotProduct } from "./least-squares.ts";

export interface Objective {
  /** −∞ where the model is not defined. */
  value(point: readonly number[]): number;
  /** At the point that was last valued. */
  gradient(): Float64Array;
  /** There too: the gradient, and a guess at the inverse of minus the Hessian. */
  curvature(): { gradient: Float64Array; inverse: number[][] };
}

export interface OptimiserResult {
  readonly point: readonly number[];
  readonly value: number;
  readonly converged: boolean;
}

export interface Limits {
  readonly steps: number;
  /** Stop when a step is expected to gain less than this. */
  readonly tolerance: number;
}

/** No free number moves further in one step. */
const LONGEST_MOVE = 2;
const SUFFICIENT_GAIN = 1e-4;
const MOST_BACKTRACKS = 20;
const MOST_RESTARTS = 4;

function lineSearch(
  objective: Objective,
  point: readonly number[],
  value: number,
  direction: readonly number[],
  slope: number,
) {
  const along = (length: number) => point.map((x, i) => x + length * direction[i]!);
  let length = Math.min(1, LONGEST_MOVE / Math.max(...direction.map(Math.abs)));
  for (let tries = 0; tries < MOST_BACKTRACKS; tries++) {
    const next = along(length);
    const gain = objective.value(next) - value;
    if (gain >= SUFFICIENT_GAIN * length * slope) return { point: next, value: value + gain, gain };
    // The top of the parabola through what is known, kept within bounds.
    const top = (slope * length) / (2 * (slope * length - gain));
    length *= Math.min(0.5, Math.max(0.1, top || 0));
  }
  return undefined;
}

/** H ← (Id − ρ·s·y′)·H·(Id − ρ·y·s′) + ρ·s·s′, with ρ = 1/y′s. */
function update(inverse: number[][], s: readonly number[], y: Float64Array): boolean {
  const bend = dotProduct(s, y);
  if (!(bend > 0)) return false;
  const hy = inverse.map((row) => dotProduct(row, y) / bend);
  const weight = (1 + dotProduct(hy, y)) / bend;
  for (let i = 0; i < s.length; i++) {
    const row = inverse[i]!;
    const a = weight * s[i]! - hy[i]!;
    const b = s[i]!;
    for (let j = 0; j < s.length; j++) row[j]! += a * s[j]! - b * hy[j]!;
  }
  return true;
}

export function maximise(
  objective: Objective,
  start: readonly number[],
  { steps, tolerance }: Limits,
): OptimiserResult {
  let point = start;
  let value = objective.value(point);
  if (!Number.isFinite(value)) return { point, value, converged: false };
  let { gradient, inverse } = objective.curvature();
  let restarts = 0;
  let valueAtRestart = value;
  let lastGain = Number.POSITIVE_INFINITY;

  for (let step = 0; step < steps; step++) {
    const direction = inverse.map((row) => dotProduct(row, gradient));
    const slope = dotProduct(direction, gradient);
    if (slope >= 0 && slope < 2 * tolerance && lastGain < 10 * tolerance) return { point, value, converged: true };
    const found = slope > 0 ? lineSearch(objective, point, value, direction, slope) : undefined;
    if (found) {
      const next = objective.gradient();
      const moved = found.point.map((x, i) => x - point[i]!);
      // Where the surface bends upward, the next step may be bolder.
      if (
        !update(
          inverse,
          moved,
          gradient.map((g, i) => g - next[i]!),
        )
      ) {
        inverse = inverse.map((row) => row.map((x) => 1.5 * x));
      }
      point = found.point;
      value = found.value;
      gradient = next;
      lastGain = found.gain;
      continue;
    }
    if (value - valueAtRestart < tolerance || ++restarts > MOST_RESTARTS) {
      return { point, value, converged: Math.abs(slope) < 1 };
    }
    valueAtRestart = objective.value(point);
    ({ gradient, inverse } = objective.curvature());
  }
  return { point, value, converged: false };
}
