// What a book's lists have changed in its positions since a date: their fills, or else their trades.
import type { Fill, HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { bookPrefix, fillKey, fills, hedges, newFills } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import { type Execution, filledTrade } from "../../shared/rates/hedging/filled-trade.ts";
import type { Trade } from "../../shared/rates/hedging/rebalancing.ts";
import type { MarkedDay } from "../../shared/rates/portfolio/book-valuer.ts";
import { groupBy } from "../../shared/util/collections.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";

export interface BookedList {
  readonly hedge: HedgeMessage;
  readonly fills: readonly Fill[];
  /** Its trades, where they count as done. */
  readonly assumed: readonly Trade[];
}

export interface BookedTrade extends Pick<Trade, "instrument" | "face" | "cost" | "terms"> {
  readonly listDate: IsoDate;
}

/** A list is traded after its close, so holdings of that day do not have it yet. */
export const isDealtAfter = (date: IsoDate, listDate: IsoDate, { tradeDate }: Pick<Execution, "tradeDate"> = {}) =>
  listDate >= date || (tradeDate !== undefined && tradeDate > date);

/** Of the lists from a date on, with the fills that the positions count. `pending` counts even without its fills. */
export async function bookedLists(
  transaction: HedgerTransaction,
  from: IsoDate,
  pending: IsoDate | undefined,
): Promise<BookedList[]> {
  const since = within(bookPrefix(transaction.book.id), { from });
  const uncounted = new Set((await transaction.range(newFills, since)).map(fillKey));
  const counted = (await transaction.range(fills, since)).filter(
    (fill) => !fill.voidList && !uncounted.has(fillKey(fill)),
  );
  const byList = groupBy(counted, ({ date }) => date);
  const live = (await transaction.range(hedges, since)).filter((hedge) => hedge.live);
  return live.map((hedge) => {
    const ofList = byList.get(hedge.date) ?? [];
    const isAssumed = ofList.length === 0 && (!hedge.awaitsFills || hedge.date === pending);
    return { hedge, fills: ofList, assumed: isAssumed ? hedge.trades : [] };
  });
}

/** Those that holdings of this date cannot have. `closes` must reach back to the first list. */
export function tradesAfter(
  { book }: HedgerTransaction,
  date: IsoDate,
  lists: readonly BookedList[],
  closes: readonly MarkedDay[],
): BookedTrade[] {
  return lists.flatMap(({ hedge, fills: ofList, assumed }) => {
    const close = closes.find(({ today }) => today.date === hedge.date)?.today;
    const later = ofList.filter((fill) => isDealtAfter(date, hedge.date, fill));
    const trades = [
      ...later.map((fill) => filledTrade(book, close, fill)),
      ...(isDealtAfter(date, hedge.date) ? assumed : []),
    ];
    return trades.map((trade) => ({ ...trade, listDate: hedge.date }));
  });
}
