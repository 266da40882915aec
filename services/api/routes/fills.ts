// What was really traded: one fill, a file of them, or none at all, and taking them back.

import * as z from "zod";
import type { FillsRead } from "../../../shared/loaders/books/fills.ts";
import { withoutFlags } from "../../../shared/loaders/books/settings-wording.ts";
import { fillSchema, type HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { sendAction, stampAction } from "../../../shared/pipeline/commands/actions.ts";
import { type FillAction, fillActions } from "../../../shared/pipeline/commands/fill.ts";
import { checkedFills, noFills, unpricedSentences } from "../../../shared/pipeline/commands/fill-file.ts";
import { recordedAs } from "../../../shared/pipeline/commands/new-fills.ts";
import { listRestingOn } from "../../../shared/pipeline/commands/undo-fills.ts";
import { storedList } from "../../../shared/pipeline/queries/trade-list.ts";
import { recordedFills } from "../../../shared/pipeline/store/hedge-tables.ts";
import { firstOf, groupBy } from "../../../shared/util/collections.ts";
import { digest } from "../../../shared/util/digest.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { ACTION_RESPONSE, acceptAction } from "../actions.ts";
import {
  fillsInspectionSchema,
  fillsQuery,
  fillsReceiptSchema,
  fillUndoReceiptSchema,
  noFillsQuery,
} from "../book-schemas.ts";
import { latestHedgeOr404 } from "../books/lookups.ts";
import type { ApiContext, App } from "../context.ts";
import { BOOK_FILE_DESCRIPTION, sourceOf } from "../file-bodies.ts";
import { bookParams } from "../parameters.ts";
import { HttpError } from "../problems.ts";
import { acceptedResponse, okResponse } from "../schemas.ts";

const FILLS_PATH = "/v1/curves/:curve/books/:book/fills";

/** The rows are matched with each other and with the recorded fills on the thread that serves every request. */
const MOST_FILLS = 2000;

export function recordFill(app: App, context: ApiContext): void {
  const schema = {
    summary: "Record a fill",
    params: bookParams,
    body: z.strictObject({
      ...fillSchema.pick({ instrument: true, face: true, price: true, fee: true }).shape,
      tradeDate: fillSchema.shape.tradeDate,
      date: fillSchema.shape.date.optional().describe("Of the hedge that it carries out. Default: the latest."),
      id: fillSchema.shape.id.optional().describe("A fill that is sent again under one id counts once."),
    }),
    response: ACTION_RESPONSE,
  };
  app.post(FILLS_PATH, { schema }, async ({ params: { curve, book }, body }, reply) => {
    const given = { ...body, listDate: body.date, date: body.tradeDate, reference: body.id };
    const fill = firstOf(await fillActions(context.store, curve, book, [given]));
    if (!body.id) return acceptAction(context, reply, fill);
    const recorded = await recordedAs(context.store, fill);
    // A file may have brought it already, under another id. It is then sent as that was, and counts once.
    return acceptAction(context, reply, { ...fill, date: recorded?.date ?? fill.date, id: recorded?.id ?? body.id });
  });
}

async function checked({ store }: ApiContext, latest: HedgeMessage, read: FillsRead) {
  if (read.fills.length > MOST_FILLS) {
    throw new InputError(`The file has ${read.fills.length} fills. Send at most ${MOST_FILLS} at a time.`);
  }
  const fills = await checkedFills(store, latest, read);
  return { ...fills, notes: [...fills.notes, ...unpricedSentences(latest, fills.actions).map(withoutFlags)] };
}

/** Sends those that are new, under one id for an undo. */
async function sendFills(context: ApiContext, latest: HedgeMessage, read: FillsRead, name: string) {
  const { actions, fresh, notes } = await checked(context, latest, read);
  // A file that comes again before the hedger has recorded it must get the same id.
  const file = { id: `file-${digest(fresh.map(({ id }) => id))}`, name };
  const now = context.clock.now();
  await context.bus.publish(fresh.map((fill) => envelope("actions", stampAction({ ...fill, file }, now))));
  return { id: fresh.length > 0 ? file.id : null, recorded: fresh.length, known: actions.length - fresh.length, notes };
}

/** Of two rows that are alike, the first is the one that is recorded already. */
function rowsAmong(rows: readonly FillAction[], fresh: readonly (FillAction & { id: string })[]): Set<FillAction> {
  const alike = groupBy(rows, (row) => JSON.stringify(row));
  return new Set(fresh.flatMap(({ id, ...fill }) => alike.get(JSON.stringify(fill))?.pop() ?? []));
}

export function inspectFills(app: App, context: ApiContext): void {
  const schema = {
    summary: "What is understood of a file of fills. Nothing is stored",
    description: BOOK_FILE_DESCRIPTION,
    params: bookParams,
    querystring: fillsQuery,
    response: okResponse(fillsInspectionSchema),
  };
  app.post(`${FILLS_PATH}/inspection`, { schema }, async ({ params, query: { name, ...options }, body }) => {
    const latest = await latestHedgeOr404(context, params);
    const { layout, read, refusal } = await context.inspectFills(sourceOf(name, body), {
      ...options,
      near: latest.date,
    });
    const refused = { name, refusal, ...layout, fills: [], notes: read?.notes ?? [] };
    if (!read) return refused;

    try {
      const { actions, fresh, notes } = await checked(context, latest, read);
      const newRows = rowsAmong(actions, fresh);
      const fills = actions.map((action) => {
        const { type, curve, book, ...fill } = action;
        return { ...fill, isNew: newRows.has(action) };
      });
      return { name, refusal: null, ...layout, fills, notes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...refused, refusal: error.message };
    }
  });
}

export function recordFillsFile(app: App, context: ApiContext): void {
  const schema = {
    summary: "Record a broker's file, or the list's own CSV. A fill that is sent again counts once",
    description: BOOK_FILE_DESCRIPTION,
    params: bookParams,
    querystring: fillsQuery,
    response: acceptedResponse(fillsReceiptSchema),
  };
  app.post(`${FILLS_PATH}/file`, { schema }, async ({ params, query: { name, ...options }, body }, reply) => {
    const latest = await latestHedgeOr404(context, params);
    const { read, refusal } = await context.inspectFills(sourceOf(name, body), { ...options, near: latest.date });
    if (!read) throw new InputError(String(refusal));
    return reply.code(202).send(await sendFills(context, latest, read, name));
  });
}

export function recordNoFills(app: App, context: ApiContext): void {
  const schema = {
    summary: "Record that nothing of the latest list was traded",
    params: bookParams,
    querystring: noFillsQuery,
    response: acceptedResponse(fillsReceiptSchema),
  };
  app.post(`${FILLS_PATH}/none`, { schema }, async ({ params, query }, reply) => {
    const latest = await latestHedgeOr404(context, params);
    if (query.date !== undefined && query.date !== latest.date) {
      throw new HttpError(409, `The latest list is of ${latest.date}, and not of ${query.date}. Read that one first.`);
    }
    const list = await storedList(context.store, params.curve, params.book, latest.date);
    return reply.code(202).send(await sendFills(context, latest, noFills(list), "Nothing was traded"));
  });
}

export function undoFills(app: App, context: ApiContext): void {
  const { store, clock } = context;
  const schema = {
    summary: "Take back a fill, or all that one file brought",
    params: bookParams.extend({ id: fillSchema.shape.id.describe("A fill's, or its file's.") }),
    response: acceptedResponse(fillUndoReceiptSchema),
  };
  app.post(`${FILLS_PATH}/:id/undo`, { schema }, async ({ params: { curve, book, id } }, reply) => {
    const recorded = await recordedFills(store, curve, book);
    const undone = recorded.filter((fill) => fill.id === id || fill.file?.id === id);
    if (undone.length === 0) {
      throw new HttpError(
        404,
        `Book "${book}" has no fill or file of fills ${id}. It may have been taken back already.`,
      );
    }
    const list = await listRestingOn(store, curve, book, undone);
    const notes = list ? [`The list of ${list.date} has counted what is taken back, and is made again.`] : [];

    // An undo spares what was sent after it, and a fill's sender may have a clock that is ahead.
    const at = new Date(Math.max(clock.now().getTime(), ...undone.map((fill) => Date.parse(fill.at)))).toISOString();
    const action = await sendAction(context, {
      type: "undo-fills",
      curve,
      book,
      fills: undone.map((fill) => fill.id),
      at,
    });
    return reply.code(202).send({ id: action.id, fills: undone.length, notes });
  });
}
