// The book that a path names, or why the request cannot have it.
import type { HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import { type SavedBook, savedBookOf } from "../../../shared/pipeline/store/book-tables.ts";
import { latestHedge } from "../../../shared/pipeline/store/hedge-tables.ts";
import type { ApiContext } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { HttpError } from "../problems.ts";

export interface BookPath {
  readonly curve: string;
  readonly book: string;
}

export async function latestHedgeOr404({ store }: ApiContext, { curve, book }: BookPath): Promise<HedgeMessage> {
  return or404(await latestHedge(store, curve, book), `Book "${book}" has no hedge.`);
}

/** What is stored under an id that the API may use, if anything is. A 409 for an id that is the configuration's. */
export async function ownBookOf(context: ApiContext, { curve, book }: BookPath): Promise<SavedBook | undefined> {
  const { store, config } = context;
  await curveOr404(context, curve);
  const saved = await savedBookOf(store, curve, book);
  const configured = config.books.find(({ id }) => id === book);
  if (configured && (configured.curve === curve || !saved?.revision)) {
    throw new HttpError(
      409,
      `The server's configuration has a book "${book}", on curve "${configured.curve}". Change it there, or choose another name.`,
    );
  }

  const latest = saved?.revision ? undefined : await latestHedge(store, curve, book);
  if (latest && latest.bookRevision === undefined) {
    throw new HttpError(409, `Curve "${curve}" has the hedges of a configured book "${book}". Choose another name.`);
  }
  return saved;
}

export const noSavedBook = ({ curve, book }: BookPath) => new HttpError(404, `Curve "${curve}" has no book "${book}".`);
