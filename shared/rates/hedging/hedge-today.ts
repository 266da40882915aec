import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { LeftOut } from "../instruments/security-spec.ts";
import { BookValuer, type MarketData } from "../portfolio/book-valuer.ts";
import { portfolioOn, withFilledRates } from "../portfolio/filled-market.ts";
import { type PositionTerms, securityValues } from "../portfolio/position-lines.ts";
import { notionalsOf } from "../portfolio/positions.ts";
import { emptyHistory, recordDay } from "../risk/return-history.ts";
import { bookNotes } from "../risk/risk-notes.ts";
import { checkBook, checkHoldings } from "./check-book.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import type { HedgedBook } from "./policy.ts";
import { type Statement, statementOf } from "./statement.ts";
import { tradeNotes } from "./trade-notes.ts";

/** A day's hedge, with the dated holdings that it allows for. */
export interface TodaysHedge extends Statement {
  /** They are hedged together with the liability. These are their faces before the trades. */
  securities: readonly PositionTerms[];
  /** The rows of the holdings that are in no figure. */
  leftOut: readonly LeftOut[];
  notes: readonly string[];
}

/** The last day's hedge, from the book's holdings. The earlier days serve only for estimation. */
export function hedgeToday(book: HedgedBook, days: readonly MarketData[], window = 1000): TodaysHedge {
  checkBook(book, days, [book.strategy]);
  const last = lastOf(withFilledRates(days, days.length - 1));
  const start = book.start ?? last.zero.date;
  const valuer = new BookValuer(book, start, portfolioOn(book, days));
  const history = emptyHistory();
  const portfolio = new HedgePortfolio(book, book.strategy, window);
  const observe = (data: MarketData) => {
    const day = recordDay(history, valuer.advance(data));
    portfolio.observe(day);
    return day;
  };
  for (const data of days.slice(0, -1)) observe(data);
  const today = observe(last);

  if (today.size === 0) {
    throw new InputError(`No cash flow lies after ${today.date}, the curve's last day. Check the dates.`);
  }
  checkHoldings(book, today);
  portfolio.notionals = notionalsOf(book.holdings ?? []);
  const decision = portfolio.rebalance(today, { force: true, hedgeCash: 0, explain: true });
  if (decision.fault) throw new InputError(`On ${today.date}, ${decision.fault}`);
  const statement = statementOf(book, today, portfolio.notionals, decision, { realisedError: null, hedgeCash: 0 });
  return {
    ...statement,
    securities: today.securities ? securityValues(today.securities) : [],
    leftOut: today.securities?.portfolio.leftOut ?? [],
    notes: [...bookNotes(book, today, start), ...tradeNotes(book, today, statement.trades, 0)],
  };
}
