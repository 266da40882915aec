// What the hedger stores for each curve. Everyone may read it.

import { canonicalInstrument } from "../../loaders/book-files.ts";
import type { Fill, HedgeMessage } from "../../messages/hedge-messages.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { digest } from "../../util/digest.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { Table, within } from "./table.ts";

/** A book's rows start with a digest of its id, which may be any text. */
export const bookKey = (book: string, rest: string) => `${digest(book)}/${rest}`;

/** By `bookKey` of the date. */
export const hedges = new Table<HedgeMessage>("hedges");

/** By `fillKey`: all of them, and those that no hedge has counted yet. */
export const fills = new Table<Fill>("fills");
export const newFills = new Table<Fill>("new-fills");
export const fillKey = ({ book, date, id }: Fill) => bookKey(book, `${date}/${digest(id)}`);

const HEDGER = "hedger/";
export const hedgerWriter = (book: string) => HEDGER + book;

/** The books that have been hedged on a curve, whether or not they are still configured. */
export async function storedBooks(store: Store, curve: string): Promise<string[]> {
  return (await store.contents(curve)).writers
    .filter((writer) => writer.startsWith(HEDGER))
    .map((writer) => writer.slice(HEDGER.length));
}

export const latestHedge = (store: Store, curve: string, book: string) =>
  hedges.last(store, curve, within(bookKey(book, "")));

/** The actions that record fills, each checked against the hedge that it carries out. By default that is the latest. */
export async function fillActions(
  store: Store,
  curve: string,
  book: string,
  given: readonly (Holding & { readonly date?: string | undefined })[],
) {
  const latest = await latestHedge(store, curve, book);
  if (!latest) throw new InputError(`Book "${book}" has no hedge on curve "${curve}". Check --book and --curve.`);
  const actions = given.map(async ({ date = latest.date, face, ...rest }) => {
    const instrument = canonicalInstrument(rest.instrument);
    const hedge = await hedges.get(store, curve, bookKey(book, date));
    if (!hedge?.live) {
      throw new InputError(`Book "${book}" has no live hedge of ${date}. Its latest is of ${latest.date}.`);
    }
    const known = [...new Set([...hedge.positions, ...hedge.trades].map((row) => row.instrument))];
    if (!known.includes(instrument)) {
      throw new InputError(`"${instrument}" is none of the book's instruments: ${known.join(", ")}.`);
    }
    return { type: "fill", curve, book, date, instrument, face } as const;
  });
  return Promise.all(actions);
}
