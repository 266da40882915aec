// A curve's books, each with its latest hedge and whether that is by the settings in force.

import type { z } from "zod";
import type { HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import { defaultModelOf } from "../../../shared/messages/settings.ts";
import { booksOn } from "../../../shared/pipeline/config/config.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { hasFills } from "../../../shared/pipeline/queries/list-standing.ts";
import { readSavedBook, savedBooksBeside } from "../../../shared/pipeline/queries/saved-books.ts";
import { isOfRemovedBook, type SavedBook } from "../../../shared/pipeline/store/book-tables.ts";
import {
  type CurveHead,
  filteredThrough,
  newestExpected,
  progressOf,
} from "../../../shared/pipeline/store/curve-head.ts";
import { days } from "../../../shared/pipeline/store/curve-tables.ts";
import { latestHedge, storedBooks } from "../../../shared/pipeline/store/hedge-tables.ts";
import { isAfter } from "../../../shared/rates/dates/dates.ts";
import { type HedgedBook, modelsNeeded } from "../../../shared/rates/hedging/policy.ts";
import { type Column, type CsvCell, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import type { listedBookSchema } from "../book-schemas.ts";
import type { ApiContext } from "../context.ts";

type ListedBook = z.infer<typeof listedBookSchema>;

interface OnCurve {
  readonly store: Store;
  readonly curve: string;
  readonly head: CurveHead;
  readonly configured: readonly HedgedBook[];
}

export const nextCloseSentence = ({ date }: HedgeMessage): string =>
  `The list of ${date} has fills, so it stays. The change applies from the next close.`;

export async function listedBooks(
  { store, config }: ApiContext,
  curve: string,
  head: CurveHead,
): Promise<ListedBook[]> {
  const saved = await savedBooksBeside(store, config, curve);
  const configured = booksOn(config, curve);
  const inForce = [...configured, ...saved.filter(({ revision }) => revision)].map(({ id }) => id);
  const ids = new Set([...inForce, ...(await storedBooks(store, curve))]);
  const savedAs = (book: string) => saved.find(({ id }) => id === book);
  const books = await Promise.all(
    [...ids].map((id) => listedBook({ store, curve, head, configured }, id, savedAs(id))),
  );
  return books.filter(({ book, latest }) => inForce.includes(book) || latest !== null);
}

async function listedBook(on: OnCurve, book: string, saved: SavedBook | undefined): Promise<ListedBook> {
  const stored = await latestHedge(on.store, on.curve, book);
  // The hedger may not have made a removed book's hedges void yet.
  const isGone = saved !== undefined && isOfRemovedBook(saved, stored?.bookRevision);
  const latest = stored && !isGone ? stored : null;
  const revision = saved?.revision;
  const listed = { book, latest, origin: revision ? "api" : "configuration", revision: revision?.id ?? null } as const;

  const isByOtherRevision = revision && latest?.bookRevision !== revision.number;
  if (latest && (!revision || (latest.live && !isByOtherRevision)))
    return { ...listed, status: "current", reason: null };
  if (latest && (await hasFills(on.store, latest))) {
    return { ...listed, status: "next-close", reason: nextCloseSentence(latest) };
  }
  const terms = saved ? await readSavedBook(on.store, on.curve, saved) : on.configured.find(({ id }) => id === book);
  return { ...listed, status: "waiting", reason: await whyWaiting(on, terms, isByOtherRevision ? null : latest) };
}

async function whyWaiting(
  { store, curve, head }: OnCurve,
  book: HedgedBook | undefined,
  history: HedgeMessage | null,
): Promise<string> {
  const newest = newestExpected(head);
  if (!newest) return "The curve has no quotes yet.";
  if (history && history.goLive > newest) return `The book goes live on ${history.goLive}.`;

  const late = [defaultModelOf(head.settings), ...(book ? modelsNeeded(book) : [])].find((model) =>
    isAfter(newest, filteredThrough(head, model)),
  );
  if (late) {
    const { fault } = progressOf(head, late);
    if (fault) return `The curve's model ${late} cannot go on. ${fault}`;
    return `The curve's model ${late} has reached ${filteredThrough(head, late) ?? "no day"}, and the list is of ${newest}.`;
  }
  const day = await days.get(store, curve, newest);
  if (!day?.zero) return `The curve has no rates for its last day, ${newest}. Correct or release that day's quotes.`;
  return "The hedger is working out the list.";
}

const COLUMNS: readonly Column<ListedBook>[] = [
  ...fieldColumns<ListedBook>("book", "origin", "status"),
  ["date", ({ latest }) => latest?.date],
  ["live", ({ latest }) => latest?.live],
  ["strategy", ({ latest }) => latest?.strategy],
  ["size", ({ latest }) => latest?.size],
  ["value", ({ latest }) => latest?.report?.value],
  ["dv01", ({ latest }) => latest?.report?.dv01],
  ["valueAtRisk", ({ latest }) => latest?.report?.valueAtRisk],
  ["hedgeRatio", ({ latest }) => latest?.report?.hedgeRatio],
  ["trades", ({ latest }) => latest?.trades.length],
  ["cost", ({ latest }) => latest?.cost],
  ["fault", ({ latest }) => latest?.fault],
  ...fieldColumns<ListedBook>("reason"),
];

export const booksTable = (books: readonly ListedBook[]): CsvCell[][] => tableOf(COLUMNS, books);
