// A list that is merged from several ranges of the store, and the ways to read it: in batches, a page, or whole.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { mergeByDate } from "../../util/merge-by-date.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";

export interface Query {
  readonly curve: string;
  readonly head: CurveHead;
  readonly from?: IsoDate | undefined;
  readonly to?: IsoDate | undefined;
  readonly model?: string | undefined;
  readonly book?: string | undefined;
  /** Also what tells one history from another: revision numbers, and earlier generations. */
  readonly revisions?: boolean | undefined;
  /** Also the hedges and refits that are void. */
  readonly void?: boolean | undefined;
}

/** A part of a list, such as one model's states. */
export interface Source<Row> {
  /** Whose commits change it. */
  readonly writer: string;
  /** Oldest first. Each page comes of at most `size` stored rows, and may be empty. */
  pages(size: number): AsyncIterable<Row[]>;
}

export interface Listing<Row> {
  sources(store: Store, query: Query): Promise<Source<Row>[]>;
  dateOf(row: Row): IsoDate;
}

/** Shared among a list's sources. A hedge of a large book has tens of kilobytes. */
export const ROWS_AT_ONCE = 200;
const LEAST_ROWS_OF_A_SOURCE = 10;

/** In date order. A batch holds whole days, or nothing, and takes one read of the store. */
export async function* readBatches<Row>(
  listing: Listing<Row>,
  store: Store,
  query: Query,
  rowsAtOnce = ROWS_AT_ONCE,
): AsyncGenerator<Row[]> {
  const sources = await listing.sources(store, query);
  const size = Math.max(LEAST_ROWS_OF_A_SOURCE, Math.ceil(rowsAtOnce / sources.length));
  const lists = sources.map((source) => source.pages(size));
  yield* mergeByDate(lists, listing.dateOf);
}

export async function allRows<Row>(batches: AsyncIterable<readonly Row[]>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) rows.push(...batch);
  return rows;
}

/** The first `limit` rows, and the rest of the last one's day, since the next page starts at a date. */
export async function wholeDays<Row>(
  batches: AsyncIterable<readonly Row[]>,
  limit: number,
  dateOf: (row: Row) => IsoDate,
): Promise<{ items: Row[]; next: IsoDate | null }> {
  const items: Row[] = [];
  for await (const batch of batches) {
    for (const row of batch) {
      const last = items[limit - 1];
      if (last && dateOf(row) > dateOf(last)) return { items, next: dateOf(row) };
      items.push(row);
    }
  }
  return { items, next: null };
}
