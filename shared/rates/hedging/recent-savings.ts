import { lastOf } from "../../util/collections.ts";
import { BookValuer, type MarketData } from "../portfolio/book-valuer.ts";
import { emptyHistory, recordDay } from "../risk/return-history.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import type { HedgedBook } from "./policy.ts";
import { type Savings, savingsAfter } from "./savings.ts";

/** About a year. */
const COMPARED_DAYS = 250;

/** What efficient would have saved over the last days, had the book been hedged on each. */
export function recentSavings(book: HedgedBook, days: readonly MarketData[]): Savings | undefined {
  const first = Math.max(0, days.length - 1 - COMPARED_DAYS);
  const valuer = new BookValuer(book, book.start ?? lastOf(days).zero.date);
  const history = emptyHistory();
  const portfolio = new HedgePortfolio(book, book.strategy, 0);
  let savings: Savings | undefined;
  for (const [t, data] of days.entries()) {
    const day = recordDay(history, valuer.advance(data));
    if (t < first) continue;
    const error = portfolio.realisedError(day);
    const { trades } = portfolio.rebalance(day);
    savings = savingsAfter(book, day, { error, trades, notionals: portfolio.notionals }, savings);
  }
  return savings;
}
