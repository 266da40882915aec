import { loadings } from "../curves/nelson-siegel.ts";
import type { DiscountedFlow } from "../pricing/valuation.ts";

/** Σ PV·τ·b(τ) / divisor: the loss per unit rise of Nelson and Siegel's level, slope and curvature. */
export function factorDurations(flows: readonly DiscountedFlow[], decay: number, divisor: number): number[] {
  const durations = [0, 0, 0];
  for (const { tenor, presentValue } of flows) {
    for (const [k, loading] of loadings(tenor, [decay]).entries()) {
      durations[k]! += (presentValue * tenor * loading) / divisor;
    }
  }
  return durations;
}
