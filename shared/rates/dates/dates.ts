import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "./year-lengths.ts";

/** `YYYY-MM-DD`. Such dates sort as text, and no time zone applies to them. */
export type IsoDate = string & { readonly format?: "YYYY-MM-DD" };

export const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export const DAY_MS = 86_400_000;

/** Days since 1970-01-01. Schedules hold many dates, and keep them in this form. */
export type DayNumber = number & { readonly unit?: "day" };

export const dayNumber = (date: IsoDate): DayNumber => Date.parse(date) / DAY_MS;
export const fromDayNumber = (day: DayNumber): IsoDate => dateOf(new Date(day * DAY_MS));

/** The UTC date of an instant. */
export function dateOf(instant: Date): IsoDate {
  const year = instant.getUTCFullYear();
  // `toISOString` is several times slower, and is left for the years that it writes otherwise, and for invalid dates.
  if (year >= 1000 && year <= 9999) return dateIn(year, instant.getUTCMonth() + 1, instant.getUTCDate());
  return instant.toISOString().slice(0, 10);
}

export const addDays = (date: IsoDate, days: number): IsoDate => fromDayNumber(dayNumber(date) + days);
export const daysBetween = (from: IsoDate, to: IsoDate): number => dayNumber(to) - dayNumber(from);

/** The days over 365.25. A curve and a book count the time to a payment in this way. */
export const curveTime = (from: DayNumber, to: DayNumber): number => (to - from) / MEAN_DAYS_PER_YEAR;
export const yearsBetween = (from: IsoDate, to: IsoDate): number => curveTime(dayNumber(from), dayNumber(to));

export const yearOf = (date: IsoDate): number => Number(date.slice(0, 4));
/** `YYYY-MM`. */
export const monthOf = (date: IsoDate): string => date.slice(0, 7);
/** Months since January of the year 0. */
export const monthNumber = (date: IsoDate): number => MONTHS_PER_YEAR * yearOf(date) + Number(date.slice(5, 7)) - 1;
export const dayOfMonth = (date: IsoDate): number => Number(date.slice(8));
export const weekdayOf = (date: IsoDate): Weekday => WEEKDAYS[new Date(date).getUTCDay()]!;
export const isWeekend = (date: IsoDate): boolean => ["saturday", "sunday"].includes(weekdayOf(date));

const twoDigits = (count: number) => (count < 10 ? `0${count}` : count);

/** January is month 1. */
export const dateIn = (year: number, month: number, day: number): IsoDate =>
  `${year}-${twoDigits(month)}-${twoDigits(day)}`;

/** January is month 1. `Date` counts months from 0, and takes day 0 as the last of the month before. */
export const daysInMonth = (year: number, month: number): number => new Date(Date.UTC(year, month, 0)).getUTCDate();

export function isIsoDate(text: string): boolean {
  if (!/^\d{4}-\d{2}-\d{2}$/.test(text)) return false;
  // `Date` rolls 30 February over into March, which changes the day.
  return new Date(text).getUTCDate() === dayOfMonth(text);
}

/** The first date on or after `date` that falls on `weekday`. */
export function nextWeekday(date: IsoDate, weekday: Weekday): IsoDate {
  const daysAhead = (WEEKDAYS.indexOf(weekday) - new Date(date).getUTCDay() + 7) % 7;
  return addDays(date, daysAhead);
}

/** The same day of the month, or the month's last day where that is earlier. */
export function addMonths(date: IsoDate, months: number): IsoDate {
  const start = new Date(date);
  const end = new Date(Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + months + 1, 0));
  end.setUTCDate(Math.min(start.getUTCDate(), end.getUTCDate()));
  return dateOf(end);
}

/** Counts Mondays to Fridays from a fixed Monday. A weekend has the number of its Friday. */
function weekdayNumber(date: IsoDate): number {
  // Day 0 was a Thursday, so 3 more counts from a Monday.
  const days = dayNumber(date) + 3;
  const weeks = Math.floor(days / 7);
  return 5 * weeks + Math.min(4, days - 7 * weeks);
}

/** The Mondays to Fridays after `from`, up to and including `to`. At least 1, so that a move can be divided by it. */
export function weekdaysBetween(from: IsoDate, to: IsoDate): number {
  return Math.max(1, weekdayNumber(to) - weekdayNumber(from));
}

/** A date that may not exist yet, such as the last day that was filtered. */
type Bound = IsoDate | null | undefined;

/** Where there is no bound, every date is after it. */
export const isAfter = (date: IsoDate, bound: Bound): boolean => !bound || date > bound;

/** Where there is no bound, every date is on or after it. */
export const isOnOrAfter = (date: IsoDate, bound: Bound): boolean => !bound || date >= bound;

/** Passes over a second date that does not exist. */
export const earlierOf = (date: IsoDate, other: Bound): IsoDate => (other && other < date ? other : date);

/** Passes over a second date that does not exist. */
export const laterOf = (date: IsoDate, other: Bound): IsoDate => (other && other > date ? other : date);
