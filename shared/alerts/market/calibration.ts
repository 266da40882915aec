// Turns "alerts a year" into a threshold, from the curve's own past alone.
import type { Years } from "../../rates/curves/units.ts";

/** A calm market must not talk the threshold down until ordinary days alert. */
const LEAST_CALIBRATION = 0.9;

/**
 * The factor on a rule's starting threshold. Each alert raises it by `step` and time lowers it, so it comes to rest
 * where alerts arrive `perYear` times a year (Robbins and Monro 1951).
 */
export function recalibrate(
  calibration: number,
  { fired, perYear, years, step }: { fired: boolean; perYear: number; years: Years; step: number },
): number {
  return Math.max(LEAST_CALIBRATION, calibration * Math.exp(step * (Number(fired) - perYear * years)));
}
