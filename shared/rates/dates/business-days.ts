import { getOrCreate } from "../../util/collections.ts";
import {
  addDays,
  type DayNumber,
  dayNumber,
  fromDayNumber,
  type IsoDate,
  isWeekend,
  monthOf,
  yearOf,
} from "./dates.ts";
import { MARKETS, type MarketName } from "./markets.ts";

export interface Calendar {
  readonly market: MarketName;
  /** Closures beside the market's own. */
  readonly holidays: readonly IsoDate[];
}

const holidayCache = new Map<string, ReadonlySet<IsoDate>>();

function marketHolidays(market: MarketName, year: number): ReadonlySet<IsoDate> {
  return getOrCreate(holidayCache, `${market}/${year}`, () => new Set(MARKETS[market].holidays(year)));
}

export function isBusinessDay(date: IsoDate, { market, holidays }: Calendar): boolean {
  const isHoliday = marketHolidays(market, yearOf(date)).has(date) || holidays.includes(date);
  return !isHoliday && !isWeekend(date);
}

/** Counts forwards only. A count of 0 gives `date` itself, even if it is no business day. */
export function addBusinessDays(date: IsoDate, count: number, calendar: Calendar): IsoDate {
  let day = date;
  let remaining = count;
  while (remaining > 0) {
    day = addDays(day, 1);
    if (isBusinessDay(day, calendar)) remaining--;
  }
  return day;
}

/** Each day is worked out once, since a portfolio's schedules ask about the same days many times. */
const UNKNOWN = 0;
const OPEN = 1;
const SHUT = 2;
const FIRST_KEPT = dayNumber("1900-01-01");
const DAYS_KEPT = dayNumber("2201-01-01") - FIRST_KEPT;
const dayStates = new Map<MarketName, Uint8Array>();

const newDayStates = () => new Uint8Array(DAYS_KEPT);

function isOpen(market: MarketName, day: DayNumber): boolean {
  const states = getOrCreate(dayStates, market, newDayStates);
  const state = states[day - FIRST_KEPT] ?? UNKNOWN;
  if (state !== UNKNOWN) return state === OPEN;
  const open = isBusinessDay(fromDayNumber(day), { market, holidays: [] });
  // A typed array ignores a day beyond its ends.
  states[day - FIRST_KEPT] = open ? OPEN : SHUT;
  return open;
}

/** So many business days later, or earlier where the count is negative. */
export function shiftBusinessDays(market: MarketName, from: DayNumber, count: number): DayNumber {
  const step = Math.sign(count);
  let day = from;
  let remaining = Math.abs(count);
  while (remaining > 0) {
    day += step;
    if (isOpen(market, day)) remaining--;
  }
  return day;
}

/** The first business day on or after this one. */
export function following(market: MarketName, from: DayNumber): DayNumber {
  let day = from;
  while (!isOpen(market, day)) day++;
  return day;
}

/** The same, unless that is in the next month. Then it is the business day before. */
export function modifiedFollowing(market: MarketName, day: DayNumber): DayNumber {
  const next = following(market, day);
  const isSameMonth = next === day || monthOf(fromDayNumber(next)) === monthOf(fromDayNumber(day));
  return isSameMonth ? next : shiftBusinessDays(market, day, -1);
}

/** The first day counts, and the last does not. */
export function businessDaysBetween(market: MarketName, from: DayNumber, to: DayNumber): number {
  let count = 0;
  for (let day = from; day < to; day++) {
    if (isOpen(market, day)) count++;
  }
  return count;
}
