import { twoSidedTail } from "./distributions.ts";
import { mean } from "./statistics.ts";

export interface Comparison {
  /** Negative when the losses are smaller than the benchmark's. */
  readonly statistic: number;
  readonly pValue: number;
}

/** Below this the differences are rounding errors. */
const LEAST_VARIANCE = 1e-24;

/** Newey and West (1987): γ₀ + 2·Σ (1 − lag/(lags + 1))·γ(lag), with γ the autocovariances. */
function longRunVariance(centred: readonly number[], lags: number): number {
  const count = centred.length;
  let variance = 0;
  for (let lag = 0; lag <= lags; lag++) {
    let products = 0;
    for (let t = lag; t < count; t++) products += centred[t]! * centred[t - lag]!;
    const weight = lag === 0 ? 1 : 2 * (1 - lag / (lags + 1));
    variance += (weight * products) / count;
  }
  return variance;
}

/**
 * Diebold and Mariano (1995): whether two forecasts have the same expected loss. Null when the losses never differ.
 * `overlap` is the number of later forecasts that share days with each one.
 */
export function dieboldMariano(
  losses: readonly number[],
  benchmark: readonly number[],
  overlap = 0,
): Comparison | null {
  const differences = losses.map((loss, t) => loss - benchmark[t]!);
  const count = differences.length;
  const meanDifference = mean(differences);
  const centred = differences.map((difference) => difference - meanDifference);

  const wantedLags = Math.max(Math.ceil(1.5 * overlap), Math.floor(Math.cbrt(count)));
  const variance = longRunVariance(centred, Math.min(count - 1, wantedLags));
  if (!(variance > LEAST_VARIANCE)) return null;

  const statistic = meanDifference / Math.sqrt(variance / count);
  return { statistic, pValue: twoSidedTail(statistic) };
}
