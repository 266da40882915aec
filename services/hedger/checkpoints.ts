// A book's estimates as they stood on some past days. After a correction the hedger goes on from the last one before it.
// They are dense for the last weeks and sparse for old years, so a correction costs a few times the days after it.
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { bookKey } from "../../shared/pipeline/store/hedge-tables.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import type { Transaction } from "../../shared/pipeline/store/transaction.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { BookHead, CheckpointDay, StoredMarket } from "./book-head.ts";

/** All of a head that a correction can make stale. */
export interface Checkpoint {
  readonly market: StoredMarket;
  /** The book's own strategy's. */
  readonly learned?: unknown;
}

/** By `bookKey` of the date. */
const checkpoints = new Table<Checkpoint>("book-checkpoints");

/** In days with returns. */
const SPACING = 8;

/** A count that is a multiple of 2ᵏ is kept for 2ᵏ⁺¹ days. About one for each power of two is left. */
export function isKept(count: number, countNow: number): boolean {
  const largestPower = count & -count;
  return largestPower >= SPACING && countNow - count < 2 * largestPower;
}

export function putCheckpoint(
  transaction: Transaction,
  { id }: HedgedBook,
  date: IsoDate,
  checkpoint: Checkpoint,
): void {
  // The covariances are updated in place.
  transaction.put(checkpoints, bookKey(id, date), structuredClone(checkpoint));
}

export function removeCheckpoints(transaction: Transaction, { id }: HedgedBook, days: readonly CheckpointDay[]): void {
  for (const { date } of days) transaction.remove(checkpoints, bookKey(id, date));
}

/** The head as it stood at the last checkpoint before a date, or with no estimates if there is none. */
export async function rewoundHead(
  store: Store,
  book: HedgedBook,
  head: BookHead,
  before: IsoDate | null,
): Promise<BookHead> {
  const last = head.checkpoints?.findLast(({ date }) => before !== null && date < before);
  const checkpoint = last && (await checkpoints.get(store, book.curve, bookKey(book.id, last.date)));
  const desks = head.desks.map((desk, k) => ({ ...desk, learned: k === 0 ? checkpoint?.learned : undefined }));
  return { ...head, learnt: checkpoint ? last.date : null, market: checkpoint?.market, desks };
}
