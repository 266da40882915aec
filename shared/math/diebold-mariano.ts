import { twoSidedTail } from "./distributions.ts";
import { mean } from "./statistics.ts";

export interface Comparison {
  /** Negative when the losses are smaller than the benchmark's. */
  readonly statistic: number;
  readonly pValue: number;
}

/** Diebold and Mariano (1995), with a Newey-West variance. Null when the losses never differ. */
export function dieboldMariano(
  losses: readonly number[],
  benchmark: readonly number[],
  overlap = 0,
): Comparison | null {
  const gaps = losses.map((loss, t) => loss - benchmark[t]!);
  const centre = mean(gaps);
  const count = gaps.length;
  const lags = Math.min(count - 1, Math.max(Math.ceil(1.5 * overlap), Math.floor(Math.cbrt(count))));
  let variance = 0;
  for (let lag = 0; lag <= lags; lag++) {
    let sum = 0;
    for (let t = lag; t < count; t++) sum += (gaps[t]! - centre) * (gaps[t - lag]! - centre);
    variance += ((lag === 0 ? 1 : 2 * (1 - lag / (lags + 1))) * sum) / count;
  }
  if (!(variance > 1e-24)) return null;
  const statistic = centre / Math.sqrt(variance / count);
  return { statistic, pValue: twoSidedTail(statistic) };
}
