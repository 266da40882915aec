// What a table offers for deciding what its numbers mean.

import type { DatedRates } from "../../rates/curves/curve.ts";
import type { Profile } from "./profiles.ts";

export interface Evidence {
  readonly name: string;
  readonly profile: Profile | undefined;
  /** The headings, and the first rates as they were written. */
  readonly text: string;
  readonly hasPercentSigns: boolean;
  /** In date order, in the file's own unit. */
  readonly days: readonly DatedRates[];
}

/** Rates in percent are mostly quoted to three decimals at most. Fractions and discount factors need more. */
export function hasOverThreeDecimals(value: number): boolean {
  return Math.abs(value * 1000 - Math.round(value * 1000)) > 1e-6;
}
