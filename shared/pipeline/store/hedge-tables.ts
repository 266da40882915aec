// What the hedger stores for each curve. Everyone may read it.

import type { Fill, HedgeMessage } from "../../messages/hedge-messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { BookRisk } from "../../rates/hedging/risk-today.ts";
import type { Extrapolation } from "../../rates/pricing/extrapolation.ts";
import type { Exposure } from "../../rates/risk/exposure.ts";
import { digest } from "../../util/digest.ts";
import type { Store } from "../ports/ports.ts";
import { bookKey, bookPrefix, savedBooksOn } from "./book-tables.ts";
import { Table, within } from "./table.ts";

export { bookKey, bookPrefix };

/** By `bookKey` of the date. */
export const hedges = new Table<HedgeMessage>("hedges");

/** The hedges that rested on quotes which were taken back, by `bookKey` of the id, which starts with the date. */
export const voidHedges = new Table<HedgeMessage>("void-hedges");

/** A book's newest report with its positions, and what a scenario needs to revalue it. */
export interface LatestRisk {
  readonly book: string;
  readonly goLive: IsoDate;
  readonly risk: BookRisk;
  readonly exposure: Exposure;
  /** A digest of the holdings and of the day that their prices are set against. */
  readonly prices: string;
  /** How the book reads a curve past its quotes, and the model that gives it a decay. */
  readonly extrapolation: Extrapolation;
  readonly model: string | null;
}

/** By `bookPrefix`. */
export const latestRisks = new Table<LatestRisk>("latest-risks");

export interface StoredFill extends Fill {
  /** The id of its list, if that is void. The trade was done all the same, and belongs to no other list. */
  readonly voidList?: string | undefined;
}

/** By `fillKey`: all of them, and those that no hedge has counted yet. */
export const fills = new Table<StoredFill>("fills");
export const newFills = new Table<StoredFill>("new-fills");
export const fillKey = ({ book, date, id, voidList }: StoredFill) =>
  bookKey(book, `${date}${voidList ? "-void" : ""}/${digest(id)}`);
/** The keys of one list's fills. */
export const fillsOfList = (book: string, date: IsoDate) => within(bookKey(book, `${date}/`));

export const recordedFills = (store: Store, curve: string, book: string) =>
  fills.range(store, curve, within(bookPrefix(book)));

const HEDGER = "hedger/";
export const hedgerWriter = (book: string) => HEDGER + book;

/** The books that have ever been hedged on a curve, with those that have been removed. */
export async function everHedgedBooks(store: Store, curve: string): Promise<string[]> {
  const { writers } = await store.contents(curve);
  const hedgers = writers.filter((writer) => writer.startsWith(HEDGER));
  return hedgers.map((writer) => writer.slice(HEDGER.length));
}

export const latestHedge = (store: Store, curve: string, book: string) =>
  hedges.last(store, curve, within(bookPrefix(book)));

/** The books that have been hedged on a curve, whether or not they are still configured. */
export async function storedBooks(store: Store, curve: string): Promise<string[]> {
  const removed = new Set<string>();
  for (const { id, revision } of await savedBooksOn(store, curve)) {
    // The configuration may have taken up the id since.
    if (!revision && !(await latestHedge(store, curve, id))) removed.add(id);
  }
  const books = await everHedgedBooks(store, curve);
  return books.filter((id) => !removed.has(id));
}
