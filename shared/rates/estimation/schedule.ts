// When refits happen. Only the dates of the observations decide it, never the clock.

import { firstOf } from "../../util/collections.ts";
import { addDays, addMonths, daysBetween, type IsoDate, nextWeekday } from "../dates/dates.ts";
import type { RefitSettings } from "./settings.ts";

const MONTHS = { month: 1, quarter: 3, year: 12 } as const;

/** A weekly or monthly curve would wait years for its 250th observation, so this many over 104 weeks are enough. */
const LEAST_SPARSE_COUNT = 60;
const LEAST_SPARSE_SPAN_DAYS = 104 * 7;

/** The day that closes the period of `date`: the first refit day on or after it. */
export function periodEnd(date: IsoDate, { every, day }: Pick<RefitSettings, "every" | "day">): IsoDate {
  const weekEnd = nextWeekday(date, day);
  if (every === "week") return weekEnd;

  // A longer period closes on its last refit day, which lies in the week before the next period begins.
  const monthStart = `${weekEnd.slice(0, 8)}01`;
  const monthsIntoYear = Number(weekEnd.slice(5, 7)) - 1;
  const monthsLeft = MONTHS[every] - (monthsIntoYear % MONTHS[every]);
  const nextPeriod = addMonths(monthStart, monthsLeft);
  return nextWeekday(addDays(nextPeriod, -7), day);
}

/** Whether `count` observations, from `first` to `last`, are enough for the first fit. */
export function isEnoughHistory(count: number, first: IsoDate, last: IsoDate, settings: RefitSettings): boolean {
  if (count >= Math.min(settings.minimum, settings.window)) return true;
  return count >= LEAST_SPARSE_COUNT && daysBetween(first, last) >= LEAST_SPARSE_SPAN_DAYS;
}

/** Fresh starts are tried in the first refit of each period of the search's own calendar. */
export function isSearchDue(asOf: IsoDate, refitBefore: IsoDate | null, { searchEvery, day }: RefitSettings): boolean {
  if (refitBefore === null) return true;
  if (searchEvery === "never") return false;
  const calendar = { every: searchEvery, day };
  return periodEnd(asOf, calendar) !== periodEnd(refitBefore, calendar);
}

/** The refits that these usable days make due: one for each finished period that added an observation. */
export function dueRefits(dates: readonly IsoDate[], settings: RefitSettings): IsoDate[] {
  const due: IsoDate[] = [];
  let asOf: IsoDate | undefined;
  for (const [i, date] of dates.entries()) {
    if (asOf === undefined || date > asOf) asOf = periodEnd(date, settings);
    const next = dates[i + 1];
    const closesPeriod = date === asOf || (next !== undefined && next > asOf);
    if (closesPeriod && isEnoughHistory(i + 1, firstOf(dates), date, settings)) due.push(asOf);
  }
  return due;
}
