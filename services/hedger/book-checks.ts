// Whether a live book has a sound hedge for its curve's latest final day.

import type { Finding } from "../../shared/pipeline/health/watch.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { asSentence } from "../../shared/pipeline/ports/problem.ts";
import { type MarketSource, marketDaysOf, marketSourceOf } from "../../shared/pipeline/queries/book-market.ts";
import { isFiltered } from "../../shared/pipeline/queries/curve-status.ts";
import { loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import { bookKey, hedgerWriter, hedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { readHead } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { BookHead } from "./book-head.ts";
import { finalThrough } from "./pending-days.ts";
import { defaultGoLive } from "./resume.ts";

/** The last day nearly always has a curve. The longer look gets past days that are held back or withdrawn. */
const DAYS_LOOKED_AT = [1, 100];

export async function checkBook(store: Store, book: HedgedBook): Promise<Finding[]> {
  const { id, curve } = book;
  const head = await curveHead(store, curve);
  const date = head && (await latestFinalDay(marketSourceOf(store, head, book)));
  if (!head || !date) return [];

  const hedge = await hedges.get(store, curve, bookKey(id, date));
  if (hedge) {
    if (!hedge.live || !hedge.fault) return [];
    const message = `Book "${id}" was not rebalanced on ${date}, and its positions stay. ${asSentence(hedge.fault)}`;
    return [{ kind: "book-fault", curve, book: id, message }];
  }

  const stored = await readHead<BookHead>(store, curve, hedgerWriter(id));
  const usualGoLive = book.revision === undefined ? head.setup.goLive : defaultGoLive(book, head);
  const goLive = book.goLive ?? stored?.goLive ?? usualGoLive;
  if (goLive === null || date < goLive) return [];

  const issued = stored?.issued ?? null;
  const isAhead = issued !== null && issued > date;
  // A rewind takes the final day back for a while, and securities wait for the day of their prices.
  const isCurveMoving = !isFiltered(head) || loadEnd(head.phase) !== null;
  if (isCurveMoving && (isAhead || book.securities)) return [];

  const lack = `Book "${id}" has no hedge for ${date}, the latest final day of curve "${curve}".`;
  const kind = "book-unhedged";
  if (isAhead) {
    const message =
      `${lack} Its last hedge is dated ${issued}, and no earlier day gets one. ` +
      "If that date was a mistake, take its load back with `tenorline undo`.";
    return [{ kind, curve, book: id, message, position: issued }];
  }
  const message = `${lack} Start the hedger with this book, or if it is running, read its log.`;
  return [{ kind, curve, book: id, message, position: JSON.stringify([issued, stored?.learnt]) }];
}

async function latestFinalDay(source: MarketSource): Promise<IsoDate | undefined> {
  const to = finalThrough(source);
  if (!to) return undefined;
  for (const limit of DAYS_LOOKED_AT) {
    const newestFirst = await days.range(source.store, source.curve, { to, reverse: true, limit });
    if (newestFirst.length === 0) return undefined;
    const withCurves = await marketDaysOf(source, newestFirst.reverse());
    const date = withCurves.at(-1)?.market.zero.date;
    if (date) return date;
  }
  return undefined;
}
