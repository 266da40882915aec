// Folds the curve's returns over a book's marked days, for the covariance that risk and hedges rest on.
import type { MarkedBook, MarkedDay } from "../portfolio/book-valuer.ts";
import { type DailyPnl, dailyPnlOf } from "./daily-pnl.ts";
import { addReturns, type EwmaCovariance, emptyCovariance } from "./ewma-covariance.ts";
import { type Revaluation, revaluationOf } from "./revaluation.ts";

/** In days. */
export const HALF_LIFE = 250;

export interface ReturnHistory {
  /** How many days have had returns. */
  days: number;
  readonly covariance: EwmaCovariance;
}

/** A marked book, with all that is known of its returns at that close. */
export interface RiskDay extends MarkedBook {
  /** Since the last close; null on the first day. */
  readonly dailyPnl: DailyPnl | null;
  /** The same in money, by full revaluation. */
  readonly revaluation: Revaluation | null;
  /** Not a copy: it moves on when the next day is recorded. */
  readonly history: Readonly<ReturnHistory>;
}

export const emptyHistory = (): ReturnHistory => ({ days: 0, covariance: emptyCovariance() });

/** Adds the day's returns to `history`, in place. */
export function recordDay(history: ReturnHistory, { today, previous, period }: MarkedDay): RiskDay {
  const dailyPnl = previous ? dailyPnlOf(previous, today, period) : null;
  if (dailyPnl && dailyPnl.returns.tenors.length > 0) {
    addReturns(history.covariance, dailyPnl.returns, HALF_LIFE);
    history.days++;
  }
  return { ...today, dailyPnl, revaluation: previous && revaluationOf(previous, today), history };
}
