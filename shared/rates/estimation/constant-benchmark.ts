// The least that a fit must achieve. The benchmark knows no tenor and no order of days: it takes every observation of
// the window for one constant plus normal noise. It scales with the data, so it suits any market, unit and frequency.

import { getOrCreate } from "../../util/collections.ts";
import { keepTenors } from "../curves/curve.ts";
import { openFilter } from "../models/filter.ts";
import { LOG_2PI } from "../models/state-space/gaussian.ts";
import type { FilterState } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";
import type { LocalOptimum } from "./local-search.ts";

/**
 * The factor models contain the benchmark, so their maximum lies above it. A random walk does not, but the changes of
 * a series spread at most twice as widely as its values.
 */
const MOST_ERROR_RATIO = 2;

function constantBenchmark({ measurements, sample }: Likelihood) {
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let t = 0; t < measurements.length; t++) {
    const { values, seen } = measurements[t]!;
    for (let i = 0; i < values.length; i++) {
      // A value is 0 where nothing was seen.
      const value = values[i]!;
      count += seen[i]!;
      sum += value;
      squares += value * value;
    }
  }
  const variance = Math.max(squares / count - (sum / count) ** 2, sample.noiseFloor ** 2);
  return { count, logLikelihood: -0.5 * count * (LOG_2PI + Math.log(variance) + 1) };
}

/** A refit asks twice: of its warm start, and of its result. */
const benchmarks = new WeakMap<Likelihood, ReturnType<typeof constantBenchmark>>();

/** The live filter's, of the same quotes as the benchmark's. */
function filterLogLikelihood(likelihood: Likelihood, point: readonly number[]): number {
  const { days, tenors } = likelihood.sample;
  const filter = openFilter(likelihood.parametersAt(point));
  let state: FilterState | null = null;
  let logLikelihood = 0;
  for (const day of days) {
    const quotes = keepTenors(day, (tenor) => tenors.includes(tenor));
    if (quotes.tenors.length === 0) continue;
    const stepped = filter.step(state, quotes);
    state = stepped.state;
    logLikelihood += stepped.day.logLikelihood;
  }
  return logLikelihood;
}

/** Why this optimum fits too badly to go live, or null if it does not. */
export function whyAbsurd(likelihood: Likelihood, { point, value }: LocalOptimum): string | null {
  const { isApproximation, observes } = likelihood.model;
  const benchmark = getOrCreate(benchmarks, likelihood, () => constantBenchmark(likelihood));
  // Normal errors that are k times as large lower the log-likelihood by ln k an observation.
  const least = benchmark.logLikelihood - benchmark.count * Math.log(MOST_ERROR_RATIO);
  if (value >= least) return null;

  // What such a model's search maximises need not be a density of the quotes. Its filter's is, but takes longer.
  const logLikelihood = isApproximation ? filterLogLikelihood(likelihood, point) : value;
  if (logLikelihood >= least) return null;
  return (
    `it explains the window far worse than one constant for all ${observes} would, with a log-likelihood of ` +
    `${Math.round(logLikelihood)} against ${Math.round(benchmark.logLikelihood)}. Look for wrong quotes in the window`
  );
}
