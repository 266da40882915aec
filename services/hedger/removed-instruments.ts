// The instruments that a book has had and no longer lists. They are read from its last hedge, so they outlast a
// restart, a correction and a restore from the topics alike.
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { observations } from "../../shared/pipeline/store/curve-tables.ts";
import { bookPrefix, hedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { hedgeNotionalsOf } from "../../shared/rates/hedging/statement.ts";
import { isOfWatchedBook } from "../../shared/rates/hedging/watched.ts";
import { futuresGroup } from "../../shared/rates/instruments/futures-series.ts";
import {
  constantMaturityNamed,
  instrumentEntrySchema,
  instrumentId,
  isUndated,
} from "../../shared/rates/instruments/instrument-spec.ts";
import {
  FUTURES_STRIP,
  type InstrumentRecord,
  isUndatedRecord,
  recordOf,
} from "../../shared/rates/portfolio/instrument-record.ts";
import { notionalsOf, reversed, withChanges } from "../../shared/rates/portfolio/positions.ts";
import type { BookHead } from "./book-head.ts";

/** What the next commit starts from. A book that has lost no instrument stays as it is, and so does its digest. */
export async function withRemovedInstruments(store: Store, book: HedgedBook, head: BookHead | undefined) {
  const issued = head?.issued && within(bookPrefix(book.id), { to: head.issued });
  const last = issued ? await hedges.last(store, book.curve, issued) : undefined;
  if (!head || !last) return { book, head };

  const known = last.settings?.instruments ?? (await inferredRecords(store, last, book, head));
  const removed = removedAmong(known, last, book);
  return { book: removed ? { ...book, removed } : book, head: withReportedPositions(head, book, last) };
}

/** For a day's hedge. History before go-live does without, to stay small. */
export function recordedSettings(book: HedgedBook, isLive: boolean): HedgeMessage["settings"] {
  if (!book.removed && (!isLive || book.isWatched)) return undefined;
  return { instruments: [...listedRecords(book), ...(book.removed ?? [])], holdings: book.holdings ?? [] };
}

function listedRecords({ isWatched, instruments, dated, securities }: HedgedBook): InstrumentRecord[] {
  if (isWatched) return [];
  const datedNames = [
    ...(dated?.swaps ?? []).map(instrumentId),
    ...(dated?.futures ?? []).map(futuresGroup),
    ...(securities?.listed ?? []).map(({ id }) => id),
    ...(dated?.holdings ? ["holdings"] : []),
  ];
  return [...instruments.map(recordOf), ...datedNames.map((name) => ({ name }))];
}

function removedAmong(known: readonly InstrumentRecord[], last: HedgeMessage, book: HedgedBook) {
  if (book.isWatched && last.settings) {
    // New holdings are how a watched book is told what it holds.
    const change = withChanges(notionalsOf(last.settings.holdings), reversed(book.holdings ?? []));
    const isRestated = [...change.values()].some((face) => face !== 0);
    return isRestated ? known.filter((record) => !isUndatedRecord(record)) : known;
  }
  const listed = new Set(listedRecords(book).map(({ name }) => name));
  const removed = known.filter(({ name }) => !listed.has(name));
  return removed.length > 0 ? removed : undefined;
}

/** Where the last hedge has no record, the positions tell what the book has traded. They get the usual terms. */
async function inferredRecords(store: Store, last: HedgeMessage, book: HedgedBook, { desks }: BookHead) {
  if (isOfWatchedBook(last)) return [];
  const isStated = (id: string) => book.holdings?.some(({ instrument }) => instrument === id) ?? false;
  const { contracts = [] } = (await observations.get(store, book.curve, last.date)) ?? {};
  // A live book that has been trading around a constant maturity goes on doing so.
  const wasKept = last.live && last.report !== undefined;

  const names = (desks[0]?.faces ?? []).flatMap(([id]) => {
    if (constantMaturityNamed(id)) return book.isWatched || !(wasKept || isStated(id)) ? id : [];
    return contracts.some(({ name }) => name === id) ? FUTURES_STRIP : [];
  });
  const specs = [...new Set(names)].map((name) => instrumentEntrySchema.parse(name));
  return specs.filter(isUndated).map(recordOf);
}

/** Into and out of being watched, a book goes on from the positions that it last reported. */
function withReportedPositions(head: BookHead, book: HedgedBook, last: HedgeMessage): BookHead {
  const [own, ...baselines] = head.desks;
  if (!own || !last.settings || !(book.isWatched || isOfWatchedBook(last))) return head;
  return { ...head, desks: [{ ...own, faces: [...hedgeNotionalsOf(last.positions)] }, ...baselines] };
}
