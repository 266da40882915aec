import * as z from "zod";
import { storedList } from "../../../shared/pipeline/queries/trade-list.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { lateFillSentences, openTradeSentences } from "../../../shared/reports/fills.ts";
import { dealerTable } from "../../../shared/reports/trade-list.ts";
import { listedBookSchema, tradeListSchema } from "../book-schemas.ts";
import { dailyRecords } from "../books/daily-records.ts";
import { latestHedgeOr404 } from "../books/lookups.ts";
import { withFilled } from "../books/open-lists.ts";
import { booksTable, listedBooks } from "../books/summaries.ts";
import type { ApiContext, App } from "../context.ts";
import { withFileBodies } from "../file-bodies.ts";
import { curveOr404 } from "../lookups.ts";
import { pageReply, tableReply } from "../paging.ts";
import { bookParams, curveParams, dateRange, formatParameter, formatQuery } from "../parameters.ts";
import { hedgeErrors, hedgeErrorsTable } from "../replies/hedge-errors.ts";
import { errorsSchema, okResponse } from "../schemas.ts";
import { getDefinition, removeBook, saveBook, undoRevision } from "./book-definitions.ts";
import { inspectCashFlows, inspectHoldings } from "./book-inspections.ts";
import { inspectFills, recordFill, recordFillsFile, recordNoFills, undoFills } from "./fills.ts";

/** The largest `limit`: about 80 years. */
const DAYS_PER_PAGE = 20_000;

function listBooks(app: App, context: ApiContext): void {
  const schema = {
    summary: "The books on a curve, each with its latest positions and trades",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(z.array(listedBookSchema)),
  };
  app.get("/v1/curves/:curve/books", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const books = await listedBooks(context, curve, await curveOr404(context, curve));
    return tableReply(request, reply, books, () => booksTable(books));
  });
}

function getErrors(app: App, context: ApiContext): void {
  const limit = z.coerce.number().int().min(1).max(DAYS_PER_PAGE);
  const schema = {
    summary: "Realised errors beside the baselines'",
    params: bookParams,
    querystring: z.object({
      ...dateRange,
      limit: limit.optional().describe("Default: every day."),
      format: formatParameter,
    }),
    response: okResponse(errorsSchema),
  };
  app.get("/v1/curves/:curve/books/:book/errors", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    const latest = await latestHedgeOr404(context, request.params);

    const { rows, following } = await dailyRecords(context.store, curve, book, request.query);
    const errors = hedgeErrors(latest, rows, following?.date ?? null);
    return pageReply(request, reply, errors, () => hedgeErrorsTable(errors));
  });
}

function getTrades(app: App, context: ApiContext): void {
  const schema = {
    summary: "A book's list of trades. As CSV it is for a dealer, and can come back as fills",
    params: bookParams,
    querystring: z.strictObject({
      date: dateSchema.optional().describe("Default: the latest."),
      format: formatParameter,
    }),
    response: okResponse(tradeListSchema),
  };
  app.get("/v1/curves/:curve/books/:book/trades", { schema }, async (request, reply) => {
    const { curve, book } = request.params;
    await latestHedgeOr404(context, request.params);
    const list = await storedList(context.store, curve, book, request.query.date);
    const { hedge, fills, lateFills, voidListFills } = list;
    const trades = withFilled(hedge, fills);
    const notes = [...openTradeSentences(list), ...lateFillSentences(list)];
    const body = { date: hedge.date, trades, fills, lateFills, voidListFills, notes };
    return tableReply(request, reply, body, () => dealerTable(hedge));
  });
}

export const BOOK_ROUTES = [
  listBooks,
  saveBook,
  getDefinition,
  undoRevision,
  removeBook,
  getTrades,
  getErrors,
  recordFill,
  // The last two have no body, and so must not mind its type either.
  withFileBodies([inspectHoldings, inspectCashFlows, inspectFills, recordFillsFile, recordNoFills, undoFills]),
];
