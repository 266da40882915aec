import type { Percent } from "../curves/units.ts";
import { type IsoDate, monthNumber } from "../dates/dates.ts";

const NOTIONAL_COUPON: Percent = 6;
/** The 2, 3 and 5-year contracts take notes with at most 5¼ years to run, and the others none with under 6½. */
const LONGEST_MONTHLY_TERM = 72;

/**
 * CME's factor for a Treasury: its clean price per 1 at a yield of 6%, on the first day of the delivery month. The term
 * is cut to whole months for the three shortest contracts, and to whole quarters for the others.
 */
export function cmeConversionFactor(coupon: Percent, maturity: IsoDate, delivery: IsoDate): number {
  const wholeMonths = monthNumber(maturity) - monthNumber(delivery);
  const months = wholeMonths <= LONGEST_MONTHLY_TERM ? wholeMonths : wholeMonths - (wholeMonths % 3);

  const payment = coupon / 200;
  const rate = NOTIONAL_COUPON / 200;
  const laterPeriods = Math.floor(months / 6);
  const firstPeriod = (months % 6) / 6;
  const discount = (1 + rate) ** -laterPeriods;
  const atNextCoupon = payment + (payment * (1 - discount)) / rate + discount;
  const cleanPrice = atNextCoupon * (1 + rate) ** -firstPeriod - payment * (1 - firstPeriod);
  return Number(cleanPrice.toFixed(4));
}
