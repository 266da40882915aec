// The books that were saved through the API. Each commit reads the revision in force from the store, so any hedger can
// take a book that another has stored.
import { sendAction } from "../../shared/pipeline/commands/actions.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { readSavedBook } from "../../shared/pipeline/queries/saved-books.ts";
import { bookChanges, LATEST_CHANGE, type SavedBook, savedBookOf } from "../../shared/pipeline/store/book-tables.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { type HedgedBook, modelsNeeded } from "../../shared/rates/hedging/policy.ts";
import { digest } from "../../shared/util/digest.ts";
import type { BookHead } from "./book-head.ts";
import { issueHedges } from "./issue.ts";
import { voidOutdatedHedges } from "./outdated-hedges.ts";

export interface BookName {
  readonly curve: string;
  readonly book: string;
}

export const keyOfBook = ({ curve, book }: BookName): string => JSON.stringify([curve, book]);

export function bookOfKey(key: string): BookName {
  const [curve, book] = JSON.parse(key) as [string, string];
  return { curve, book };
}

export class SavedBooks {
  readonly #context: ServiceContext;
  /** By `keyOfBook`. Thousands of holdings are slow to check at each commit. */
  readonly #parsed = new Map<string, { readonly revision: string; readonly book: HedgedBook }>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  async inForce(name: BookName): Promise<HedgedBook | undefined> {
    const saved = await savedBookOf(this.#context.store, name.curve, name.book);
    return this.#bookOf(name, saved);
  }

  /** The book's next commit, or nothing where it is up to date. */
  async nextChange(name: BookName, head: BookHead | undefined) {
    const context = this.#context;
    const saved = await savedBookOf(context.store, name.curve, name.book);
    const book = await this.#bookOf(name, saved);
    const voided = saved && (await voidOutdatedHedges(context, { curve: name.curve, saved, book, head }));
    const change = voided ?? (book && (await issueHedges(context, book, head)));
    if (!change) return undefined;

    const { learnt, issued } = change.state;
    const notice = bookChanges.put(LATEST_CHANGE, digest([name, saved?.revision, learnt, issued]));
    // Another hedger may have stored a revision meanwhile, so there is always one more look.
    return { ...change, writes: [...(change.writes ?? []), notice], more: true };
  }

  /** Tells the filter which models the book needs, unless it knows. */
  async requestModels(name: BookName): Promise<void> {
    const book = await this.inForce(name);
    const head = await curveHead(this.#context.store, name.curve);
    const models = book ? modelsNeeded(book) : [];
    const known = head?.setup.bookModels?.find((request) => request.book === name.book)?.models ?? [];
    if (!head || String(known) === String(models)) return;
    await sendAction(this.#context, { type: "book-models", ...name, models });
  }

  async #bookOf(name: BookName, saved: SavedBook | undefined): Promise<HedgedBook | undefined> {
    const key = keyOfBook(name);
    const known = this.#parsed.get(key);
    if (known && known.revision === saved?.revision?.id) return known.book;

    this.#parsed.delete(key);
    const book = saved && (await readSavedBook(this.#context.store, name.curve, saved));
    if (book && saved?.revision) this.#parsed.set(key, { revision: saved.revision.id, book });
    return book;
  }
}
