// When each bond market is shut, from 2000 on. That moves payments and says when a curve is late, never which days exist.
import { addDays, dateIn, dayOfMonth, type IsoDate, nextWeekday, weekdayOf, yearOf } from "./dates.ts";
import { easterMonday, goodFriday, lastWeekday, movedPastWeekends, nthWeekday } from "./holiday-rules.ts";

interface Market {
  readonly timezone: string;
  holidays(year: number): IsoDate[];
}

/** A holiday that was first kept in `firstYear`. */
const since = (firstYear: number, date: IsoDate): IsoDate[] => (yearOf(date) >= firstYear ? [date] : []);

/** Those of some closures, each decreed for one occasion, that fall in this year. */
const decreed = (year: number, dates: readonly IsoDate[]) => dates.filter((date) => yearOf(date) === year);

/** A yearly holiday, unless a decree has moved it to one of these dates. */
const unlessMoved = (usual: IsoDate, moved: readonly IsoDate[]) => decreed(yearOf(usual), moved)[0] ?? usual;

function unitedStates(year: number): IsoDate[] {
  const sundayToMonday = (date: IsoDate) => (weekdayOf(date) === "sunday" ? addDays(date, 1) : date);
  const nearestWeekday = (date: IsoDate) => (weekdayOf(date) === "saturday" ? addDays(date, -1) : sundayToMonday(date));
  return [
    sundayToMonday(dateIn(year, 1, 1)),
    nthWeekday(year, 1, "monday", 3), // Martin Luther King Day
    nthWeekday(year, 2, "monday", 3), // Washington's Birthday
    // The market opens for the employment report, which comes on the month's first Friday.
    ...[goodFriday(year)].filter((date) => dayOfMonth(date) > 7),
    lastWeekday(year, 5, "monday"), // Memorial Day
    ...since(2022, nearestWeekday(dateIn(year, 6, 19))), // Juneteenth
    nearestWeekday(dateIn(year, 7, 4)),
    nthWeekday(year, 9, "monday", 1), // Labor Day
    nthWeekday(year, 10, "monday", 2), // Columbus Day
    sundayToMonday(dateIn(year, 11, 11)), // Veterans Day
    nthWeekday(year, 11, "thursday", 4), // Thanksgiving
    nearestWeekday(dateIn(year, 12, 25)),
    ...decreed(year, ["2004-06-11", "2012-10-30", "2018-12-05"]),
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
  ...decreed(year, ["2001-12-31"]),
];

/** England and Wales. */
const unitedKingdom = (year: number): IsoDate[] => [
  ...movedPastWeekends(dateIn(year, 1, 1), dateIn(year, 12, 25), dateIn(year, 12, 26)),
  goodFriday(year),
  easterMonday(year),
  unlessMoved(nthWeekday(year, 5, "monday", 1), ["2020-05-08"]),
  unlessMoved(lastWeekday(year, 5, "monday"), ["2002-06-04", "2012-06-04", "2022-06-02"]),
  lastWeekday(year, 8, "monday"),
  ...decreed(year, ["2002-06-03", "2011-04-29", "2012-06-05", "2022-06-03", "2022-09-19", "2023-05-08"]),
];

function japan(year: number): IsoDate[] {
  // The usual approximation of the equinox's day of the month, good from 1980 to 2099.
  const equinox = (in1980: number) => Math.floor(in1980 + 0.242194 * (year - 1980)) - Math.floor((year - 1980) / 4);
  const thirdMondaySince2003 = (month: number, dayBefore: number) =>
    year >= 2003 ? nthWeekday(year, month, "monday", 3) : dateIn(year, month, dayBefore);
  const national = [
    dateIn(year, 1, 1),
    nthWeekday(year, 1, "monday", 2), // Coming of Age Day
    dateIn(year, 2, 11),
    ...since(2020, dateIn(year, 2, 23)), // The Emperor's Birthday
    ...(year <= 2018 ? [dateIn(year, 12, 23)] : []), // His father's
    dateIn(year, 3, equinox(20.8431)),
    dateIn(year, 4, 29),
    dateIn(year, 5, 3),
    dateIn(year, 5, 4),
    dateIn(year, 5, 5),
    unlessMoved(thirdMondaySince2003(7, 20), ["2020-07-23", "2021-07-22"]), // Marine Day
    ...since(2016, unlessMoved(dateIn(year, 8, 11), ["2020-08-10", "2021-08-09"])), // Mountain Day
    thirdMondaySince2003(9, 15), // Respect for the Aged Day
    dateIn(year, 9, equinox(23.2488)),
    unlessMoved(nthWeekday(year, 10, "monday", 2), ["2020-07-24", "2021-07-23"]), // Sports Day
    dateIn(year, 11, 3),
    dateIn(year, 11, 23),
    ...decreed(year, ["2019-05-01", "2019-10-22"]),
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
  ...since(2008, nthWeekday(year, 2, "monday", 3)), // Family Day
  goodFriday(year),
  nextWeekday(dateIn(year, 5, 18), "monday"), // Victoria Day
  nthWeekday(year, 8, "monday", 1), // Civic Holiday
  nthWeekday(year, 9, "monday", 1), // Labour Day
  nthWeekday(year, 10, "monday", 2), // Thanksgiving
];

/** The national holidays, which the business/252 day count leaves out. */
const brazil = (year: number): IsoDate[] => [
  dateIn(year, 1, 1),
  addDays(goodFriday(year), -46), // Carnival
  addDays(goodFriday(year), -45),
  goodFriday(year),
  dateIn(year, 4, 21),
  dateIn(year, 5, 1),
  addDays(goodFriday(year), 62), // Corpus Christi
  dateIn(year, 9, 7),
  dateIn(year, 10, 12),
  dateIn(year, 11, 2),
  dateIn(year, 11, 15),
  ...since(2024, dateIn(year, 11, 20)),
  dateIn(year, 12, 25),
];

export const MARKETS = {
  us: { timezone: "America/New_York", holidays: unitedStates },
  target: { timezone: "Europe/Berlin", holidays: target },
  uk: { timezone: "Europe/London", holidays: unitedKingdom },
  japan: { timezone: "Asia/Tokyo", holidays: japan },
  canada: { timezone: "America/Toronto", holidays: canada },
  brazil: { timezone: "America/Sao_Paulo", holidays: brazil },
  weekdays: { timezone: "UTC", holidays: () => [] },
} as const satisfies Record<string, Market>;

export type MarketName = keyof typeof MARKETS;
export const MARKET_NAMES = Object.keys(MARKETS) as [MarketName, ...MarketName[]];
