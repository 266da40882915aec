import { z } from "zod";
import { fillSchema, tradeSchema } from "../../../shared/messages/hedge-messages.ts";
import { fillActions } from "../../../shared/pipeline/commands/fill.ts";
import { recordedAs } from "../../../shared/pipeline/commands/new-fills.ts";
import { storedList } from "../../../shared/pipeline/queries/trade-list.ts";
import { bookPrefix, hedges, latestHedge, storedBooks } from "../../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { dealerTable } from "../../../shared/reports/trade-list.ts";
import { firstOf } from "../../../shared/util/collections.ts";
import { ACTION_RESPONSE, acceptAction } from "../actions.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { pageReply, readRows, tableReply } from "../paging.ts";
import { bookParams, curveParams, dateRange, formatParameter, seriesLimit } from "../parameters.ts";
import { errorsOn, hedgeErrors, hedgeErrorsTable } from "../replies/hedge-errors.ts";
import { bookSummarySchema, errorsSchema, okResponse } from "../schemas.ts";

function listBooks(app: App, context: ApiContext): void {
  const { store, config } = context;
  const schema = {
    summary: "The books on a curve, each with its latest positions and trades",
    params: curveParams,
    response: okResponse(z.array(bookSummarySchema)),
  };
  app.get("/v1/curves/:curve/books", { schema }, async ({ params: { curve } }) => {
    await curveOr404(context, curve);
    const configured = config.books.filter((book) => book.curve === curve).map(({ id }) => id);
    const stored = await storedBooks(store, curve);

    const summaries = [...new Set([...configured, ...stored])].map(async (book) => {
      const latest = await latestHedge(store, curve, book);
      return { book, latest: latest ?? null };
    });
    return Promise.all(summaries);
  });
}

function getErrors(app: App, { store }: ApiContext): void {
  const schema = {
    summary: "Realised errors beside the baselines'",
    params: bookParams,
    querystring: z.object({ ...dateRange, limit: seriesLimit, format: formatParameter }),
    response: okResponse(errorsSchema),
  };
  app.get("/v1/curves/:curve/books/:book/errors", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    const { from, to, limit } = request.query;
    const latest = or404(await latestHedge(store, curve, book), `Book "${book}" has no hedge.`);

    const range = within(bookPrefix(book), { from, to });
    const { rows, following } = await readRows(hedges, store, curve, { range, limit, keep: errorsOn });
    const errors = hedgeErrors(latest, rows, following?.date ?? null);
    return pageReply(request, reply, errors, () => hedgeErrorsTable(errors));
  });
}

function getTrades(app: App, { store }: ApiContext): void {
  const schema = {
    summary: "A book's list of trades. As CSV it is for a dealer, and can come back as fills",
    params: bookParams,
    querystring: z.strictObject({
      date: dateSchema.optional().describe("Default: the latest."),
      format: formatParameter,
    }),
    response: okResponse(
      z.object({ date: z.string(), trades: z.array(tradeSchema).readonly(), fills: z.array(fillSchema).readonly() }),
    ),
  };
  app.get("/v1/curves/:curve/books/:book/trades", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    or404(await latestHedge(store, curve, book), `Book "${book}" has no hedge.`);
    const { hedge, fills } = await storedList(store, curve, book, request.query.date);
    return tableReply(request, reply, { date: hedge.date, trades: hedge.trades, fills }, () => dealerTable(hedge));
  });
}

function recordFill(app: App, context: ApiContext): void {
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
  app.post("/v1/curves/:curve/books/:book/fills", { schema }, async ({ params: { curve, book }, body }, reply) => {
    const given = { ...body, listDate: body.date, date: body.tradeDate, reference: body.id };
    const fill = firstOf(await fillActions(context.store, curve, book, [given]));
    if (!body.id) return acceptAction(context, reply, fill);
    const recorded = await recordedAs(context.store, fill);
    // A file may have brought it already, under another id. It is then sent as that was, and counts once.
    return acceptAction(context, reply, { ...fill, date: recorded?.date ?? fill.date, id: recorded?.id ?? body.id });
  });
}

export const BOOK_ROUTES = [listBooks, getTrades, getErrors, recordFill];
