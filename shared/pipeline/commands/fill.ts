// From fills as they are given to the actions that record them, each checked against the list that it carries out.

import type { GivenFill } from "../../loaders/books/fills.ts";
import type { Fill, HedgeMessage } from "../../messages/hedge-messages.ts";
import { addDays, type IsoDate } from "../../rates/dates/dates.ts";
import { isOfWatchedBook } from "../../rates/hedging/watched.ts";
import { getOrCreate } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { bookPrefix, hedges, latestHedge } from "../store/hedge-tables.ts";
import { within } from "../store/table.ts";
import {
  checkDate,
  checkedFee,
  checkedPrice,
  checkSize,
  faceFilled,
  filledInstrument,
  tradesOn,
} from "./filled-instrument.ts";

export type FillAction = Omit<Fill, "format" | "id" | "at">;

/** A list is carried out within so many calendar days. */
export const LIST_DAYS = 10;

export async function fillActions(
  store: Store,
  curve: string,
  book: string,
  given: readonly GivenFill[],
): Promise<FillAction[]> {
  const latest = await latestHedge(store, curve, book);
  if (!latest) throw new InputError(`Book "${book}" has no hedge on curve "${curve}". Check --book and --curve.`);

  if (isOfWatchedBook(latest)) {
    throw new InputError(`Book "${book}" is only watched, and has no trades to fill. Replace its holdings instead.`);
  }

  const lists = listReader(store, latest);
  const actions: FillAction[] = [];
  for (const fill of given) {
    const hedge = await listOf(lists, latest, fill);
    const filled = filledInstrument(hedge, fill);
    const action = { type: "fill", curve, book, date: hedge.date, instrument: filled.instrument } as const;
    checkDate(filled, fill, hedge.date, LIST_DAYS);
    const face = faceFilled(filled, fill);
    checkSize(filled, fill, face, hedge.size);
    actions.push({
      ...action,
      face,
      price: checkedPrice(filled, fill),
      tradeDate: fill.date,
      fee: checkedFee(filled, fill),
      reference: fill.reference,
    });
  }
  return actions;
}

/** The live lists from one date to another. Most rows of a file ask for the same ones, so they are read once. */
type ListReader = (from: IsoDate, to: IsoDate) => Promise<HedgeMessage[]>;

function listReader(store: Store, { curve, book }: HedgeMessage): ListReader {
  const read = new Map<string, Promise<HedgeMessage[]>>();
  return async (from, to) => {
    const range = within(bookPrefix(book), { from, to });
    const lists = await getOrCreate(read, `${from}/${to}`, () => hedges.range(store, curve, range));
    return lists.filter(({ live }) => live);
  };
}

/**
 * The list that it names, or else the last one up to its date. A list of a close is dealt on a later day, and by then
 * there may be a newer one. Where that has no trade in the instrument, the last one that has is meant.
 */
async function listOf(lists: ListReader, latest: HedgeMessage, fill: GivenFill): Promise<HedgeMessage> {
  const { book } = latest;
  const noList = (date: IsoDate) =>
    new InputError(`Book "${book}" has no live hedge of ${date}. Its latest is of ${latest.date}.`);
  if (fill.listDate) {
    const [named] = await lists(fill.listDate, fill.listDate);
    if (!named) throw noList(fill.listDate);
    return named;
  }

  const to = fill.date ?? latest.date;
  const live = await lists(addDays(to, -LIST_DAYS), to);
  const last = live.at(-1);
  if (!last) throw noList(to);
  // The first release's books give a fill to the list of its date, whatever that trades.
  if (!last.tradable) return last;
  const trading = live.filter((hedge) => tradesOn(hedge, fill.instrument).length > 0);
  // Where fills are required, a list repeats until its fills come. One of the trade's own day was made after it.
  const earlier = fill.date ? trading.findLast((hedge) => hedge.awaitsFills && hedge.date < to) : undefined;
  return (earlier === live.at(-2) && earlier) || (trading.at(-1) ?? last);
}
