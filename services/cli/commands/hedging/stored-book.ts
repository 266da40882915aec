import { savedBookOf } from "../../../../shared/pipeline/store/book-tables.ts";
import { storedBooks } from "../../../../shared/pipeline/store/hedge-tables.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import type { Pipeline } from "../../runtime/connect.ts";

export interface StoredBookFlags extends PipelineFlags, JsonFlag {
  readonly book: string;
  readonly curve?: string | undefined;
}

/** The configuration's, the one that is named, or else the only one that has this book. */
export async function curveOfBook(
  { store, config }: Pipeline,
  { book, curve: named }: Pick<StoredBookFlags, "book" | "curve">,
): Promise<string> {
  const configured = config.books.filter(({ id }) => id === book).map(({ curve }) => curve);
  if (named !== undefined && (configured.length === 0 || configured.includes(named))) return named;
  if (named !== undefined && (await savedBookOf(store, named, book))?.revision) return named;
  const curves = new Set(configured);
  const known = new Set<string>();
  for (const curve of configured.length === 0 ? await store.scopes() : []) {
    const books = await storedBooks(store, curve);
    if (books.includes(book)) curves.add(curve);
    for (const id of books) known.add(id);
  }
  const [only, ...others] = curves;
  if (only !== undefined && others.length === 0) return only;
  if (only !== undefined)
    throw new InputError(`Book "${book}" is on ${[...curves].join(" and ")}. Choose one with --curve.`);
  const cure = known.size > 0 ? `Choose from ${[...known].join(", ")}.` : "Add it to `books`, and start the pipeline.";
  throw new InputError(`The pipeline has no book "${book}". ${cure}`);
}
