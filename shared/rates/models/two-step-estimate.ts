// A weighted two-step fit: least squares each day, then an AR(1) for each factor. Every start is made from one.

import { filled, symmetric, times } from "../../math/autodiff/matrix.ts";
import type { Measurement } from "../../math/autodiff/recursion.ts";
import { dotProduct, projector } from "../../math/least-squares.ts";
import { mean, rootMeanSquare, total } from "../../math/statistics.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";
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

/** Keeps the estimate a valid model for a curve that never moves, or that the loadings fit exactly. */
const LEAST_DEVIATION = 1e-4;
/** For a tenor that is never quoted. */
const UNKNOWN_DEVIATION = 0.1;

/** The days that determine all the factors or, if those are under a quarter, every day with a quote. */
function usableDays(all: readonly Measurement[], factorCount: number): Measurement[] {
  const withQuotes = (least: number) => all.filter(({ seen }) => total(seen) >= least);
  const determined = withQuotes(factorCount);
  return determined.length > all.length / 4 ? determined : withQuotes(1);
}

/** Each day's weighted least-squares factors. The projection is kept for as long as the same tenors are quoted. */
function dailyFactors(days: readonly Measurement[], design: Rows, weights: readonly number[], ridge: number): Rows {
  let mask: readonly number[] = [];
  let projection: Rows = [];
  return days.map(({ values, seen }) => {
    if (seen.some((isSeen, i) => isSeen !== mask[i])) {
      mask = seen;
      const maskedWeights = weights.map((weight, i) => weight * seen[i]!);
      projection = projector(design, ridge, maskedWeights);
    }
    return projection.map((row) => dotProduct(row, values));
  });
}

/** x(t+1) = mean + persistence·(x(t) − mean) + innovation, by least squares. */
function fitAutoregression(path: readonly number[], mostPersistence: number) {
  const before = path.slice(0, -1);
  const after = path.slice(1);
  const meanBefore = mean(before);
  const meanAfter = mean(after);
  const lagged = before.map((x) => x - meanBefore);

  const slope = dotProduct(lagged, after) / dotProduct(lagged, lagged) || 0;
  const persistence = Math.max(-mostPersistence, Math.min(mostPersistence, slope));
  const innovations = after.map((x, t) => x - meanAfter - persistence * lagged[t]!);
  // A slope that had to be bounded implies no usable long-run mean.
  const longRunMean = persistence === slope ? (meanAfter - slope * meanBefore) / (1 - slope) : mean(path);
  return { longRunMean, persistence, innovations };
}

/** By tenor, the root mean square gap between the quotes and the fitted curve of `lag` days before. */
function errorSizes(days: readonly Measurement[], design: Rows, factors: Rows, lag: number): number[] {
  return design.map((loading, i) => {
    let squares = 0;
    let count = 0;
    for (let t = lag; t < days.length; t++) {
      const { seen, values } = days[t]!;
      squares += seen[i]! * (values[i]! - dotProduct(loading, factors[t - lag]!)) ** 2;
      count += seen[i]!;
    }
    return Math.max(LEAST_DEVIATION, count > 0 ? Math.sqrt(squares / count) : UNKNOWN_DEVIATION);
  });
}

export function twoStepEstimate(
  measurements: readonly Measurement[],
  tenors: readonly Years[],
  decays: readonly number[],
  { weights = filled(tenors.length, 1), ridge = 1e-6, mostPersistence = 0.999 } = {},
): TwoStepEstimate {
  const factorCount = 2 + decays.length;
  const design = tenors.map((tenor) => loadings(tenor, decays));
  const days = usableDays(measurements, factorCount);
  const factors = dailyFactors(days, design, weights, ridge);

  const paths = times(factorCount, (k) => factors.map((day) => day[k]!));
  const fits = paths.map((path) => fitAutoregression(path, mostPersistence));
  const innovations = fits.map((fit) => fit.innovations);
  const stateCov = symmetric(factorCount, (i, j) => {
    const moment = dotProduct(innovations[i]!, innovations[j]!) / (days.length - 1);
    return i === j ? moment + LEAST_DEVIATION ** 2 : moment;
  });

  return {
    decays,
    mean: fits.map(({ longRunMean }) => longRunMean),
    size: paths.map((path) => rootMeanSquare(path) + LEAST_DEVIATION),
    persistence: fits.map(({ persistence }) => persistence),
    stateCov,
    sigma: errorSizes(days, design, factors, 0),
    predictionError: errorSizes(days, design, factors, 1),
  };
}
