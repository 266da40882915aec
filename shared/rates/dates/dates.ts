/** `YYYY-MM-DD`. Such dates sort as text, and no time zone applies to them. */
export type IsoDate = string & { readonly format?: "YYYY-MM-DD" };

export const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

const DAY_MS = 86_400_000;

/** Days since 1970-01-01. */
export const dayNumber = (date: IsoDate): number => Date.parse(date) / DAY_MS;
export const fromDayNumber = (day: number): IsoDate => dateOf(new Date(day * DAY_MS));
/** The UTC date of an instant. */
export const dateOf = (instant: Date): IsoDate => instant.toISOString().slice(0, 10);
export const addDays = (date: IsoDate, days: number): IsoDate => fromDayNumber(dayNumber(date) + days);
export const daysBetween = (from: IsoDate, to: IsoDate): number => dayNumber(to) - dayNumber(from);
export const weekdayOf = (date: IsoDate): Weekday => WEEKDAYS[new Date(date).getUTCDay()]!;

export function isIsoDate(text: string): boolean {
  if (!/^\d{4}-\d{2}-\d{2}$/.test(text)) return false;
  const instant = new Date(text);
  return instant.getUTCDate() === Number(text.slice(8));
}

/** The first date on or after `date` that falls on `weekday`. */
export function nextWeekday(date: IsoDate, weekday: Weekday): IsoDate {
  return addDays(date, (WEEKDAYS.indexOf(weekday) - new Date(date).getUTCDay() + 7) % 7);
}

/** The same day of the month, or the month's last day where that is earlier. */
export function addMonths(date: IsoDate, months: number): IsoDate {
  const start = new Date(date);
  const end = new Date(Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + months + 1, 0));
  end.setUTCDate(Math.min(start.getUTCDate(), end.getUTCDate()));
  return dateOf(end);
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
