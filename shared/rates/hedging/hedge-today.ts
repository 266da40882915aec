import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { BookValuer, instrumentNamed, type MarkedBook, type MarketData } from "../portfolio/book-valuer.ts";
import { withFilledRates } from "../portfolio/filled-market.ts";
import { type Holding, notionalsOf } from "../portfolio/positions.ts";
import { emptyHistory, recordDay } from "../risk/return-history.ts";
import { checkBook } from "./check-book.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import type { HedgedBook } from "./policy.ts";
import { type Statement, statementOf } from "./statement.ts";

/** The last day's hedge, from these holdings. The earlier days serve only for estimation. */
export function hedgeToday(
  book: HedgedBook,
  days: readonly MarketData[],
  holdings: readonly Holding[] = [],
  window = 1000,
): Statement {
  checkBook(book, days, [book.strategy]);
  const last = lastOf(withFilledRates(days, days.length - 1));
  const valuer = new BookValuer(book, book.start ?? last.zero.date);
  const history = emptyHistory();
  const portfolio = new HedgePortfolio(book, book.strategy, window);
  for (const data of days.slice(0, -1)) portfolio.observe(recordDay(history, valuer.advance(data)));
  const today = recordDay(history, valuer.advance(last));
  portfolio.observe(today);

  if (today.size === 0) {
    throw new InputError(`No cash flow lies after ${today.date}, the curve's last day. Check the dates.`);
  }
  checkHoldings(holdings, today);
  portfolio.notionals = notionalsOf(holdings);
  const decision = portfolio.rebalance(today, { force: true });
  if (decision.fault) throw new InputError(`On ${today.date}, ${decision.fault}`);
  return statementOf(book, today, portfolio.notionals, decision, null);
}

function checkHoldings(holdings: readonly Holding[], day: MarkedBook): void {
  const unknown = holdings.find(({ instrument }) => !instrumentNamed(day, instrument));
  if (!unknown) return;
  const known = day.instruments.map(({ id }) => id).join(", ");
  throw new InputError(`The holding "${unknown.instrument}" is none of the instruments: ${known}.`);
}
