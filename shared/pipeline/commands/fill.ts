import { canonicalInstrument } from "../../loaders/books/instrument-names.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { isOfWatchedBook } from "../../rates/hedging/watched.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { bookKey, hedges, latestHedge } from "../store/hedge-tables.ts";

type GivenFill = Holding & { readonly date?: IsoDate | undefined };

/** The actions that record fills, each checked against the hedge that it carries out. By default that is the latest. */
export async function fillActions(store: Store, curve: string, book: string, given: readonly GivenFill[]) {
  const latest = await latestHedge(store, curve, book);
  if (!latest) throw new InputError(`Book "${book}" has no hedge on curve "${curve}". Check --book and --curve.`);

  if (isOfWatchedBook(latest)) {
    throw new InputError(`Book "${book}" is only watched, and has no trades to fill. Replace its holdings instead.`);
  }

  const actions = given.map(async (fill) => {
    const date = fill.date ?? latest.date;
    const instrument = canonicalInstrument(fill.instrument);
    const hedge = await hedges.get(store, curve, bookKey(book, date));
    if (!hedge?.live) {
      throw new InputError(`Book "${book}" has no live hedge of ${date}. Its latest is of ${latest.date}.`);
    }
    const known = new Set([...hedge.positions, ...hedge.trades].map((row) => row.instrument));
    if (!known.has(instrument)) {
      throw new InputError(`"${instrument}" is none of the book's instruments: ${[...known].join(", ")}.`);
    }
    return { type: "fill", curve, book, date, instrument, face: fill.face } as const;
  });
  return Promise.all(actions);
}
