// Cash flows revalued in full under shifts of the zero curve.
import { total } from "../../math/statistics.ts";
import type { BasisPoints, Years } from "../curves/units.ts";
import type { DiscountedFlow } from "../pricing/valuation.ts";

/** Changes in value, in the book's currency. */
export interface StressResults {
  /** All zero rates rise by 400 bp. */
  up400: number;
  /** All zero rates fall by 400 bp. */
  down400: number;
  /** The Basel steepener: −65 bp at the short end, +90 bp at the long end. */
  steepening: number;
  /** The Basel flattener: +80 bp at the short end, −60 bp at the long end. */
  flattening: number;
}

/** How far the continuous zero rate of each tenor moves. */
export type Shift = (tenor: Years) => BasisPoints;

// The Basel Committee's (2016) shapes, with short and long shocks of 100 bp.
const shortShare = (tenor: Years) => Math.exp(-tenor / 4);
const steepener = (tenor: Years): BasisPoints => -65 * shortShare(tenor) + 90 * (1 - shortShare(tenor));
const flattener = (tenor: Years): BasisPoints => 80 * shortShare(tenor) - 60 * (1 - shortShare(tenor));

export const STRESS_SHIFTS = {
  up400: () => 400,
  down400: () => -400,
  steepening: steepener,
  flattening: flattener,
} satisfies Record<keyof StressResults, Shift>;

export function stressTest(flows: readonly DiscountedFlow[]): StressResults {
  const changeUnder = (shift: Shift) =>
    total(flows.map(({ tenor, presentValue }) => presentValue * Math.expm1((-shift(tenor) * tenor) / 1e4)));
  return {
    up400: changeUnder(STRESS_SHIFTS.up400),
    down400: changeUnder(STRESS_SHIFTS.down400),
    steepening: changeUnder(STRESS_SHIFTS.steepening),
    flattening: changeUnder(STRESS_SHIFTS.flattening),
  };
}
