import { getOrCreate } from "../../util/collections.ts";
import { addDays, type IsoDate, isWeekend, yearOf } from "./dates.ts";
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
