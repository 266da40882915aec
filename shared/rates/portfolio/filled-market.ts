// A book on a whole history of days, as the commands on files and the library have it.
import { firstOf, lastOf } from "../../util/collections.ts";
import type { IsoDate } from "../dates/dates.ts";
import { filledDays } from "../estimation/served-days.ts";
import { zeroCurveOf } from "../models/quoted-day.ts";
import type { Book } from "./book.ts";
import { bookCurveOn, type MarketData } from "./book-valuer.ts";
import { openPortfolio, type Portfolio } from "./securities.ts";

/** Gives the days from the index `from` on the rates that the pipeline's gas-curve would fill in for them. */
export function withFilledRates(days: readonly MarketData[], from = 0): MarketData[] {
  const filled = filledDays(
    days.map(({ zero }) => zero),
    from,
  );
  return days.map((day, index) => {
    const served = filled.get(index);
    return served ? { ...day, filled: zeroCurveOf(served) } : day;
  });
}

/** The last day on or before a date, with its gaps filled. */
export function marketOn(days: readonly MarketData[], date: IsoDate): MarketData | undefined {
  const index = days.findLastIndex(({ zero }) => zero.date <= date);
  if (index < 0) return undefined;
  return days[index]?.filled ? days[index] : lastOf(withFilledRates(days.slice(0, index + 1), index));
}

/** Holdings that state no date are of the last day. Null for a book that holds no securities. */
export function portfolioOn(book: Book, days: readonly MarketData[]): Portfolio | null {
  if (!book.securities) return null;
  const curveOn = (date: IsoDate) => {
    const market = marketOn(days, date);
    return market && bookCurveOn(book, market);
  };
  const curve = curveOn(book.securities.date ?? lastOf(days).zero.date) ?? bookCurveOn(book, firstOf(days));
  return openPortfolio(book.securities, curve, curveOn);
}
