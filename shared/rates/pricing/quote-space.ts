// A curve in the terms of its quotes: par rates where it is quoted with coupons, and else its zero rates.
// A bootstrap shifts every longer zero rate when one quote is missing. The other quotes themselves stay as they are.

import { filled } from "../../math/autodiff/matrix.ts";
import { couponFlows, parRate, toZeroCurve } from "../curves/bootstrap.ts";
import {
  CONTINUOUS_ZERO,
  type Convention,
  couponFrequencyOf,
  type ForwardShape,
  forwardShapeOf,
} from "../curves/convention.ts";
import type { CurvePoints, ZeroCurve } from "../curves/curve.ts";
import type { Percent, Years } from "../curves/units.ts";
import { DiscountCurve, type TermStructure } from "./discount-curve.ts";

/** At a tenor of 0 the par rate's limit is the short rate. */
export function parRateOn(curve: TermStructure, tenor: Years, frequency: number): Percent {
  return tenor === 0 ? curve.zeroRate(0) : parRate((date) => curve.discountFactor(date), tenor, frequency);
}

/** The coupons a year, if the zero rates give the quotes back. A cubic bootstrap's do not: it keeps too few of them. */
function recoverableFrequency({ quotedAs }: ZeroCurve): number | undefined {
  return quotedAs?.interpolation === "cubic" ? undefined : couponFrequencyOf(quotedAs);
}

/** One for each of the curve's tenors. */
export function quotedRates(zero: ZeroCurve): readonly Percent[] {
  const frequency = recoverableFrequency(zero);
  if (frequency === undefined) return zero.rates;
  const curve = new DiscountCurve(zero);
  return zero.tenors.map((tenor) => parRateOn(curve, tenor, frequency));
}

/** The inverse of `quotedRates`: the day of `like`, had it been quoted at these rates. */
export function requoted(like: ZeroCurve, { tenors, rates }: CurvePoints): ZeroCurve {
  if (!like.quotedAs || recoverableFrequency(like) === undefined) return { ...like, tenors, rates };
  return { ...like, ...toZeroCurve({ date: like.date, tenors, rates, convention: like.quotedAs }) };
}

/** The same quotes, bootstrapped with forwards of this shape. */
export function withForwardShape(zero: ZeroCurve, shape: ForwardShape): ZeroCurve {
  if (shape === forwardShapeOf(zero.quotedAs)) return zero;
  const frequency = recoverableFrequency(zero);
  const smoothZero: Convention =
    shape === "monotone-convex" ? { ...CONTINUOUS_ZERO, interpolation: shape } : CONTINUOUS_ZERO;
  const quotedAs: Convention = frequency === undefined ? smoothZero : { quote: "par", frequency, interpolation: shape };
  return requoted({ ...zero, quotedAs }, { tenors: zero.tenors, rates: quotedRates(zero) });
}

/**
 * ∂zero/∂quote, a row for each zero rate, with flat forwards. It is lower triangular. A par bond stays at par, so
 * annuity·∂quote = Σ PV·∂(τ·y) over its flows, which is solved for its own zero rate.
 */
export function zeroSensitivities(zero: ZeroCurve): number[][] {
  const { kind, date, tenors, rates } = zero;
  const frequency = recoverableFrequency(zero);
  const curve = new DiscountCurve({ kind, date, tenors, rates });
  const rows: number[][] = [];
  for (const [k, tenor] of tenors.entries()) {
    const row = filled(tenors.length, 0);
    rows.push(row);
    row[k] = 1;
    if (frequency === undefined || tenor === 0) continue;

    const { annuity, exposure } = parBond(curve, tenor, frequency);
    row[k] = annuity / exposure[k]!;
    for (let shorter = 0; shorter < k; shorter++) {
      const weight = exposure[shorter]! / exposure[k]!;
      for (let j = 0; j <= shorter; j++) row[j]! -= weight * rows[shorter]![j]!;
    }
  }
  return rows;
}

const QUOTE_BUMP: Percent = 1e-5;

/** ∂zero/∂quote with the curve's own forwards. Smooth ones tie each zero rate to longer quotes too. */
export function quoteJacobian(zero: ZeroCurve): number[][] {
  const hasSmoothBootstrap = forwardShapeOf(zero.quotedAs) === "monotone-convex" && recoverableFrequency(zero);
  if (!hasSmoothBootstrap) return zeroSensitivities(zero);
  const { tenors } = zero;
  const quotes = quotedRates(zero);
  const bumped = quotes.map((quote, k) => requoted(zero, { tenors, rates: quotes.with(k, quote + QUOTE_BUMP) }));
  return zero.rates.map((rate, i) => bumped.map(({ rates }) => (rates[i]! - rate) / QUOTE_BUMP));
}

function parBond(curve: DiscountCurve, maturity: Years, frequency: number) {
  const coupons = couponFlows(maturity, frequency).map(({ date, accrual }) => ({
    date,
    value: accrual * curve.discountFactor(date),
  }));
  const annuity = coupons.reduce((sum, { value }) => sum + value, 0);
  const principal = curve.discountFactor(maturity);
  const coupon = (1 - principal) / annuity;

  const exposure = filled(curve.keyTenors.length, 0);
  curve.addExposure(exposure, maturity, principal);
  for (const { date, value } of coupons) curve.addExposure(exposure, date, coupon * value);
  return { annuity, exposure };
}
