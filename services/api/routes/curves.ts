// Reading a curve: its status, a day, its history and a forecast.

import { z } from "zod";
import { stateMessageSchema } from "../../../shared/messages/messages.ts";
import type { Store } from "../../../shared/pipeline/ports/ports.ts";
import { curveStatus } from "../../../shared/pipeline/queries/curve-status.ts";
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
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { CURVE_KINDS } from "../../../shared/rates/curves/choices.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { curveQuestionSchema } from "../../../shared/rates/reading/curve-question.ts";
import { RICH_CHEAP_DAYS, richAndCheap } from "../../../shared/rates/reading/rich-cheap.ts";
import { lastOf } from "../../../shared/util/collections.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, modelOr404, or404 } from "../lookups.ts";
import { pageReply, readRows } from "../paging.ts";
import {
  countParameter,
  curveParams,
  dateRange,
  formatParameter,
  levelParameter,
  maturitiesParameter,
  seriesLimit,
  tenorsParameter,
} from "../parameters.ts";
import { dayCurve } from "../replies/day-curve.ts";
import { historyOf, historyTable } from "../replies/history.ts";
import { curveSummary } from "../replies/summary.ts";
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

const modelParameter = z
  .string()
  .max(100)
  .optional()
  .describe("Default: gas-curve, or the first model of a curve without it.");

export function listCurves(app: App, context: ApiContext): void {
  const { store } = context;
  const schema = {
    summary: "The curves, with their freshness",
    querystring: z.object({ from: z.string().max(100).optional(), limit: countParameter({ usual: 200, most: 1000 }) }),
    response: okResponse(pageOf(summarySchema)),
  };
  async function summaryIfFiltered(curve: string) {
    const head = await curveHead(store, curve);
    return head ? curveSummary(context, curve, head) : undefined;
  }

  app.get("/v1/curves", { schema }, async ({ query: { from, limit } }) => {
    const all = await store.scopes();
    const curves = all.filter((curve) => from === undefined || curve >= from).sort();
    const summaries = await Promise.all(curves.slice(0, limit).map(summaryIfFiltered));
    return { items: summaries.filter((summary) => summary !== undefined), next: curves[limit] ?? null };
  });
}

export function getStatus(app: App, context: ApiContext): void {
  const schema = { summary: "What is stored, due and stuck", params: curveParams, response: okResponse(statusSchema) };
  app.get("/v1/curves/:curve", { schema }, async ({ params: { curve } }) => {
    const head = await curveOr404(context, curve);
    return curveStatus(context.store, curve, head);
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
    }),
    response: okResponse(curveSchema),
  };
  app.get("/v1/curves/:curve/curve", { schema }, async ({ params: { curve }, query }) => {
    const head = await curveOr404(context, curve);
    const model = modelOr404(head, query.model);
    const latest = await stateOnOrBefore(context.store, curve, model, query.date);
    const state = or404(latest, "No day on or before that date has been filtered.");
    const screened = await days.get(context.store, curve, state.date);
    return dayCurve(head, state, screened?.zero, query);
  });
}

export function getRichCheap(app: App, context: ApiContext): void {
  const schema = {
    summary: "Each quote's spread to a smooth fit, against that spread's own history",
    params: curveParams,
    querystring: z.object({
      date: dateSchema.optional().describe("The last usable day on or before it. Default: the latest."),
    }),
    response: okResponse(richCheapSchema),
  };
  app.get("/v1/curves/:curve/rich-cheap", { schema }, async ({ params: { curve }, query }) => {
    const head = await curveOr404(context, curve);
    const through = query.date ?? head.screening?.date;
    const history = through ? await usableDays(context.store, curve, head, through, RICH_CHEAP_DAYS) : [];
    or404(history[0], "There is no usable day on or before that date.");
    return { date: lastOf(history).date, quotes: richAndCheap(history) };
  });
}

export function listDates(app: App, context: ApiContext): void {
  const schema = {
    summary: "Every date that has quotes",
    params: curveParams,
    response: okResponse(z.array(z.string())),
  };
  app.get("/v1/curves/:curve/dates", { schema }, async ({ params: { curve } }) => {
    await curveOr404(context, curve);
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
  app.get("/v1/curves/:curve/history", { schema }, async (request, reply) => {
    const { curve } = request.params;
    const { from, to, limit } = request.query;
    const head = await curveOr404(context, curve);
    const model = modelOr404(head, request.query.model);

    const range = within(statePrefix(model), { from, to });
    const { rows, following } = await readRows(states, context.store, curve, { range, limit, keep: (row) => row });
    const filteredDays = rows.filter((row) => row.type === "state");
    const history = historyOf(model, filteredDays, following?.date ?? null);
    return pageReply(request, reply, history, () => historyTable(history));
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
    response: okResponse(z.object({ observations: z.array(observationSchema), states: z.array(stateMessageSchema) })),
  };
  app.get("/v1/curves/:curve/days/:date/revisions", { schema }, async ({ params: { curve, date } }) => {
    const head = await curveOr404(context, curve);
    const stored = (await observations.get(store, curve, date)) ?? (await withdrawnDays.get(store, curve, date));
    const current = or404(stored, `There are no quotes for ${date}.`);
    const earlier = await earlierObservations.range(store, curve, within(`${date}/`));

    const models = Object.keys(head.models);
    const byModel = await Promise.all(models.map((model) => stateRevisions(store, curve, stateKey(model, date))));
    return { observations: [...earlier, current], states: byModel.flat() };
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
    }),
    response: okResponse(forecastSchema),
  };
  app.get("/v1/curves/:curve/forecast", { schema }, async ({ params: { curve }, query }) => {
    const head = await curveOr404(context, curve);
    const basis = await forecastBasis(context.store, curve, head, query.model);
    return context.forecast(basis.days, { ...query, parameters: basis.parameters }, basis.served);
  });
}
