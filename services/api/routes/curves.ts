// Reading a curve: its status, a day, its history and a forecast.

import * as z from "zod";
import { stateMessageSchema } from "../../../shared/messages/messages.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { curveStatus } from "../../../shared/pipeline/queries/curve-status.ts";
import { tableWith } from "../../../shared/pipeline/queries/listing-csv.ts";
import { LISTINGS } from "../../../shared/pipeline/queries/listings.ts";
import { forecastBasis } from "../../../shared/pipeline/queries/live-forecast.ts";
import {
  days,
  earlierObservations,
  observations,
  usableDays,
  withdrawnDays,
} from "../../../shared/pipeline/store/curve-tables.ts";
import {
  earlierStates,
  stateKey,
  stateOnOrBefore,
  statePrefix,
  states,
} from "../../../shared/pipeline/store/state-tables.ts";
import { FILTER } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { CURVE_KINDS } from "../../../shared/rates/curves/choices.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { curveQuestionSchema } from "../../../shared/rates/reading/curve-question.ts";
import { RICH_CHEAP_DAYS, richAndCheap } from "../../../shared/rates/reading/rich-cheap.ts";
import { lastOf } from "../../../shared/util/collections.ts";
import { mapConcurrently } from "../../../shared/util/concurrency.ts";
import { tableOf } from "../../../shared/util/csv.ts";
import type { ApiContext, App } from "../context.ts";
import { csvReply, csvStream, wantsCsv, wantsEveryRow } from "../csv-reply.ts";
import { ListingReplies } from "../listing-reply.ts";
import { curveOr404, modelOr404, or404 } from "../lookups.ts";
import { linkNextPage, pageReply, readRows, streamTable, tableReply } from "../paging.ts";
import {
  countParameter,
  curveParams,
  dateRange,
  formatParameter,
  formatQuery,
  levelParameter,
  maturitiesParameter,
  seriesLimit,
  tenorsParameter,
} from "../parameters.ts";
import {
  forecastTable,
  pointTable,
  revisionTable,
  richCheapTable,
  SUMMARY_COLUMNS,
  statusTable,
} from "../replies/curve-csv.ts";
import { dayCurve } from "../replies/day-curve.ts";
import { HISTORY_LAYOUT, historyOf } from "../replies/history.ts";
import { summaryIfStored } from "../replies/summary.ts";
import { ReplyCache } from "../reply-cache.ts";
import {
  curveSchema,
  forecastSchema,
  historySchema,
  observationSchema,
  okResponse,
  pageOf,
  richCheapSchema,
  statusSchema,
  summarySchema,
} from "../schemas.ts";

const MOST_FORECAST_TENORS = 60;
const CURVES_AT_ONCE = 50;

const modelParameter = z
  .string()
  .max(100)
  .optional()
  .describe("Default: gas-curve, or the first model of a curve without it.");

export function listCurves(app: App, context: ApiContext): void {
  const { store } = context;
  const schema = {
    summary: "The curves, with their freshness",
    querystring: z.object({
      id: z.string().max(100).optional().describe("Only this curve, if there is one."),
      from: z.string().max(100).optional(),
      limit: countParameter({ usual: 200, most: 1000 }),
      format: formatParameter,
    }),
    response: okResponse(pageOf(summarySchema)),
  };
  async function summariesOf(curves: readonly string[]) {
    const summaries = await mapConcurrently(curves, CURVES_AT_ONCE, (curve) => summaryIfStored(context, curve));
    return summaries.filter((summary) => summary !== undefined);
  }
  async function* batchesOf(curves: readonly string[]) {
    for (let i = 0; i < curves.length; i += CURVES_AT_ONCE) yield summariesOf(curves.slice(i, i + CURVES_AT_ONCE));
  }

  app.get("/v1/curves", { schema }, async (request, reply) => {
    const { id, from, limit } = request.query;
    const all = id ? [id] : await store.scopes();
    const curves = all.filter((curve) => from === undefined || curve >= from).sort();
    if (wantsEveryRow(request)) return csvStream(context, reply, tableWith(SUMMARY_COLUMNS), batchesOf(curves));

    const page = { items: await summariesOf(curves.slice(0, limit)), next: curves[limit] ?? null };
    return pageReply(request, reply, page, () => tableOf(SUMMARY_COLUMNS, page.items));
  });
}

export function getStatus(app: App, context: ApiContext): void {
  const schema = {
    summary: "What is stored, due and stuck",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(statusSchema),
  };
  app.get("/v1/curves/:curve", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const head = await curveOr404(context, curve);
    const status = await curveStatus(context.store, curve, head);
    return tableReply(request, reply, status, () => statusTable(status));
  });
}

export function getCurve(app: App, context: ApiContext): void {
  const schema = {
    summary: "A day's curve at any tenors or dates",
    params: curveParams,
    querystring: z.object({
      date: dateSchema.optional().describe("The last filtered day on or before it. Default: the latest."),
      model: modelParameter,
      tenors: tenorsParameter,
      at: maturitiesParameter,
      kind: z.enum(CURVE_KINDS).default("zero"),
      level: levelParameter,
      ...curveQuestionSchema.shape,
      format: formatParameter,
    }),
    response: okResponse(curveSchema),
  };
  const { store } = context;
  const cache = new ReplyCache();

  app.get("/v1/curves/:curve/curve", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const { query } = request;
    async function read() {
      const head = await curveOr404(context, curve);
      const latest = await stateOnOrBefore(store, curve, modelOr404(head, query.model), query.date);
      const state = or404(latest, "No day on or before that date has been filtered.");
      const screened = await days.get(store, curve, state.date);
      return dayCurve(head, state, screened?.zero, query);
    }
    if (wantsCsv(request)) return csvReply(request, reply, pointTable(await read()));

    const { token } = await store.head(curve, FILTER);
    const json = await cache.jsonOf(request.url, token, read);
    reply.type("application/json; charset=utf-8");
    // The route's type knows only the body as an object.
    return json as never;
  });
}

export function getRichCheap(app: App, context: ApiContext): void {
  const schema = {
    summary: "Each quote's spread to a smooth fit, against that spread's own history",
    params: curveParams,
    querystring: z.object({
      date: dateSchema.optional().describe("The last usable day on or before it. Default: the latest."),
      format: formatParameter,
    }),
    response: okResponse(richCheapSchema),
  };
  app.get("/v1/curves/:curve/rich-cheap", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const head = await curveOr404(context, curve);
    const through = request.query.date ?? head.screening?.date;
    const history = through ? await usableDays(context.store, curve, head, through, RICH_CHEAP_DAYS) : [];
    or404(history[0], "There is no usable day on or before that date.");
    const body = { date: lastOf(history).date, quotes: richAndCheap(history) };
    return tableReply(request, reply, body, () => richCheapTable(body));
  });
}

export function listDates(app: App, context: ApiContext): void {
  const schema = {
    summary: "Every date that has quotes",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(z.array(z.string())),
  };
  app.get("/v1/curves/:curve/dates", { schema }, async (request, reply) => {
    const { curve } = request.params;
    await curveOr404(context, curve);
    if (wantsCsv(request))
      return streamTable(context, reply, days, { scope: curve, columns: [["date", ({ date }) => date]] });

    // Only the keys are needed, so the rows are not parsed.
    const rows = await context.store.range(curve, days.name);
    return rows.map(({ key }) => key);
  });
}

export function getHistory(app: App, context: ApiContext): void {
  const schema = {
    summary: "Factors, decay, volatility and residuals, to five places",
    params: curveParams,
    querystring: z.object({ ...dateRange, model: modelParameter, limit: seriesLimit, format: formatParameter }),
    response: okResponse(historySchema),
  };
  const csv = new ListingReplies(context, { ...LISTINGS.states, layout: HISTORY_LAYOUT });

  app.get("/v1/curves/:curve/history", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const { from, to, limit } = request.query;
    const head = await curveOr404(context, curve);
    const model = modelOr404(head, request.query.model);
    const query = { curve, head, model, from, to };
    if (wantsEveryRow(request)) return csv.everyRow(reply, query);

    const range = within(statePrefix(model), { from, to });
    const { rows, following } = await readRows(states, context.store, curve, { range, limit, keep: (row) => row });
    const filteredDays = rows.filter((row) => row.type === "state");
    const next = following?.date ?? null;
    if (wantsCsv(request)) return csv.page(reply, query, { items: filteredDays, next });
    linkNextPage(request, reply, next);
    return historyOf(model, filteredDays, next);
  });
}

async function stateRevisions(store: Store, curve: string, key: string) {
  const earlier = await earlierStates.range(store, curve, within(`${key}/`));
  const current = await states.get(store, curve, key);
  return current ? [...earlier, current] : earlier;
}

export function listRevisions(app: App, context: ApiContext): void {
  const { store } = context;
  const schema = {
    summary: "Every revision of a day's quotes and states, oldest first",
    params: curveParams.extend({ date: dateSchema }),
    querystring: formatQuery,
    response: okResponse(z.object({ observations: z.array(observationSchema), states: z.array(stateMessageSchema) })),
  };
  app.get("/v1/curves/:curve/days/:date/revisions", { schema }, async (request, reply) => {
    const { curve, date } = request.params;
    const head = await curveOr404(context, curve);
    const stored = (await observations.get(store, curve, date)) ?? (await withdrawnDays.get(store, curve, date));
    const current = or404(stored, `There are no quotes for ${date}.`);
    const earlier = await earlierObservations.range(store, curve, within(`${date}/`));

    const models = Object.keys(head.models);
    const byModel = await Promise.all(models.map((model) => stateRevisions(store, curve, stateKey(model, date))));
    const body = { observations: [...earlier, current], states: byModel.flat() };
    return tableReply(request, reply, body, () => revisionTable(body.observations, body.states));
  });
}

export function getForecast(app: App, context: ApiContext): void {
  const areFewEnough = (tenors: readonly number[] = []) => tenors.length <= MOST_FORECAST_TENORS;
  const schema = {
    summary: "A forecast from the live state",
    params: curveParams,
    querystring: z.object({
      horizon: countParameter({ usual: 21, most: 520 }).describe("In observations."),
      model: modelParameter.describe("Default: today's curve, with gas-curve's bands on its default parameters."),
      tenors: tenorsParameter.refine(areFewEnough, `expected at most ${MOST_FORECAST_TENORS} tenors`),
      level: levelParameter,
      format: formatParameter,
    }),
    response: okResponse(forecastSchema),
  };
  app.get("/v1/curves/:curve/forecast", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const { format, ...query } = request.query;
    const head = await curveOr404(context, curve);
    const basis = await forecastBasis(context.store, curve, head, query.model);
    const forecast = await context.forecast(basis.days, { ...query, parameters: basis.parameters }, basis.served);
    return tableReply(request, reply, forecast, () => forecastTable(forecast));
  });
}
