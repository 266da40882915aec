// Books that are made, changed and removed through the API.
import type { FastifySchemaCompiler } from "fastify";
import { validatorCompiler } from "fastify-type-provider-zod";
import type { z } from "zod";
import { sendAction } from "../../../shared/pipeline/commands/actions.ts";
import { changeBetween } from "../../../shared/pipeline/commands/book-changes.ts";
import { sendDefinition } from "../../../shared/pipeline/commands/save-book.ts";
import { bookOfDefinition, parseDefinition } from "../../../shared/pipeline/config/book-definition.ts";
import { hasFills } from "../../../shared/pipeline/queries/list-standing.ts";
import { definitionOf, revisionsOf } from "../../../shared/pipeline/queries/saved-books.ts";
import { isOfRemovedBook, standingRevisions } from "../../../shared/pipeline/store/book-tables.ts";
import { latestHedge } from "../../../shared/pipeline/store/hedge-tables.ts";
import { type Column, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import { bookDefinitionSchema, bookReceiptSchema, bookUndoSchema, savedBookSchema } from "../book-schemas.ts";
import { checkDefinition } from "../books/check-definition.ts";
import { type BookPath, noSavedBook, ownBookOf } from "../books/lookups.ts";
import { nextCloseSentence } from "../books/summaries.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { tableReply } from "../paging.ts";
import { bookParams, formatQuery } from "../parameters.ts";
import { HttpError } from "../problems.ts";
import { acceptedResponse, okResponse } from "../schemas.ts";

const BOOK_PATH = "/v1/curves/:curve/books/:book";
const RECEIPT = acceptedResponse(bookReceiptSchema);

type Timing = Pick<z.infer<typeof bookReceiptSchema>, "applies" | "notes">;
const AT_ONCE: Timing = { applies: "now", notes: [] };

/** The route checks the body itself, to name the place and the cure, and stores it as it was written. */
const exceptBody: FastifySchemaCompiler<unknown> = (route) =>
  route.httpPart === "body"
    ? (value) => ({ value })
    : validatorCompiler({ ...route, schema: route.schema as z.ZodType });

/** When a revision will show in the book's list. One that is new has no number yet. */
async function timingOf({ store }: ApiContext, { curve, book }: BookPath, number?: number): Promise<Timing> {
  const latest = await latestHedge(store, curve, book);
  if (!latest || (number !== undefined && latest.bookRevision === number)) return AT_ONCE;
  return (await hasFills(store, latest)) ? { applies: "next-close", notes: [nextCloseSentence(latest)] } : AT_ONCE;
}

export function saveBook(app: App, context: ApiContext): void {
  const schema = {
    summary: "Make or change a book",
    params: bookParams,
    body: bookDefinitionSchema,
    response: RECEIPT,
  };
  app.put(BOOK_PATH, { schema, validatorCompiler: exceptBody }, async ({ params, body }, reply) => {
    const { curve, book } = params;
    const head = await curveOr404(context, curve);
    const saved = await ownBookOf(context, params);
    const stored = saved && (await definitionOf(context.store, curve, saved));
    const before = stored && parseDefinition(stored);
    const after = parseDefinition(body);
    const hedged = bookOfDefinition(curve, book, after);
    const notes = await checkDefinition(context, head, hedged, before && bookOfDefinition(curve, book, before));

    // One that changes nothing is sent too, since an earlier one may still be on its way.
    const kept = changeBetween(before, after) === null ? saved?.revision : undefined;
    const timing = before ? await timingOf(context, params, kept?.number) : AT_ONCE;
    const id = await sendDefinition(context, { curve, book, definition: body });
    return reply.code(202).send({ id, revision: kept?.id ?? id, ...timing, notes: [...timing.notes, ...notes] });
  });
}

type Revision = z.infer<typeof savedBookSchema>["revisions"][number];

const REVISION_COLUMNS: Column<Revision>[] = [
  ...fieldColumns<Revision>("id", "number", "at", "change", "undone"),
  ["files", ({ files }) => files.join("; ")],
];

export function getDefinition(app: App, context: ApiContext): void {
  const { store } = context;
  const schema = {
    summary: "The settings in force of a book that was made here, and its revisions",
    params: bookParams,
    querystring: formatQuery,
    response: okResponse(savedBookSchema),
  };
  app.get(`${BOOK_PATH}/definition`, { schema }, async (request, reply) => {
    const { params } = request;
    const { curve, book } = params;
    const saved = await ownBookOf(context, params);
    const definition = saved && (await definitionOf(store, curve, saved));
    if (!saved?.revision || !definition) throw noSavedBook(params);
    const revisions = (await revisionsOf(store, curve, book)).filter(({ number }) => !isOfRemovedBook(saved, number));
    // The reply is the definition as it was written, and not as the schema would complete it.
    const written = definition as z.output<typeof bookDefinitionSchema>;
    const body = { book, revision: saved.revision.id, definition: written, revisions: revisions.reverse() };
    return tableReply(request, reply, body, () => tableOf(REVISION_COLUMNS, body.revisions));
  });
}

export function undoRevision(app: App, context: ApiContext): void {
  const schema = {
    summary: "Take back a book's latest revision. Taking back the first removes the book",
    params: bookParams,
    body: bookUndoSchema,
    response: RECEIPT,
  };
  app.post(`${BOOK_PATH}/undo`, { schema }, async ({ params, body }, reply) => {
    const { curve, book } = params;
    const saved = await ownBookOf(context, params);
    if (!saved) throw noSavedBook(params);
    const revisions = await revisionsOf(context.store, curve, book);
    const named = or404(
      revisions.find(({ id }) => id === body.revision),
      `Book "${book}" has no revision ${body.revision}. If it was saved just now, try again in a moment.`,
    );
    const standing = standingRevisions(saved, revisions);
    if (standing.includes(named) && named !== standing.at(-1)) {
      throw new HttpError(409, `Book "${book}" has been changed since that revision. Undo the later changes first.`);
    }

    const restored = standing.findLast((revision) => revision !== named);
    const timing = restored ? await timingOf(context, params, restored.number) : AT_ONCE;
    const { id } = await sendAction(context, { type: "undo-book", curve, book, revision: named.id });
    return reply.code(202).send({ id, revision: restored?.id ?? null, ...timing });
  });
}

export function removeBook(app: App, context: ApiContext): void {
  const schema = {
    summary: "Remove a book that was made here, with its fills. Its hedges become void",
    params: bookParams,
    response: RECEIPT,
  };
  app.delete(BOOK_PATH, { schema }, async ({ params }, reply) => {
    const saved = await ownBookOf(context, params);
    if (!saved?.revision) throw noSavedBook(params);
    const { id } = await sendAction(context, { type: "remove-book", ...params });
    return reply.code(202).send({ id, revision: null, ...AT_ONCE });
  });
}
