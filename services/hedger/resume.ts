// Where a book goes on from, given what has changed since its last commit.
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { rewoundSince } from "../../shared/pipeline/store/curve-tables.ts";
import { type IsoDate, isAfter } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { digest } from "../../shared/util/digest.ts";
import type { BookHead } from "./book-head.ts";

const NEW_BOOK = { issued: null, desks: [], learnt: null } as const;

/** After a correction, or a change of the book, everything is estimated again. Positions and issued hedges stay. */
export async function resumeBook(
  store: Store,
  book: HedgedBook,
  curve: CurveHead,
  stored: BookHead | undefined,
): Promise<BookHead> {
  const head: BookHead = {
    ...NEW_BOOK,
    ...stored,
    book: digest(book),
    goLive: book.goLive ?? stored?.goLive ?? defaultGoLive(book, curve),
    rewinds: curve.history.rewinds,
  };
  if (!stored) return head;

  const correctedFrom = await rewoundSince(store, book.curve, stored.rewinds, curve);
  const hasUsedCorrectedDay = correctedFrom !== undefined && !isAfter(correctedFrom, stored.learnt);
  const hasNewSettings = stored.book !== head.book;
  return hasUsedCorrectedDay || hasNewSettings ? withoutEstimates(head) : head;
}

/** A book that is added to a curve in use starts trading now, not at the curve's own go-live. */
function defaultGoLive(book: HedgedBook, { setup, input }: CurveHead): IsoDate {
  const date = setup.firstBooks.includes(book.id) ? setup.goLive : input.newest;
  // The first quotes set both, and a book is resumed only once its curve has states.
  return date!;
}

function withoutEstimates(head: BookHead): BookHead {
  const desks = head.desks.map(({ faces, rebalancedOn }) => ({ faces, rebalancedOn }));
  return { ...head, learnt: null, market: undefined, desks };
}
