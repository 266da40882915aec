// Holdings of a later date than the book has reached wait for that day. Until then the book keeps its earlier ones.
import type { MarketSource } from "../../shared/pipeline/queries/book-market.ts";
import { bookPrefix } from "../../shared/pipeline/store/hedge-tables.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import type { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { addDays, earlierOf, type IsoDate } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { BookHead } from "./book-head.ts";
import { readPendingDays } from "./pending-days.ts";

/** By `bookPrefix`: the securities that the book is valued with. */
const securitiesInForce = new Table<Pick<HedgedBook, "securities">>("securities-in-force");

interface BookInForce {
  readonly book: HedgedBook;
  /** The last day that it may be taken through. */
  readonly through: IsoDate;
}

export function keepSecurities(transaction: Transaction, { id, securities }: HedgedBook): void {
  transaction.put(securitiesInForce, bookPrefix(id), { securities });
}

export async function bookInForce(
  source: MarketSource,
  configured: HedgedBook,
  stored: BookHead | undefined,
  through: IsoDate,
): Promise<BookInForce> {
  const asConfigured = { book: configured, through };
  const date = configured.securities?.date;
  if (!date || !stored?.issued || date <= stored.issued) return asConfigured;

  const kept = await securitiesInForce.get(source.store, source.curve, bookPrefix(configured.id));
  // A store that was restored from the topics has lost the earlier holdings, and a new book has had no others.
  const hasEarlier = kept ? (kept.securities?.date ?? stored.issued) <= stored.issued : !stored.holdings;
  if (!hasEarlier) return asConfigured;

  const [next] = (await readPendingDays(source, stored.issued, through))?.days ?? [];
  if (next && next.market.zero.date >= date) return asConfigured;

  const note = `The holdings of ${date} wait for that day's curve. These figures are of the holdings before them.`;
  const book = { ...configured, securities: kept?.securities, notes: [note] };
  return { book, through: earlierOf(through, addDays(date, -1)) };
}
