// A weighted two-step fit: least squares each day, then an AR(1) for each factor. Every start is made from one.

import { filled, symmetric } from "../../math/autodiff/matrix.ts";
import type { Measurement } from "../../math/autodiff/recursion.ts";
import { seriesOf } from "../../math/autodiff/series.ts";
import { dotProduct, projector, seriesProduct } from "../../math/least-squares.ts";
import { mean, total } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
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
function usableDays(all: readonly Measurement[], factorCount: number): readonly Measurement[] {
  const { segments } = seriesOf(all);
  if (segments.every(({ seen }) => total(seen) >= factorCount)) return all;
  const withQuotes = (least: number) =>
    segments.filter(({ seen }) => total(seen) >= least).flatMap(({ from, to }) => all.slice(from, to));
  const determined = withQuotes(factorCount);
  return determined.length > all.length / 4 ? determined : withQuotes(1);
}

/** Each factor's path, by weighted least squares on each day. One projection serves a run of days with one mask. */
function factorPaths(days: readonly Measurement[], design: Rows, weights: readonly number[], ridge: number) {
  const paths = firstOf(design).map(() => new Float64Array(days.length));
  for (const { from, to, seen } of seriesOf(days).segments) {
    const maskedWeights = weights.map((weight, i) => weight * seen[i]!);
    for (const [k, row] of projector(design, ridge, maskedWeights).entries()) {
      const path = paths[k]!;
      for (let t = from; t < to; t++) path[t] = dotProduct(row, days[t]!.values);
    }
  }
  return paths;
}

/** x(t+1) = mean + persistence·(x(t) − mean) + innovation, by least squares. */
function fitAutoregression(path: Float64Array, mostPersistence: number) {
  const before = path.subarray(0, -1);
  const after = path.subarray(1);
  const meanBefore = mean(before);
  const meanAfter = mean(after);
  const lagged = new Float64Array(before.length);
  for (let t = 0; t < lagged.length; t++) lagged[t] = before[t]! - meanBefore;

  const slope = seriesProduct(lagged, after) / seriesProduct(lagged, lagged) || 0;
  const persistence = Math.max(-mostPersistence, Math.min(mostPersistence, slope));
  const innovations = new Float64Array(after.length);
  for (let t = 0; t < after.length; t++) innovations[t] = after[t]! - meanAfter - persistence * lagged[t]!;
  // A slope that had to be bounded implies no usable long-run mean.
  const longRunMean = persistence === slope ? (meanAfter - slope * meanBefore) / (1 - slope) : mean(path);
  return { longRunMean, persistence, innovations };
}

/** The root mean square gap between one tenor's quotes and the fitted curve of the same day, and of the day before. */
function errorSizes(
  days: readonly Measurement[],
  paths: readonly Float64Array[],
  loading: readonly number[],
  i: number,
) {
  const fitted = new Float64Array(days.length);
  for (const [k, path] of paths.entries()) addMultiple(fitted, path, loading[k]!);

  let sameDaySquares = 0;
  let dayBeforeSquares = 0;
  let count = 0;
  for (let t = 0; t < days.length; t++) {
    const day = days[t]!;
    if (day.seen[i] === 0) continue;
    const sameDayError = day.values[i]! - fitted[t]!;
    const dayBeforeError = t > 0 ? day.values[i]! - fitted[t - 1]! : 0;
    sameDaySquares += sameDayError * sameDayError;
    dayBeforeSquares += dayBeforeError * dayBeforeError;
    count++;
  }
  const laterCount = count - (days[0]?.seen[i] ?? 0);
  return { sameDay: deviationOf(sameDaySquares, count), dayBefore: deviationOf(dayBeforeSquares, laterCount) };
}

function addMultiple(sums: Float64Array, values: Float64Array, multiple: number): void {
  for (let t = 0; t < sums.length; t++) sums[t]! += multiple * values[t]!;
}

function deviationOf(squares: number, count: number): number {
  return Math.max(LEAST_DEVIATION, count > 0 ? Math.sqrt(squares / count) : UNKNOWN_DEVIATION);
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
  const paths = factorPaths(days, design, weights, ridge);
  const errors = design.map((loading, i) => errorSizes(days, paths, loading, i));

  const fits = paths.map((path) => fitAutoregression(path, mostPersistence));
  const innovations = fits.map((fit) => fit.innovations);
  const stateCov = symmetric(factorCount, (i, j) => {
    const moment = seriesProduct(innovations[i]!, innovations[j]!) / (days.length - 1);
    return i === j ? moment + LEAST_DEVIATION ** 2 : moment;
  });

  return {
    decays,
    mean: fits.map(({ longRunMean }) => longRunMean),
    size: paths.map((path) => Math.sqrt(seriesProduct(path, path) / path.length) + LEAST_DEVIATION),
    persistence: fits.map(({ persistence }) => persistence),
    stateCov,
    sigma: errors.map(({ sameDay }) => sameDay),
    predictionError: errors.map(({ dayBefore }) => dayBefore),
  };
}
