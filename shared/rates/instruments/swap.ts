// The periods of a fixed-for-floating swap.
import { InputError } from "../../util/errors.ts";
import { modifiedFollowing, shiftBusinessDays } from "../dates/business-days.ts";
import { CouponCycle } from "../dates/coupon-cycle.ts";
import { addMonths, type DayNumber, dayNumber, fromDayNumber, type IsoDate } from "../dates/dates.ts";
import { accrualYears, type DayCount } from "../dates/day-counts.ts";
import type { MarketName } from "../dates/markets.ts";
import { MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import type { MarketDefaults } from "./bond.ts";
import { BOND_MARKETS } from "./market-conventions.ts";
import type { SwapSpec } from "./security-spec.ts";

/** It accrues between business days, and is paid at its end. */
export interface SwapPeriod {
  readonly start: DayNumber;
  readonly end: DayNumber;
  /** In years, by its leg's day count. */
  readonly accrual: number;
}

export interface SwapSchedule {
  readonly fixed: readonly SwapPeriod[];
  readonly floating: readonly SwapPeriod[];
}

/** A swap that states no start was traded on `tradeDate`. Throws an InputError for dates that make no schedule. */
export function swapScheduleOf(spec: SwapSpec, defaults: MarketDefaults, tradeDate: IsoDate): SwapSchedule {
  const { calendar, swap: usual } = BOND_MARKETS[spec.market ?? defaults.market];
  const start = spec.start ?? fromDayNumber(shiftBusinessDays(calendar, dayNumber(tradeDate), usual.settlementDays));
  const maturity = spec.maturity ?? addMonths(start, Math.round(MONTHS_PER_YEAR * (spec.tenor ?? 0)));
  const frequency = spec.frequency ?? usual.frequency;

  const periodsAt = (perYear: number, dayCount: DayCount) =>
    periodsOf(new CouponCycle(maturity, perYear, false), dayNumber(start), calendar, dayCount);
  const fixed = periodsAt(frequency, spec.dayCount ?? usual.dayCount);
  if (fixed.length === 0) throw new InputError(`it does not mature after its start, ${start}`);
  return { fixed, floating: periodsAt(spec.floatingFrequency ?? frequency, usual.dayCount) };
}

/** Dates run back from the maturity, so an odd period is a short first one. */
function periodsOf(cycle: CouponCycle, from: DayNumber, calendar: MarketName, dayCount: DayCount): SwapPeriod[] {
  const periods: SwapPeriod[] = [];
  let start = modifiedFollowing(calendar, from);
  for (let index = cycle.indexAfter(from); index >= 0; index--) {
    const end = modifiedFollowing(calendar, cycle.dateAt(index));
    if (end <= start) continue;
    const isStub = start > modifiedFollowing(calendar, cycle.dateAt(index + 1));
    const share = isStub ? stubShare(start, end, cycle, calendar) : 1;
    const accrual = dayCount === "act/act" ? share / cycle.frequency : accrualYears(dayCount, start, end, cycle);
    periods.push({ start, end, accrual });
    start = end;
  }
  return periods;
}

/** Of a regular period with the same end. ICMA counts such a period as one coupon, wherever holidays have moved it. */
function stubShare(start: DayNumber, end: DayNumber, { frequency }: CouponCycle, calendar: MarketName): number {
  const periodBefore = new CouponCycle(fromDayNumber(end), frequency, false).dateAt(1);
  return (end - start) / (end - modifiedFollowing(calendar, periodBefore));
}
