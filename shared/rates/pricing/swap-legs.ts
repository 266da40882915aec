// A swap that receives the fixed rate, per unit of notional. One curve discounts and projects.
import { total } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { Percent } from "../curves/units.ts";
import { curveTime, type DayNumber } from "../dates/dates.ts";
import type { Flow } from "../instruments/cash-flows.ts";
import type { SwapPeriod, SwapSchedule } from "../instruments/swap.ts";
import { type Discount, type Leg, legOfFlows, valueOfLegs } from "./legs.ts";
import { growthBetween, type ShortRates } from "./short-rates.ts";

export interface Swap extends SwapSchedule {
  readonly rate: Percent;
  /** The floating rate of the period that starts on this day. */
  readonly fixing: { readonly start: DayNumber; readonly rate: Percent } | null;
}

const fixedCoupon = ({ rate }: Swap, { accrual }: SwapPeriod) => (rate / 100) * accrual;

/** What 1 grows to over a floating period that has a fixing. */
function fixedGrowth({ fixing }: Swap, period: SwapPeriod): number | undefined {
  return fixing?.start === period.start ? 1 + (fixing.rate / 100) * period.accrual : undefined;
}

/** The floating payments, with the notional at their end, are worth as much as this one amount. */
function floatingNote(swap: Swap, period: SwapPeriod, today: DayNumber, shortRates: ShortRates): Flow {
  if (period.start > today) return { tenor: curveTime(today, period.start), amount: 1 };
  const growth = fixedGrowth(swap, period);
  if (growth !== undefined) return { tenor: curveTime(today, period.end), amount: growth };
  return { tenor: 0, amount: growthBetween(shortRates, period.start, today) };
}

/** Long a fixed-rate bond, and short a floating-rate note. It is empty once the swap has ended. */
export function swapLeg(swap: Swap, today: DayNumber, shortRates: ShortRates): Leg {
  const running = swap.floating.find(({ end }) => end > today);
  if (!running) return legOfFlows([]);
  const coupons = swap.fixed
    .filter(({ end }) => end > today)
    .map((period) => ({ tenor: curveTime(today, period.end), amount: fixedCoupon(swap, period) }));
  const notional = { tenor: lastOf(coupons).tenor, amount: 1 };
  const note = floatingNote(swap, running, today, shortRates);
  return legOfFlows([...coupons, notional, { ...note, amount: -note.amount }]);
}

/** The fixed payments less the floating ones, after one day and up to another. */
export function swapPaidBetween(swap: Swap, from: DayNumber, to: DayNumber, shortRates: ShortRates): number {
  const isPaid = ({ end }: SwapPeriod) => end > from && end <= to;
  const fixed = swap.fixed.filter(isPaid).map((period) => fixedCoupon(swap, period));
  const floating = swap.floating
    .filter(isPaid)
    .map((period) => (fixedGrowth(swap, period) ?? growthBetween(shortRates, period.start, period.end)) - 1);
  return total(fixed) - total(floating);
}

/** What a fixed rate of 100% is worth, in the periods that have not ended. */
export function annuityOf({ fixed }: SwapSchedule, today: DayNumber, discount: Discount): number {
  const accruals = fixed
    .filter(({ end }) => end > today)
    .map(({ end, accrual }) => ({ tenor: curveTime(today, end), amount: accrual }));
  return valueOfLegs([legOfFlows(accruals)], discount);
}

/** The fixed rate at which a swap that has not started before today is worth nothing. */
export function parSwapRate(schedule: SwapSchedule, today: DayNumber, discount: Discount): Percent {
  const { fixed } = schedule;
  const discountTo = (day: DayNumber) => discount(curveTime(today, day));
  const annuity = annuityOf(schedule, today, discount);
  return (100 * (discountTo(firstOf(fixed).start) - discountTo(lastOf(fixed).end))) / annuity;
}
