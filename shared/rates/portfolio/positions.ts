// What is held against a book.
import * as z from "zod";
import { total } from "../../math/statistics.ts";
import { type MarkedBook, shareOfBook } from "./book-valuer.ts";
import type { MarkedInstrument } from "./marked-instrument.ts";

/** A position that is held already. */
export interface Holding {
  /** As a hedge's positions name it: `10Y`, `bond:10Y`, `swap:10Y`, or a futures contract's name. */
  instrument: string;
  /** The notional. Positive is long the bond, the fixed leg or the contract's price. */
  face: number;
}

export const holdingSchema = z.strictObject({
  instrument: z.string().min(1).max(100),
  face: z.number(),
}) satisfies z.ZodType<Holding>;

/** As a share of a change. */
const ROUNDING = 1e-12;

/** By instrument id, signed as a holding's `face` is. An instrument that is absent is not held. */
export type Notionals = ReadonlyMap<string, number>;

export const notionalsOf = (holdings: readonly Holding[]): Notionals =>
  new Map(holdings.map(({ instrument, face }) => [instrument, face]));

export const holdingsIn = (notionals: Notionals): Holding[] =>
  Array.from(notionals, ([instrument, face]) => ({ instrument, face }));

export const notionalOf = (notionals: Notionals, id: string): number => notionals.get(id) ?? 0;

/** After these changes. What comes to nothing is dropped. */
export function withChanges(notionals: Notionals, changes: Iterable<Holding>): Notionals {
  const changed = new Map(notionals);
  for (const { instrument, face } of changes) {
    const before = notionalOf(changed, instrument);
    const isClosed = Math.abs(before + face) <= ROUNDING * Math.abs(face);
    if (isClosed) changed.delete(instrument);
    else changed.set(instrument, before + face);
  }
  return changed;
}

export const reversed = (changes: readonly Holding[]): Holding[] =>
  changes.map(({ instrument, face }) => ({ instrument, face: -face }));

/** With its face in the holdings, where it is one of those that may be traded. */
export const wholeFace = ({ instruments }: MarkedBook, notionals: Notionals, id: string): number =>
  notionalOf(notionals, id) + instruments.universe.statedFace(id);

export const heldInstruments = ({ instruments }: MarkedBook, notionals: Notionals): MarkedInstrument[] =>
  instruments.among(notionals);

/** Σ|weight|, with the dated holdings. */
export function grossPosition(day: MarkedBook, notionals: Notionals): number {
  const { universe } = day.instruments;
  const added = heldInstruments(day, notionals).map(({ id, perUnit }) => {
    const face = Math.abs(wholeFace(day, notionals, id)) - Math.abs(universe.statedFace(id));
    return face * Math.abs(perUnit.presentValue);
  });
  return shareOfBook(day, total(added) + (day.securities?.size ?? 0));
}

/** What these positions are worth. A future is settled daily, and a swap of constant maturity stays at par. */
export function fundedValue(day: MarkedBook, notionals: Notionals): number {
  return total(heldInstruments(day, notionals).map(({ id, value }) => notionalOf(notionals, id) * value));
}
