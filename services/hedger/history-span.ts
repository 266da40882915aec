// How much of a curve's past a book takes in. Someone waits for a saved book's first list, so its past is bounded.
import type { MarketSource } from "../../shared/pipeline/queries/book-market.ts";
import { newestExpected } from "../../shared/pipeline/store/curve-head.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { addDays, earlierOf, type IsoDate, isAfter } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { HALF_LIFE } from "../../shared/rates/risk/return-history.ts";
import type { BookHead } from "./book-head.ts";

/** Earlier days would have a thousandth of the weight in the covariance, and none in the value at risk. */
const ESTIMATED_DAYS = 10 * HALF_LIFE;
const REPORTED_DAYS = 250;

export interface HistorySpan {
  /** The days up to here are not read. */
  readonly readAfter: IsoDate | null;
  /** The days up to here serve only the estimates, and get no hedge. */
  readonly reportedAfter: IsoDate | null;
}

/** Null while the curve has yet to reach the go-live date, from which the days are counted back. */
export async function historySpanOf(
  source: MarketSource,
  book: HedgedBook,
  { goLive, learnt, issued, holdings }: BookHead,
  final: IsoDate,
): Promise<HistorySpan | null> {
  if (book.revision === undefined || !isAfter(goLive, learnt)) return { readAfter: learnt, reportedAfter: null };
  if (!issued && final < earlierOf(goLive, newestExpected(source.head))) return null;

  const { store, curve, head } = source;
  const estimatedDays = Math.max(ESTIMATED_DAYS, head.settings.refit.window + REPORTED_DAYS);
  const limit = 1 + (learnt ? REPORTED_DAYS : estimatedDays);
  const newestFirst = await days.range(store, curve, { to: addDays(goLive, -1), reverse: true, limit });
  const reportedAfter = newestFirst[REPORTED_DAYS]?.date ?? null;
  const lastUnread = newestFirst[estimatedDays]?.date;
  if (learnt || !lastUnread) return { readAfter: learnt, reportedAfter };

  // What the holdings have paid since their date is counted day by day.
  const beforeHoldings = holdings?.pricedOn ? addDays(holdings.pricedOn, -1) : null;
  return { readAfter: earlierOf(lastUnread, beforeHoldings), reportedAfter };
}
