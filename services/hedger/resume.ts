// Where a book goes on from, given what has changed since its last commit.
import type { MarketSource } from "../../shared/pipeline/queries/book-market.ts";
import { type CurveHead, newestExpected } from "../../shared/pipeline/store/curve-head.ts";
import { days, rewoundSince, zeroCurvesOf } from "../../shared/pipeline/store/curve-tables.ts";
import { type IsoDate, isAfter } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { CurveMoves } from "../../shared/rates/risk/curve-moves.ts";
import { digest } from "../../shared/util/digest.ts";
import type { BookHead } from "./book-head.ts";
import { rewoundHead } from "./checkpoints.ts";
import { holdingsOf } from "./holdings.ts";

const NEW_BOOK = { issued: null, desks: [], learnt: null } as const;

/** The days from a correction on are estimated again, and after a change of the book all are. Issued hedges stay. */
export async function resumeBook(
  source: MarketSource,
  book: HedgedBook,
  stored: BookHead | undefined,
): Promise<BookHead> {
  const { store, head: curve } = source;
  const resumed: BookHead = {
    ...NEW_BOOK,
    ...stored,
    book: digest(book),
    goLive: book.goLive ?? (stored?.issued ? stored.goLive : defaultGoLive(book, curve)),
    retractions: curve.loads.retractions,
    rewinds: curve.history.rewinds,
  };
  const head = { ...resumed, holdings: await holdingsOf(source, book, resumed) };
  if (!stored) return head;

  const correctedFrom = await rewoundSince(store, book.curve, stored.rewinds, curve);
  const hasUsedCorrectedDay = correctedFrom !== undefined && !isAfter(correctedFrom, stored.learnt);
  const hasNewSettings = stored.book !== head.book;
  const hasNewSpreads = stored.holdings?.pricedOn !== head.holdings?.pricedOn;
  if (hasNewSettings || hasNewSpreads) return rewoundHead(store, book, head, null);
  return hasUsedCorrectedDay ? rewoundHead(store, book, head, correctedFrom) : head;
}

/** The first release kept none of the curve's moves. They come from the stored days, and the estimates stay. */
export async function withMoves({ store, curve, head }: MarketSource, book: BookHead): Promise<BookHead> {
  const { market, learnt } = book;
  if (!market || market.moves || !learnt) return book;
  const moves = new CurveMoves();
  for await (const page of days.pages(store, curve, { to: learnt })) {
    for (const zero of zeroCurvesOf(page, head.input.convention)) moves.observe(zero);
  }
  return { ...book, market: { ...market, moves: moves.state } };
}

/** A book that is added to a curve in use starts trading now, not at the curve's own go-live. */
export function defaultGoLive(book: HedgedBook, curve: CurveHead): IsoDate {
  const { setup, input } = curve;
  const ofConfigured = setup.firstBooks.includes(book.id) ? setup.goLive : input.newest;
  const date = book.revision === undefined ? ofConfigured : newestExpected(curve);
  // The first quotes set both, and a book is resumed only once its curve has states.
  return date!;
}
