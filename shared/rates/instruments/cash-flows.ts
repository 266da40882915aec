// What a contract pays, per unit of notional.
import { couponFlows } from "../curves/bootstrap.ts";
import type { Percent, Years } from "../curves/units.ts";

/** An amount that is paid `tenor` years from the day of valuation. */
export interface Flow {
  readonly tenor: Years;
  readonly amount: number;
}

export const zeroCouponFlows = (maturity: Years): Flow[] => [{ tenor: maturity, amount: 1 }];

/** The coupons, `frequency` a year, and then the principal. */
export function fixedCouponFlows(maturity: Years, frequency: number, couponRate: Percent): Flow[] {
  const coupon = couponRate / 100;
  const coupons = couponFlows(maturity, frequency).map(({ date, accrual }) => ({
    tenor: date,
    amount: coupon * accrual,
  }));
  return [...coupons, { tenor: maturity, amount: 1 }];
}

/** Far less than a day, and more than rounding leaves of one. */
const SAME_DAY: Years = 1e-9;

/** The flows that are left after so much time, and the sum of those that were paid in it. */
export function agedFlows(flows: readonly Flow[], years: Years): { left: Flow[]; paid: number } {
  const left: Flow[] = [];
  let paid = 0;
  for (const { tenor, amount } of flows) {
    if (tenor - years > SAME_DAY) left.push({ tenor: tenor - years, amount });
    else paid += amount;
  }
  return { left, paid };
}
