// What a fixed-rate bond, a bill or a strip pays, per 100 of face.
import { InputError } from "../../util/errors.ts";
import type { Percent } from "../curves/units.ts";
import { following, shiftBusinessDays } from "../dates/business-days.ts";
import { CouponCycle } from "../dates/coupon-cycle.ts";
import { type DayNumber, dayNumber } from "../dates/dates.ts";
import { accrualYears, type DayCount } from "../dates/day-counts.ts";
import type { MarketName } from "../dates/markets.ts";
import { BOND_MARKETS, type BondMarket, type YieldFormula } from "./market-conventions.ts";
import type { Payments } from "./payments.ts";
import type { BondSpec } from "./security-spec.ts";

export const PAR = 100;

/** What the holdings as a whole say, for a position that does not. */
export interface MarketDefaults {
  readonly market: BondMarket;
  readonly settlementDays?: number | undefined;
}

export interface Bond {
  readonly isBill: boolean;
  readonly market: BondMarket;
  readonly calendar: MarketName;
  readonly coupon: Percent;
  readonly cycle: CouponCycle;
  /** Null where the issue date is not known. Every period is then a regular one. */
  readonly firstPeriod: { readonly start: DayNumber; readonly index: number } | null;
  readonly dayCount: DayCount;
  /** Under its market's own day count, a regular coupon is the yearly one over the frequency. */
  readonly hasEqualCoupons: boolean;
  readonly settlementDays: number;
  readonly exDividendDays: number;
  readonly yieldFormula: YieldFormula;
}

/** Throws an InputError for dates that make no schedule. */
export function bondOf(spec: Omit<BondSpec, "id" | "face">, defaults: MarketDefaults): Bond {
  const market = spec.market ?? defaults.market;
  const { calendar, bond: usual } = BOND_MARKETS[market];
  const cycle = new CouponCycle(spec.maturity, spec.frequency ?? usual.frequency, spec.endOfMonth ?? usual.endOfMonth);
  const dayCount = spec.dayCount ?? usual.dayCount;
  if (spec.type !== "bond" && spec.coupon !== 0) throw new InputError(`a ${spec.type} has no coupon`);
  return {
    isBill: spec.type === "bill",
    market,
    calendar,
    coupon: spec.coupon,
    cycle,
    firstPeriod: spec.coupon === 0 ? null : firstPeriodOf(spec, cycle),
    dayCount,
    hasEqualCoupons: dayCount === usual.dayCount,
    settlementDays: spec.settlementDays ?? defaults.settlementDays ?? usual.settlementDays,
    exDividendDays: spec.exDividendDays ?? usual.exDividendDays,
    yieldFormula: spec.yieldFormula ?? usual.yieldFormula,
  };
}

function firstPeriodOf(
  { issueDate, firstCoupon, maturity }: Pick<BondSpec, "issueDate" | "firstCoupon" | "maturity">,
  cycle: CouponCycle,
): Bond["firstPeriod"] {
  if (issueDate && issueDate >= maturity) throw new InputError("its issue date is not before its maturity");
  if (!firstCoupon) {
    return issueDate ? { start: dayNumber(issueDate), index: cycle.indexAfter(dayNumber(issueDate)) } : null;
  }

  if (firstCoupon > maturity || !cycle.includes(dayNumber(firstCoupon))) {
    throw new InputError("its first coupon is not a whole number of periods before its maturity");
  }
  if (issueDate && issueDate >= firstCoupon) throw new InputError("its issue date is not before its first coupon");
  const index = cycle.indexAfter(dayNumber(firstCoupon) - 1);
  return { start: issueDate ? dayNumber(issueDate) : cycle.dateAt(index + 1), index };
}

export function settlementOf({ calendar, settlementDays }: Bond, today: DayNumber): DayNumber {
  return shiftBusinessDays(calendar, today, settlementDays);
}

/** The cycle's index of the first coupon after a day. */
export function nextCouponIndex({ cycle, firstPeriod }: Bond, day: DayNumber): number {
  return Math.min(cycle.indexAfter(day), firstPeriod?.index ?? Number.POSITIVE_INFINITY);
}

export function accrualStart({ cycle, firstPeriod }: Bond, index: number): DayNumber {
  return firstPeriod?.index === index ? firstPeriod.start : cycle.dateAt(index + 1);
}

export function couponAt(bond: Bond, index: number): number {
  const { coupon, cycle, firstPeriod } = bond;
  const isRegular = firstPeriod?.index !== index || firstPeriod.start === cycle.dateAt(index + 1);
  if (isRegular && bond.hasEqualCoupons) return coupon / cycle.frequency;
  return coupon * accrualYears(bond.dayCount, accrualStart(bond, index), cycle.dateAt(index), cycle);
}

/** The first day of settlement without the coupon of this date: the business day after the ex-dividend date. */
export function exDayOf({ calendar, exDividendDays }: Bond, couponDate: DayNumber): DayNumber {
  return exDividendDays === 0 ? couponDate : shiftBusinessDays(calendar, couponDate, 1 - exDividendDays);
}

/** Those that fall due after a day. Each is paid on the following business day. */
export function bondPayments(bond: Bond, after: DayNumber): Payments {
  const { calendar, cycle } = bond;
  const days: DayNumber[] = [];
  const exDays: DayNumber[] = [];
  const amounts: number[] = [];
  const firstIndex = bond.coupon === 0 ? -1 : nextCouponIndex(bond, after);
  for (let index = firstIndex; index >= 0; index--) {
    const date = cycle.dateAt(index);
    days.push(following(calendar, date));
    exDays.push(exDayOf(bond, date));
    amounts.push(couponAt(bond, index));
  }
  if (cycle.maturity > after) {
    days.push(following(calendar, cycle.maturity));
    exDays.push(cycle.maturity);
    amounts.push(PAR);
  }
  return { days, exDays, amounts };
}

/** Negative while the bond is ex-dividend: the seller keeps the coupon, and owes the buyer its last days. */
export function accruedInterest(bond: Bond, settlement: DayNumber): number {
  const { coupon, cycle, dayCount } = bond;
  const index = nextCouponIndex(bond, settlement);
  const start = accrualStart(bond, index);
  if (coupon === 0 || index < 0 || settlement <= start) return 0;

  const end = cycle.dateAt(index);
  if (settlement >= exDayOf(bond, end)) return -coupon * accrualYears(dayCount, settlement, end, cycle);
  return coupon * accrualYears(dayCount, start, settlement, cycle);
}
