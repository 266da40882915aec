// When each bond market is shut, by today's rules. They only say when a curve is late, never which days exist.
import { addDays, dateIn, type IsoDate, nextWeekday, weekdayOf, yearOf } from "./dates.ts";
import { easterMonday, goodFriday, lastWeekday, movedPastWeekends, nthWeekday } from "./holiday-rules.ts";

interface Market {
  readonly timezone: string;
  holidays(year: number): IsoDate[];
}

/** A holiday that was first kept in `firstYear`. */
const since = (firstYear: number, date: IsoDate): IsoDate[] => (yearOf(date) >= firstYear ? [date] : []);

function unitedStates(year: number): IsoDate[] {
  const sundayToMonday = (date: IsoDate) => (weekdayOf(date) === "sunday" ? addDays(date, 1) : date);
  const nearestWeekday = (date: IsoDate) => (weekdayOf(date) === "saturday" ? addDays(date, -1) : sundayToMonday(date));
  return [
    sundayToMonday(dateIn(year, 1, 1)),
    nthWeekday(year, 1, "monday", 3), // Martin Luther King Day
    nthWeekday(year, 2, "monday", 3), // Washington's Birthday
    goodFriday(year),
    lastWeekday(year, 5, "monday"), // Memorial Day
    ...since(2022, nearestWeekday(dateIn(year, 6, 19))), // Juneteenth
    nearestWeekday(dateIn(year, 7, 4)),
    nthWeekday(year, 9, "monday", 1), // Labor Day
    nthWeekday(year, 10, "monday", 2), // Columbus Day
    sundayToMonday(dateIn(year, 11, 11)), // Veterans Day
    nthWeekday(year, 11, "thursday", 4), // Thanksgiving
    nearestWeekday(dateIn(year, 12, 25)),
  ];
}

/** The euro area's payment system. */
const target = (year: number): IsoDate[] => [
  dateIn(year, 1, 1),
  goodFriday(year),
  easterMonday(year),
  dateIn(year, 5, 1),
  dateIn(year, 12, 25),
  dateIn(year, 12, 26),
];

/** England and Wales. */
const unitedKingdom = (year: number): IsoDate[] => [
  ...movedPastWeekends(dateIn(year, 1, 1), dateIn(year, 12, 25), dateIn(year, 12, 26)),
  goodFriday(year),
  easterMonday(year),
  nthWeekday(year, 5, "monday", 1),
  lastWeekday(year, 5, "monday"),
  lastWeekday(year, 8, "monday"),
];

function japan(year: number): IsoDate[] {
  // The usual approximation of the equinox's day of the month, good from 1980 to 2099.
  const equinox = (in1980: number) => Math.floor(in1980 + 0.242194 * (year - 1980)) - Math.floor((year - 1980) / 4);
  const national = [
    dateIn(year, 1, 1),
    nthWeekday(year, 1, "monday", 2), // Coming of Age Day
    dateIn(year, 2, 11),
    year >= 2020 ? dateIn(year, 2, 23) : dateIn(year, 12, 23), // The Emperor's Birthday
    dateIn(year, 3, equinox(20.8431)),
    dateIn(year, 4, 29),
    dateIn(year, 5, 3),
    dateIn(year, 5, 4),
    dateIn(year, 5, 5),
    nthWeekday(year, 7, "monday", 3), // Marine Day
    ...since(2016, dateIn(year, 8, 11)), // Mountain Day
    nthWeekday(year, 9, "monday", 3), // Respect for the Aged Day
    dateIn(year, 9, equinox(23.2488)),
    nthWeekday(year, 10, "monday", 2), // Sports Day
    dateIn(year, 11, 3),
    dateIn(year, 11, 23),
  ];

  // A holiday on a Sunday is made up on the next free day, and a day between two holidays is one too.
  const nextFree = (date: IsoDate): IsoDate => (national.includes(date) ? nextFree(addDays(date, 1)) : date);
  const substitutes = national.filter((date) => weekdayOf(date) === "sunday").map(nextFree);
  const sandwiched = national.filter((date) => national.includes(addDays(date, 2))).map((date) => addDays(date, 1));
  const bankHolidays = [dateIn(year, 1, 2), dateIn(year, 1, 3), dateIn(year, 12, 31)];
  return [...national, ...substitutes, ...sandwiched, ...bankHolidays];
}

const canada = (year: number): IsoDate[] => [
  ...movedPastWeekends(
    dateIn(year, 1, 1),
    dateIn(year, 7, 1),
    ...since(2021, dateIn(year, 9, 30)), // National Day for Truth and Reconciliation
    dateIn(year, 11, 11),
    dateIn(year, 12, 25),
    dateIn(year, 12, 26),
  ),
  nthWeekday(year, 2, "monday", 3), // Family Day
  goodFriday(year),
  nextWeekday(dateIn(year, 5, 18), "monday"), // Victoria Day
  nthWeekday(year, 8, "monday", 1), // Civic Holiday
  nthWeekday(year, 9, "monday", 1), // Labour Day
  nthWeekday(year, 10, "monday", 2), // Thanksgiving
];

export const MARKETS = {
  us: { timezone: "America/New_York", holidays: unitedStates },
  target: { timezone: "Europe/Berlin", holidays: target },
  uk: { timezone: "Europe/London", holidays: unitedKingdom },
  japan: { timezone: "Asia/Tokyo", holidays: japan },
  canada: { timezone: "America/Toronto", holidays: canada },
  weekdays: { timezone: "UTC", holidays: () => [] },
} as const satisfies Record<string, Market>;

export type MarketName = keyof typeof MARKETS;
export const MARKET_NAMES = Object.keys(MARKETS) as [MarketName, ...MarketName[]];
