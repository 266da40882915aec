// The books that are in force on a curve: those of the configuration, and those that were saved through the API.
import type { HedgedBook } from "../../rates/hedging/policy.ts";
import { bookOfDefinition, parseDefinition } from "../config/book-definition.ts";
import { booksOn, type Config } from "../config/config.ts";
import type { Store } from "../ports/ports.ts";
import {
  type BookRevision,
  bookDefinitions,
  bookPrefix,
  bookRevisions,
  revisionKeyOf,
  type SavedBook,
  savedBooksOn,
} from "../store/book-tables.ts";
import { within } from "../store/table.ts";

/** Those that have been removed too. A configured book of the same id takes the place of a saved one. */
export async function savedBooksBeside(store: Store, config: Config, curve: string): Promise<SavedBook[]> {
  const configured = booksOn(config, curve).map(({ id }) => id);
  const saved = await savedBooksOn(store, curve);
  return saved.filter(({ id }) => !configured.includes(id));
}

export async function bookIdsInForce(store: Store, config: Config, curve: string): Promise<string[]> {
  const saved = await savedBooksBeside(store, config, curve);
  return [...booksOn(config, curve), ...saved.filter(({ revision }) => revision)].map(({ id }) => id);
}

export async function booksInForce(store: Store, config: Config, curve: string): Promise<HedgedBook[]> {
  const saved = await savedBooksBeside(store, config, curve);
  const books = await Promise.all(saved.map((one) => readSavedBook(store, curve, one)));
  return [...booksOn(config, curve), ...books.filter((book) => book !== undefined)];
}

/** As it was sent. Nothing for a book that has been removed, or a revision that has been undone meanwhile. */
export async function definitionOf(store: Store, curve: string, { id, revision }: SavedBook) {
  return revision ? bookDefinitions.get(store, curve, revisionKeyOf(id, revision.number)) : undefined;
}

export async function readSavedBook(store: Store, curve: string, saved: SavedBook): Promise<HedgedBook | undefined> {
  const definition = await definitionOf(store, curve, saved);
  if (!definition) return undefined;
  return { ...bookOfDefinition(curve, saved.id, parseDefinition(definition)), revision: saved.revision?.number };
}

/** Oldest first, with those from before a removal. */
export const revisionsOf = (store: Store, curve: string, book: string): Promise<BookRevision[]> =>
  bookRevisions.range(store, curve, within(bookPrefix(book)));
