// A weighted two-step fit: least squares each day, then an AR(1) for each factor. Every start is made from one.

import { filled, symmetric, times } from "../../math/autodiff/matrix.ts";
import { dotProduct, projector } from "../../math/least-squares.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";
import type { Row } from "./model.ts";
import type { Rows } from "./types.ts";

export interface TwoStepEstimate {
  readonly decays: readonly number[];
  /** By factor. `size` is the root mean square. */
  readonly mean: readonly number[];
  readonly size: readonly number[];
  readonly persistence: readonly number[];
  readonly stateCov: Rows;
  /** By tenor, the root mean square of the residuals, and of the errors of yesterday's curve. */
  readonly sigma: readonly number[];
  readonly predictionError: readonly number[];
}

/** Keeps a sketch of a curve that never moves, or that the loadings fit exactly, a valid model. */
const LEAST_DEVIATION = 1e-4;

function dailyFactors(rows: readonly Row[], design: Rows, weights: readonly number[], ridge: number): number[][] {
  let pattern: readonly number[] = [];
  let projection: Rows = [];
  return rows.map(({ values, seen }) => {
    if (seen.some((isSeen, i) => isSeen !== pattern[i])) {
      pattern = seen;
      projection = projector(
        design,
        ridge,
        weights.map((weight, i) => weight * seen[i]!),
      );
    }
    return projection.map((line) => dotProduct(line, values));
  });
}

function errorSizes(rows: readonly Row[], design: Rows, factors: Rows, lag: number): number[] {
  return design.map((loading, i) => {
    let squares = 0;
    let count = 0;
    for (let t = lag; t < rows.length; t++) {
      squares += rows[t]!.seen[i]! * (rows[t]!.values[i]! - dotProduct(loading, factors[t - lag]!)) ** 2;
      count += rows[t]!.seen[i]!;
    }
    return Math.max(LEAST_DEVIATION, count > 0 ? Math.sqrt(squares / count) : 0.1);
  });
}

export function twoStepEstimate(
  all: readonly Row[],
  tenors: readonly Years[],
  decays: readonly number[],
  { weights = filled(tenors.length, 1), ridge = 1e-6, mostPersistence = 0.999 } = {},
): TwoStepEstimate {
  const design = tenors.map((tenor) => loadings(tenor, decays));
  const quoted = (least: number) => all.filter(({ seen }) => seen.reduce((sum, x) => sum + x) >= least);
  const full = quoted(2 + decays.length);
  const rows = full.length > all.length / 4 ? full : quoted(1);
  const factors = dailyFactors(rows, design, weights, ridge);

  const paths = times(2 + decays.length, (k) => {
    const path = factors.map((day) => day[k]!);
    const before = path.slice(0, -1);
    const after = path.slice(1);
    const from = mean(before);
    const to = mean(after);
    const lagged = before.map((x) => x - from);
    const slope = dotProduct(lagged, after) / dotProduct(lagged, lagged) || 0;
    const persistence = Math.max(-mostPersistence, Math.min(mostPersistence, slope));
    const innovations = after.map((x, t) => x - to - persistence * lagged[t]!);
    const centre = persistence === slope ? (to - slope * from) / (1 - slope) : mean(path);
    return { centre, size: rootMeanSquare(path), persistence, innovations };
  });
  return {
    decays,
    mean: paths.map(({ centre }) => centre),
    size: paths.map(({ size }) => size + LEAST_DEVIATION),
    persistence: paths.map(({ persistence }) => persistence),
    stateCov: symmetric(paths.length, (i, j) => {
      const moment = dotProduct(paths[i]!.innovations, paths[j]!.innovations) / (rows.length - 1);
      return i === j ? moment + LEAST_DEVIATION ** 2 : moment;
    }),
    sigma: errorSizes(rows, design, factors, 0),
    predictionError: errorSizes(rows, design, factors, 1),
  };
}
