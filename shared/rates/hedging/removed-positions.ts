// A position in an instrument that has been removed from the book is closed, unless something forbids the trade.
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { type Holding, heldInstruments, type Notionals, notionalOf } from "../portfolio/positions.ts";
import { cashOf, isLocked } from "./mandate-rules.ts";
import type { HedgedBook } from "./policy.ts";
import { tradeOf } from "./rebalancing.ts";

/** A security of the holdings is not the hedge's to close. */
export function isRemoved({ removed = [] }: Book, day: MarkedBook, { id, group }: MarkedInstrument): boolean {
  return removed.some(({ name }) => name === group) && day.instruments.universe.statedFace(id) === 0;
}

function removedAmong(book: Book, day: MarkedBook, held: Notionals): MarkedInstrument[] {
  if (!book.removed) return [];
  const open = heldInstruments(day, held).filter(({ id }) => notionalOf(held, id) !== 0);
  return open.filter((instrument) => isRemoved(book, day, instrument));
}

function whyKept(book: HedgedBook, instrument: MarkedInstrument): string | null {
  if (!instrument.isQuoted) return "it has no quote today";
  if (isLocked(book, instrument)) return "the mandate locks it";
  const limits = [instrument.id, instrument.group].flatMap((name) => book.mandate?.positions?.[name] ?? []);
  return limits.some(({ min = 0, max = 0 }) => min > 0 || max < 0) ? "the mandate requires a position in it" : null;
}

/** The trades that close what may be closed, and the hedge's cash after them. */
export function closingsOf(book: HedgedBook, day: MarkedBook, held: Notionals, hedgeCash: number) {
  const closable = removedAmong(book, day, held).filter((instrument) => whyKept(book, instrument) === null);
  const trades = closable.map((instrument) => {
    const face = -notionalOf(held, instrument.id);
    const price = face * instrument.value + tradeOf(book, instrument, face).cost;
    return { instrument: instrument.id, face, price, needsCash: instrument.kind === "bond" && face > 0 };
  });

  const changes: Holding[] = [];
  let cashAfter = hedgeCash;
  // Sales come first, since they may pay for a short bond that is bought back.
  for (const { instrument, face, price, needsCash } of trades.toSorted((a, b) => a.price - b.price)) {
    if (needsCash && book.mandate?.cash !== undefined && price > cashOf(book, day, cashAfter)) continue;
    changes.push({ instrument, face });
    cashAfter -= price;
  }
  return { changes, hedgeCash: cashAfter };
}

/** Of the removed instruments that are still held after a day's trades. */
export function removalNotes(book: HedgedBook, day: MarkedBook, notionals: Notionals): string[] {
  return removedAmong(book, day, notionals).map((instrument) => {
    const reason = whyKept(book, instrument) ?? "the book's limits cannot be met without it";
    return `${instrument.id} has been removed from the instruments and is still held, since ${reason}.`;
  });
}
