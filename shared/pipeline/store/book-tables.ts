// The books that were saved through the API. The hedger writes them, and everyone may read them.
import type { BookDefinition } from "../../messages/book-messages.ts";
import { digest } from "../../util/digest.ts";
import type { Store } from "../ports/ports.ts";
import { readHead } from "./outbox-writer.ts";
import { sortableNumber, Table } from "./table.ts";

/** A book's rows start with a digest of its id, which may be any text. */
export const bookPrefix = (book: string) => `${digest(book)}/`;
export const bookKey = (book: string, rest: string) => bookPrefix(book) + rest;

/** The writer, whose head lists a curve's saved books. */
export const SAVED_BOOKS = "saved-books";

export interface SavedBooksHead {
  readonly books: readonly SavedBook[];
}

export interface SavedBook {
  readonly id: string;
  /** The one in force. Null for a book that has been removed. */
  readonly revision: Pick<BookRevision, "id" | "number"> | null;
  /** No number is used twice, even after a removal. */
  readonly lastNumber: number;
  /** The latest. The revisions and fills up to it are no part of a book that is saved under this id again. */
  readonly removal?: { readonly at: string; readonly lastNumber: number } | undefined;
}

export interface BookRevision {
  /** Of the action that saved it. */
  readonly id: string;
  readonly number: number;
  readonly at: string;
  readonly files: readonly string[];
  readonly change: string;
  readonly undone: boolean;
}

/** Both by `revisionKeyOf`. A definition is kept only while an undo can bring it back. */
export const bookRevisions = new Table<BookRevision>("book-revisions");
export const bookDefinitions = new Table<BookDefinition>("book-definitions");
export const revisionKeyOf = (book: string, number: number) => bookKey(book, sortableNumber(number));

/** One row, which gets a new value when a saved book or any book's fills change. So a listener need read no more. */
export const bookChanges = new Table<string>("book-changes");
export const LATEST_CHANGE = "latest";

/** With those that have been removed. */
export async function savedBooksOn(store: Store, curve: string): Promise<readonly SavedBook[]> {
  const head = await readHead<SavedBooksHead>(store, curve, SAVED_BOOKS);
  return head?.books ?? [];
}

export async function savedBookOf(store: Store, curve: string, book: string): Promise<SavedBook | undefined> {
  const books = await savedBooksOn(store, curve);
  return books.find(({ id }) => id === book);
}

/** Whether a revision is from before the book's latest removal. */
export const isOfRemovedBook = ({ removal }: SavedBook, number: number | undefined): boolean =>
  removal !== undefined && number !== undefined && number <= removal.lastNumber;

/** Those that have been neither undone nor removed with the book. Only the last of them can be undone. */
export const standingRevisions = (saved: SavedBook, revisions: readonly BookRevision[]): BookRevision[] =>
  revisions.filter(({ number, undone }) => !undone && !isOfRemovedBook(saved, number));

/** Whether an action was sent before the book's latest removal. */
export const isBeforeRemoval = (saved: SavedBook | undefined, { at }: { readonly at: string }): boolean =>
  saved?.removal !== undefined && Date.parse(at) <= Date.parse(saved.removal.at);
