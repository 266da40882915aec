// gas-curve's score-driven variance, for one series: what today's positions would have gained on each past day.
// To standardise the moves by the curve's whole covariance instead would overstate the risk, and halve the breaches.
import { mean } from "../../math/statistics.ts";
import { STANDARD_GAS_CURVE } from "../models/families/gas-curve/model.ts";

/** So many of the oldest gains only start the variance. */
export const WARM_UP_MOVES = 15;

/** The standard deviation that was expected of each gain, and then that of the next. None is below `least`. */
export function expectedDeviations(gains: readonly number[], least: number): number[] {
  const { slow: slowGain, fast: fastGain, share, gain: scaleGain, fade, nu } = STANDARD_GAS_CURVE;
  let slow = mean(gains.slice(0, WARM_UP_MOVES).map((gain) => gain ** 2));
  let fast = slow;
  let logScale = 0;
  const varianceNow = () => Math.exp(logScale) * (slow + share * (fast - slow) + least ** 2);

  const deviations: number[] = [];
  for (const gain of gains) {
    const variance = varianceNow();
    deviations.push(Math.sqrt(variance));
    // A day that repeats the last one says nothing of volatility.
    if (gain === 0) continue;
    const square = gain * gain;
    const weighted = (square * (nu + 1)) / (nu - 2 + square / variance);
    slow += slowGain * (weighted - slow);
    fast += fastGain * (weighted - fast);
    logScale = (1 - fade) * logScale + scaleGain * (weighted / variance - 1);
  }
  deviations.push(Math.sqrt(varianceNow()));
  return deviations;
}
