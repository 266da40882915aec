// Stores the revisions of the books that are saved through the API. outdated-hedges.ts makes their hedges follow.

import * as z from "zod";
import type { BookAction, BookDefinition } from "../../shared/messages/book-messages.ts";
import { decode } from "../../shared/messages/decode.ts";
import { changeBetween, filesOf } from "../../shared/pipeline/commands/book-changes.ts";
import { bookOfDefinition, parseDefinition } from "../../shared/pipeline/config/book-definition.ts";
import type { Ports } from "../../shared/pipeline/ports/ports.ts";
import { definitionOf, revisionsOf } from "../../shared/pipeline/queries/saved-books.ts";
import {
  bookChanges,
  bookDefinitions,
  bookRevisions,
  LATEST_CHANGE,
  revisionKeyOf,
  SAVED_BOOKS,
  type SavedBook,
  type SavedBooksHead,
  standingRevisions,
} from "../../shared/pipeline/store/book-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { sortableNumber, Table } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";

type ActionOf<Type> = Extract<BookAction, { type: Type }>;

/** By the digest of an action's id, so that one which is delivered again changes nothing. */
const appliedActions = new Table<true>("book-actions");

/** By `partKey`, until the action that follows them. */
const definitionParts = new Table<string>("book-parts");
const partKey = (revision: string, index: number) => `${digest(revision)}/${sortableNumber(index)}`;

const NO_BOOKS: SavedBooksHead = { books: [] };

/** Throws an InputError for an action that cannot be applied. */
export async function applyBookAction(ports: Ports, action: BookAction): Promise<void> {
  const { store } = ports;
  const { curve } = action;
  await new OutboxWriter<SavedBooksHead>(ports, SAVED_BOOKS).update(curve, async (head = NO_BOOKS) => {
    const appliedKey = digest(action.type === "book-part" ? action.revision : action.id);
    if (await appliedActions.get(store, curve, appliedKey)) return undefined;
    if (!(await curveHead(store, curve))) throw new InputError(`There is no curve "${curve}".`);

    const transaction = new Transaction(store, curve);
    if (action.type === "book-part") {
      transaction.put(definitionParts, partKey(action.revision, action.index), action.text);
      return transaction.toChange(head);
    }

    const before = head.books.find(({ id }) => id === action.book);
    const after = await changed(transaction, before ?? { id: action.book, revision: null, lastNumber: 0 }, action);
    transaction.put(appliedActions, appliedKey, true);
    transaction.put(bookChanges, LATEST_CHANGE, action.id);
    const books = before ? head.books.map((book) => (book === before ? after : book)) : [...head.books, after];
    return transaction.toChange({ books });
  });
}

function changed(transaction: Transaction, saved: SavedBook, action: Exclude<BookAction, ActionOf<"book-part">>) {
  if (action.type === "save-book") return save(transaction, saved, action);
  if (saved.lastNumber === 0) throw new InputError(`No book "${saved.id}" was saved on curve "${action.curve}".`);
  return action.type === "undo-book" ? undo(transaction, saved, action) : remove(transaction, saved, action);
}

/** A definition that changes nothing makes no revision. */
async function save(transaction: Transaction, saved: SavedBook, action: ActionOf<"save-book">): Promise<SavedBook> {
  const { id, curve, book, at } = action;
  const definition = action.definition ?? (await joinedParts(transaction, action));
  const parsed = parseDefinition(definition);
  // It throws on a book that could never be hedged.
  bookOfDefinition(curve, book, parsed);

  const inForce = await definitionOf(transaction.store, curve, saved);
  const change = changeBetween(inForce && parseDefinition(inForce), parsed);
  if (change === null) return saved;

  const number = saved.lastNumber + 1;
  const key = revisionKeyOf(book, number);
  transaction.put(bookDefinitions, key, definition as BookDefinition);
  transaction.put(bookRevisions, key, { id, number, at, files: filesOf(parsed), change, undone: false });
  return { ...saved, revision: { id, number }, lastNumber: number };
}

async function joinedParts(transaction: Transaction, { id, parts = 0 }: ActionOf<"save-book">): Promise<unknown> {
  const keys = Array.from({ length: parts }, (_, index) => partKey(id, index));
  const texts = await transaction.getMany(definitionParts, keys);
  if (parts === 0 || texts.size < parts) {
    throw new InputError("The book's definition is missing, or a part of it is. Save the book again.");
  }
  for (const key of keys) transaction.remove(definitionParts, key);
  return decode(z.unknown(), [...texts.values()].join(""));
}

async function undo(transaction: Transaction, saved: SavedBook, action: ActionOf<"undo-book">): Promise<SavedBook> {
  const revisions = await revisionsOf(transaction.store, action.curve, saved.id);
  const standing = standingRevisions(saved, revisions);
  const named = revisions.find(({ id }) => id === action.revision);
  if (named && !standing.includes(named)) return saved;
  if (!named || named !== standing.at(-1)) {
    throw new InputError(`The revision ${action.revision} is not the latest of book "${saved.id}", so it stays.`);
  }

  const key = revisionKeyOf(saved.id, named.number);
  transaction.put(bookRevisions, key, { ...named, undone: true });
  transaction.remove(bookDefinitions, key);
  const earlier = standing.at(-2);
  if (!earlier) return remove(transaction, saved, action);
  return { ...saved, revision: { id: earlier.id, number: earlier.number } };
}

function remove(transaction: Transaction, saved: SavedBook, { at }: { at: string }): SavedBook {
  const { id, lastNumber, removal } = saved;
  for (let number = (removal?.lastNumber ?? 0) + 1; number <= lastNumber; number++) {
    transaction.remove(bookDefinitions, revisionKeyOf(id, number));
  }
  return { ...saved, revision: null, removal: { at, lastNumber } };
}
