import { addDays, type IsoDate } from "./dates.ts";
import { isWeekend } from "./holiday-rules.ts";
import { MARKETS, type MarketName } from "./markets.ts";

export interface Calendar {
  readonly market: MarketName;
  /** Closures beside the market's own. */
  readonly holidays: readonly IsoDate[];
}

const byYear = new Map<string, ReadonlySet<IsoDate>>();

export function isBusinessDay(date: IsoDate, { market, holidays }: Calendar): boolean {
  const year = Number(date.slice(0, 4));
  const key = `${market}/${year}`;
  if (!byYear.has(key)) byYear.set(key, new Set(MARKETS[market].holidays(year)));
  return !isWeekend(date) && !byYear.get(key)!.has(date) && !holidays.includes(date);
}

export function addBusinessDays(date: IsoDate, count: number, calendar: Calendar): IsoDate {
  let day = date;
  for (let left = count; left > 0; left--) {
    do day = addDays(day, 1);
    while (!isBusinessDay(day, calendar));
  }
  return day;
}
