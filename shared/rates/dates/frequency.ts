import { median } from "../../math/statistics.ts";
import { dayNumber, type IsoDate } from "./dates.ts";
import { BUSINESS_DAYS_PER_YEAR, MONTHS_PER_YEAR, WEEKS_PER_YEAR } from "./year-lengths.ts";

const RECENT_DAYS = 60;

/** Whether these days are daily (252), weekly (52) or monthly (12), by the median gap between the recent ones. */
export function periodsPerYear(days: readonly { readonly date: IsoDate }[]): number {
  const numbers = days.slice(-RECENT_DAYS).map(({ date }) => dayNumber(date));
  const gaps = numbers.slice(1).map((day, i) => day - numbers[i]!);
  const usualGap = gaps.length > 0 ? median(gaps) : 1;
  if (usualGap > 20) return MONTHS_PER_YEAR;
  if (usualGap > 5) return WEEKS_PER_YEAR;
  return BUSINESS_DAYS_PER_YEAR;
}
