import type { CurvePoints } from "./curve.ts";
import { interpolate } from "./interpolation.ts";
import type { Percent, Years } from "./units.ts";

/**
 * A zero-coupon bond's return over one period δ in excess of the short rate, per year of maturity (Quaedvlieg and
 * Schotman 2016). With y today's zero rates and y⁻ those of the period before:
 *
 *   ρ(τ) = (−τ·y(τ) + (τ + δ)·y⁻(τ + δ) − δ·y⁻(shortest)) / τ
 */
export function excessReturn(before: CurvePoints, tenor: Years, rate: Percent, period: Years): Percent {
  const tenorBefore = tenor + period;
  const logReturn = -tenor * rate + tenorBefore * interpolate(before, tenorBefore);
  const funding = period * before.rates[0]!;
  return (logReturn - funding) / tenor;
}
