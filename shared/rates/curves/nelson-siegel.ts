import { floats } from "../../math/floats.ts";
import type { Percent, Years } from "./units.ts";

/** Diebold and Li (2006): 0.0609 a month. */
export const USUAL_DECAY = 0.7308;

/**
 * b(τ; λ) = (1, s, s − e^(−λτ)) with s = (1 − e^(−λτ)) / (λτ). A second decay adds Svensson's second curvature.
 * Decays are per year.
 */
export function loadings(tenor: Years, decays: readonly number[]): number[] {
  if (decays.length === 0) return [1];
  const row = floats(2 + decays.length);
  writeLoadings(row, tenor, decays);
  return row;
}

/** The same, into the start of a row. */
export function writeLoadings(row: number[], tenor: Years, decays: readonly number[]): void {
  row[0] = 1;
  for (let i = 0; i < decays.length; i++) {
    const x = decays[i]! * tenor;
    const slope = x === 0 ? 1 : -Math.expm1(-x) / x;
    if (i === 0) row[1] = slope;
    row[2 + i] = slope - Math.exp(-x);
  }
}

/** y(τ) = b(τ; λ) · factors, where the factors are level, slope and one curvature for each decay. */
export function nelsonSiegel(tenor: Years, factors: readonly number[], decays: readonly number[]): Percent {
  return loadings(tenor, decays).reduce((rate, loading, i) => rate + loading * factors[i]!, 0);
}
