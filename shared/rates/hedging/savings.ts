// What efficient would have saved a book that trades by min-variance. It trades the same book on paper.
import type { IsoDate } from "../dates/dates.ts";
import { grossPosition, type Holding, holdingsIn, type Notionals, notionalsOf } from "../portfolio/positions.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { HedgePortfolio } from "./hedge-portfolio.ts";
import { type HedgedBook, hasMandate } from "./policy.ts";
import { costOf, type Trade, turnoverOf } from "./rebalancing.ts";

/** Sums over the days. */
export interface TradingTotals {
  trades: number;
  /** The value traded and the gross position, as multiples of the book. */
  turnover: number;
  gross: number;
  /** In money. */
  cost: number;
  /** Of the realised errors, in percent of the book. */
  squaredError: number;
}

export interface Savings {
  /** The close at which efficient took its first positions. */
  since: IsoDate;
  /** The closes after it. */
  days: number;
  own: TradingTotals;
  efficient: TradingTotals;
  /** Those of efficient, on paper. */
  positions: readonly Holding[];
}

/** The book's own day. */
interface OwnDay {
  readonly error: number | null;
  readonly trades: readonly Trade[];
  readonly notionals: Notionals;
}

const NOTHING: TradingTotals = { trades: 0, turnover: 0, gross: 0, cost: 0, squaredError: 0 };

export const wouldSave = (book: HedgedBook): boolean => book.strategy === "min-variance" && !hasMandate(book);

/** Call it after the book's own trades. efficient starts from nothing, and its first list is not counted. */
export function savingsAfter(book: HedgedBook, day: RiskDay, own: OwnDay, before: Savings | undefined): Savings {
  const state = { notionals: notionalsOf(before?.positions ?? []), rebalancedOn: null };
  const paper = new HedgePortfolio({ ...book, rebalance: "daily" }, "efficient", 0, state);
  const error = paper.realisedError(day);
  const { trades } = paper.rebalance(day);
  const positions = holdingsIn(paper.notionals);
  if (!before) return { since: day.date, days: 0, own: NOTHING, efficient: NOTHING, positions };
  return {
    since: before.since,
    days: before.days + 1,
    own: withDay(before.own, day, own),
    efficient: withDay(before.efficient, day, { error, trades, notionals: paper.notionals }),
    positions,
  };
}

function withDay(totals: TradingTotals, day: RiskDay, { error, trades, notionals }: OwnDay): TradingTotals {
  return {
    trades: totals.trades + trades.length,
    turnover: totals.turnover + turnoverOf(day, trades),
    gross: totals.gross + grossPosition(day, notionals),
    cost: totals.cost + costOf(trades),
    squaredError: totals.squaredError + (error ?? 0) ** 2,
  };
}
