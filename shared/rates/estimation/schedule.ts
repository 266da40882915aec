// When refits happen. Only the dates of the observations decide it, never the clock.
import { addDays, addMonths, daysBetween, type IsoDate, nextWeekday } from "../dates/dates.ts";
import type { Cadence, RefitSettings } from "./settings.ts";

const MONTHS = { month: 1, quarter: 3, year: 12 } as const;

/** The day that closes the period of `date`: the first refit day on or after it. */
export function periodEnd(date: IsoDate, { every, day }: Pick<RefitSettings, "every" | "day">): IsoDate {
  const weekEnd = nextWeekday(date, day);
  if (every === "week") return weekEnd;
  const month = Number(weekEnd.slice(5, 7)) - 1;
  const nextPeriod = addMonths(`${weekEnd.slice(0, 8)}01`, MONTHS[every] - (month % MONTHS[every]));
  return nextWeekday(addDays(nextPeriod, -7), day);
}

/** A weekly or monthly curve would wait years for its 250th observation, so two years of them are enough. */
export function isEnoughHistory(count: number, first: IsoDate, last: IsoDate, settings: RefitSettings): boolean {
  return count >= Math.min(settings.minimum, settings.window) || (count >= 60 && daysBetween(first, last) >= 728);
}

/** Fresh starts are tried in the first refit of each period of the search's own calendar. */
export function isSearchDue(asOf: IsoDate, refitBefore: IsoDate | null, { searchEvery, day }: RefitSettings): boolean {
  if (refitBefore === null) return true;
  if (searchEvery === "never") return false;
  const calendar: { every: Cadence; day: RefitSettings["day"] } = { every: searchEvery, day };
  return periodEnd(asOf, calendar) !== periodEnd(refitBefore, calendar);
}

/** The refits that these usable days make due: one for each finished period that added an observation. */
export function dueRefits(dates: readonly IsoDate[], settings: RefitSettings): IsoDate[] {
  const due: IsoDate[] = [];
  let asOf = "";
  for (const [i, date] of dates.entries()) {
    if (date > asOf) asOf = periodEnd(date, settings);
    const closes = date === asOf || (dates[i + 1] ?? "") > asOf;
    if (closes && isEnoughHistory(i + 1, dates[0]!, date, settings)) due.push(asOf);
  }
  return due;
}
