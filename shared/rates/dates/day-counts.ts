// The share of a year over which interest accrues between two days.
import { businessDaysBetween } from "./business-days.ts";
import type { CouponCycle } from "./coupon-cycle.ts";
import { DAY_MS, type DayNumber } from "./dates.ts";
import { BUSINESS_DAYS_PER_YEAR, DAYS_PER_YEAR } from "./year-lengths.ts";

export const DAY_COUNTS = [
  "act/act",
  "act/360",
  "act/365",
  "act/365-canada",
  "30/360",
  "30e/360",
  "business/252",
] as const;
export type DayCount = (typeof DAY_COUNTS)[number];

const BANKERS_YEAR = 360;

/** `act/act` is ICMA's, which measures against the coupon periods of `cycle`. */
export function accrualYears(dayCount: DayCount, from: DayNumber, to: DayNumber, cycle: CouponCycle): number {
  switch (dayCount) {
    case "act/act":
      return (cycle.periodsLeft(from) - cycle.periodsLeft(to)) / cycle.frequency;
    case "act/360":
      return (to - from) / BANKERS_YEAR;
    case "act/365":
      return (to - from) / DAYS_PER_YEAR;
    case "act/365-canada":
      return canadianYears(from, to, cycle);
    case "30/360":
    case "30e/360":
      return thirtyDayMonths(from, to, dayCount) / BANKERS_YEAR;
    case "business/252":
      return businessDaysBetween("brazil", from, to) / BUSINESS_DAYS_PER_YEAR;
  }
}

/**
 * Days over 365, one coupon period at a time. A whole period is a whole coupon. On the last days of a period of 184,
 * days/365 would pass the coupon, so they count back from it.
 */
function canadianYears(from: DayNumber, to: DayNumber, cycle: CouponCycle): number {
  let years = 0;
  for (let index = cycle.indexAfter(from); cycle.dateAt(index + 1) < to; index--) {
    const start = cycle.dateAt(index + 1);
    const end = cycle.dateAt(index);
    const days = Math.min(to, end) - Math.max(from, start);
    const daysShort = end - start - days;
    const countsBack = daysShort === 0 || days >= DAYS_PER_YEAR / cycle.frequency;
    years += countsBack ? 1 / cycle.frequency - daysShort / DAYS_PER_YEAR : days / DAYS_PER_YEAR;
  }
  return years;
}

/** ISDA's bond basis keeps a last day of 31, unless the first is the 30th or 31st. The European form never does. */
function thirtyDayMonths(from: DayNumber, to: DayNumber, form: "30/360" | "30e/360"): number {
  const start = new Date(from * DAY_MS);
  const end = new Date(to * DAY_MS);
  const startDay = Math.min(start.getUTCDate(), 30);
  const endDay = form === "30e/360" || startDay === 30 ? Math.min(end.getUTCDate(), 30) : end.getUTCDate();
  const months = 12 * (end.getUTCFullYear() - start.getUTCFullYear()) + end.getUTCMonth() - start.getUTCMonth();
  return 30 * months + endDay - startDay;
}

/** The 29ths of February after `from`, up to and including `to`. */
export function leapDaysBetween(from: DayNumber, to: DayNumber): number {
  let count = 0;
  for (let year = new Date(from * DAY_MS).getUTCFullYear(); Date.UTC(year, 1, 29) <= to * DAY_MS; year++) {
    const candidate = new Date(Date.UTC(year, 1, 29));
    if (candidate.getUTCMonth() === 1 && candidate.getTime() > from * DAY_MS) count++;
  }
  return count;
}
