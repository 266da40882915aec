import { median } from "../../math/statistics.ts";
import { daysBetween, type IsoDate } from "../dates/dates.ts";
import type { DatedRates, ZeroCurve } from "./curve.ts";
import type { Percent, Years } from "./units.ts";

/** Linear between the tenors, and flat beyond them. */
export function interpolate({ tenors, rates }: Pick<DatedRates, "tenors" | "rates">, tenor: Years): Percent {
  const next = tenors.findIndex((known) => known >= tenor);
  if (next <= 0) return rates.at(next)!;
  const share = (tenor - tenors[next - 1]!) / (tenors[next]! - tenors[next - 1]!);
  return rates[next - 1]! + share * (rates[next]! - rates[next - 1]!);
}

/** 252, 52 or 12, by the usual distance between the dates. */
export function periodsPerYear(days: readonly { readonly date: IsoDate }[]): number {
  const recent = days.slice(-60);
  const gaps = recent.slice(1).map(({ date }, i) => daysBetween(recent[i]!.date, date));
  const gap = gaps.length > 0 ? median(gaps) : 1;
  if (gap > 20) return 12;
  return gap > 5 ? 52 : 252;
}

/**
 * ρ(τ) = (−τ·y(τ) + (τ + δ)·y⁻(τ + δ) − δ·y⁻(shortest)) / τ: a zero-coupon bond's excess return over one period δ,
 * per year of maturity (Quaedvlieg and Schotman 2016).
 */
export function excessReturn(before: Pick<ZeroCurve, "tenors" | "rates">, tenor: Years, rate: Percent, period: Years) {
  return (-tenor * rate + (tenor + period) * interpolate(before, tenor + period) - period * before.rates[0]!) / tenor;
}
