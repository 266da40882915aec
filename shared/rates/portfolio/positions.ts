// What is held against a book.
import { z } from "zod";
import { total } from "../../math/statistics.ts";
import { isFunded } from "../instruments/instrument-spec.ts";
import { type MarkedBook, shareOfBook } from "./book-valuer.ts";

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

/** By instrument id, signed as a holding's `face` is. An instrument that is absent is not held. */
export type Notionals = ReadonlyMap<string, number>;

export const notionalsOf = (holdings: readonly Holding[]): Notionals =>
  new Map(holdings.map(({ instrument, face }) => [instrument, face]));

export const notionalOf = (notionals: Notionals, id: string): number => notionals.get(id) ?? 0;

/** Σ|weight|. */
export function grossPosition(day: MarkedBook, notionals: Notionals): number {
  const values = day.instruments.map(({ id, perUnit }) => Math.abs(notionalOf(notionals, id) * perUnit.presentValue));
  return shareOfBook(day, total(values));
}

/** Of the bonds among these positions. A swap is at par, and a future is settled daily. */
export function fundedValue(day: MarkedBook, notionals: Notionals): number {
  const bonds = day.instruments.filter(({ spec }) => isFunded(spec));
  return total(bonds.map(({ id, perUnit }) => notionalOf(notionals, id) * perUnit.presentValue));
}
