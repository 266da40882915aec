// A stored book's list of one day, with what has been filled of it.
import type { Fill, HedgeMessage } from "../../messages/hedge-messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Trade } from "../../rates/hedging/rebalancing.ts";
import { groupBy } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import {
  bookKey,
  bookPrefix,
  fills,
  fillsOfList,
  hedges,
  latestHedge,
  newFills,
  recordedFills,
  voidHedges,
} from "../store/hedge-tables.ts";
import { within } from "../store/table.ts";

export interface StoredList {
  readonly hedge: HedgeMessage;
  readonly fills: readonly Fill[];
  /** Fills of earlier lists that came after the latest one was made. None for any other list. */
  readonly lateFills: readonly Fill[];
  /** Fills of lists that have become void. This list was the first to count them, or the next one will be. */
  readonly voidListFills: readonly Fill[];
}

/** By default the latest. */
export async function storedList(store: Store, curve: string, book: string, date?: IsoDate): Promise<StoredList> {
  const latest = await latestHedge(store, curve, book);
  if (!latest) throw new InputError(`Book "${book}" has no hedge on curve "${curve}" yet.`);
  const hedge = date ? await hedges.get(store, curve, bookKey(book, date)) : latest;
  if (!hedge) throw new InputError(`Book "${book}" has no hedge of ${date}. Its latest is of ${latest.date}.`);
  const uncounted = hedge.date === latest.date ? await newFills.range(store, curve, within(bookPrefix(book))) : [];
  const all = hedge.fills.length > 0 ? await recordedFills(store, curve, book) : [];
  const counted = all.filter(({ id }) => hedge.fills.includes(id));
  return {
    hedge,
    fills: await fills.range(store, curve, fillsOfList(book, hedge.date)),
    lateFills: uncounted.filter((fill) => fill.date < hedge.date),
    voidListFills: [...counted, ...uncounted].filter(({ voidList }) => voidList),
  };
}

type Change = Pick<Trade, "instrument" | "face" | "terms">;

const termsIn = ({ trades, positions }: HedgeMessage, id: string) =>
  [...trades, ...positions].find(({ instrument }) => instrument === id)?.terms;

/** What the next hedge will add to the positions that were held at this list's close: its trades, or their fills. */
export async function pendingChanges(store: Store, latest: StoredList): Promise<Change[]> {
  const { curve, book, date } = latest.hedge;
  const uncounted = await newFills.range(store, curve, within(bookPrefix(book)));
  const isAssumed = latest.fills.length === 0 && !latest.hedge.awaitsFills;
  const changes: Change[] = isAssumed ? [...latest.hedge.trades] : [];
  for (const { voidList, instrument, face } of uncounted) {
    const hedge = voidList && (await voidHedges.get(store, curve, bookKey(book, voidList)));
    if (hedge) changes.push({ instrument, face, terms: termsIn(hedge, instrument) });
  }
  const standing = uncounted.filter(({ voidList }) => !voidList);
  for (const [listDate, ofList] of groupBy(standing, (fill) => fill.date)) {
    const { hedge, fills: all } = await storedList(store, curve, book, listDate);
    const wasCounted = listDate !== date && !hedge.awaitsFills && all.length === ofList.length;
    if (wasCounted) changes.push(...hedge.trades.map((trade) => ({ ...trade, face: -trade.face })));
    changes.push(...ofList.map(({ instrument, face }) => ({ instrument, face, terms: termsIn(hedge, instrument) })));
  }
  return changes;
}
