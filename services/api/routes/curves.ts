import { z } from "zod";
import { type State, stateMessageSchema } from "../../../shared/messages/messages.ts";
import { FACTOR_NAMES } from "../../../shared/pipeline/queries/csv-tables.ts";
import { curveFreshness } from "../../../shared/pipeline/queries/curve-activity.ts";
import { curveStatus } from "../../../shared/pipeline/queries/curve-status.ts";
import { forecastBasis } from "../../../shared/pipeline/queries/live-forecast.ts";
import { openAlerts } from "../../../shared/pipeline/store/alert-tables.ts";
import type { CurveHead } from "../../../shared/pipeline/store/curve-head.ts";
import { days, earlierObservations, observations, usableDays } from "../../../shared/pipeline/store/curve-tables.ts";
import {
  earlierStates,
  stateKey,
  stateOnOrBefore,
  statePrefix,
  states,
} from "../../../shared/pipeline/store/state-tables.ts";
import { curveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { within } from "../../../shared/pipeline/store/table.ts";
import { describeConvention } from "../../../shared/rates/curves/convention.ts";
import { rateAt } from "../../../shared/rates/curves/curve.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { ascending, tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../shared/rates/curves/units.ts";
import { CURVE_KINDS, curveAt } from "../../../shared/rates/forecasting/curve-at.ts";
import { forecast } from "../../../shared/rates/forecasting/forecast.ts";
import { fittedAt, moveBetween } from "../../../shared/rates/models/filtered-day.ts";
import { type ApiContext, type App, found, headOf, modelOf } from "../context.ts";
import { sendPage, visitRows } from "../paging.ts";
import * as schemas from "../schemas.ts";

const { curveParams: params, gives } = schemas;
const model = z.string().max(100).optional().describe("Default: the curve's first.");

async function summaryOf({ store, config, clock }: ApiContext, curve: string, head: CurveHead) {
  const { models, simulated } = head.settings;
  const latest = (await Promise.all(models.map((id) => stateOnOrBefore(store, curve, id)))).filter(
    (state) => state !== undefined,
  );
  const [today, before] = (await usableDays(store, curve, head.screening?.date ?? "", 2)).reverse();
  const changes = today?.tenors.map((tenor, i) =>
    before?.tenors.includes(tenor) ? toBasisPoints(today.rates[i]! - rateAt(before, tenor)!) : null,
  );
  const first = latest[0];
  return {
    curve,
    simulated,
    models,
    convention: head.input.convention && describeConvention(head.input.convention),
    days: head.screening?.count ?? 0,
    firstDate: head.screening?.first ?? null,
    lastDate: head.input.newest,
    filteredThrough: first?.date ?? null,
    status:
      first && first.date === head.screening?.last && head.screening.date === head.input.newest
        ? first.status
        : ("loading" as const),
    freshness: curveFreshness(config, curve, head, clock.now()),
    move: today ? { tenors: today.tenors, rates: today.rates, changes: changes! } : null,
    // A model whose volatility moves says more of today than one whose does not.
    volatility:
      (latest.find((state) => /tv|garch|-v$/.test(state.model) && state.volatility) ?? first)?.volatility ?? null,
    openAlerts: (await openAlerts(store, curve)).length,
  };
}

function residualsOf({ tenors, residuals, unmodelled }: State): Map<number, number> {
  const all = [
    ...tenors.map((tenor, i) => [tenor, residuals[i]] as const),
    ...(unmodelled?.tenors ?? []).map((tenor, i) => [tenor, unmodelled!.residuals[i]] as const),
  ];
  return new Map(all.filter((entry): entry is [number, number] => entry[1] !== null));
}

const BRIEF_POINTS = 30;

const rounded = (value: number | null | undefined) =>
  typeof value === "number" ? Math.round(value * 1e5) / 1e5 : null;

export function curveRoutes(app: App, context: ApiContext): void {
  const { store } = context;

  const listing = z.object({ from: z.string().max(100).optional(), limit: schemas.limit(200, 1000) });
  app.get(
    "/v1/curves",
    {
      schema: {
        summary: "The curves, with their freshness",
        querystring: listing,
        response: gives(schemas.pageOf(schemas.summarySchema)),
      },
    },
    async ({ query }) => {
      const ids = (await store.scopes()).sort().filter((id) => id >= (query.from ?? ""));
      const items = ids.slice(0, query.limit).map(async (curve) => {
        const head = await curveHead(store, curve);
        return head ? [await summaryOf(context, curve, head)] : [];
      });
      return { items: (await Promise.all(items)).flat(), next: ids[query.limit] ?? null };
    },
  );

  app.get(
    "/v1/curves/:curve",
    { schema: { summary: "What is stored, due and stuck", params, response: gives(schemas.statusSchema) } },
    async ({ params: { curve } }) => curveStatus(store, curve, await headOf(context, curve)),
  );

  const reading = z.object({
    date: dateSchema.optional().describe("The last filtered day on or before it. Default: the latest."),
    model,
    tenors: schemas.tenorList,
    kind: z.enum(CURVE_KINDS).default("zero"),
    level: schemas.level,
  });
  app.get(
    "/v1/curves/:curve/curve",
    {
      schema: {
        summary: "A day's filtered curve at any tenors",
        params,
        querystring: reading,
        response: gives(schemas.curveSchema),
      },
    },
    async ({ params: { curve }, query }) => {
      const head = await headOf(context, curve);
      const state = found(
        await stateOnOrBefore(store, curve, modelOf(head, query.model), query.date),
        "No day on or before that date has been filtered.",
      );
      const { date, model, status, factors, decays, volatility, observation, parameterVersion, revision, program } =
        state;
      const { kind, level, tenors = state.tenors } = query;
      const frequency =
        head.input.convention && "frequency" in head.input.convention ? head.input.convention.frequency : undefined;
      const points = tenors.map((tenor) => curveAt(state, tenor, kind, level, frequency));
      const quotes = [...residualsOf(state)]
        .sort(([a], [b]) => a - b)
        .map(([tenor, residual]) => ({ tenor, zero: fittedAt(state, tenor) + residual, residual }));
      const { simulated } = head.settings;
      return {
        curve,
        date,
        model,
        status,
        simulated,
        kind,
        level,
        points,
        quotes,
        factors,
        decays,
        volatility,
        observation,
        parameterVersion,
        revision,
        program,
      };
    },
  );

  app.get(
    "/v1/curves/:curve/dates",
    { schema: { summary: "Every date that has quotes", params, response: gives(z.array(z.string())) } },
    async ({ params: { curve } }) => {
      await headOf(context, curve);
      return (await store.range(curve, days.name)).map(({ key }) => key);
    },
  );

  const over = z.object({ ...schemas.span, model, limit: schemas.limit(20_000, 20_000), format: schemas.format });
  app.get(
    "/v1/curves/:curve/history",
    {
      schema: {
        summary: "Factors, decay, volatility and residuals, to five places",
        params,
        querystring: over,
        response: gives(schemas.historySchema),
      },
    },
    async (request, reply) => {
      const { params, query } = request;
      const id = modelOf(await headOf(context, params.curve), query.model);
      const rows: Pick<State, "date" | "factors" | "decays" | "volatility" | "tenors" | "fitted" | "residuals">[] = [];
      const after = await visitRows(
        states,
        store,
        params.curve,
        within(statePrefix(id), query),
        query.limit,
        (state) => state.type === "state" && rows.push(state),
      );
      // The last day's tenors, and those that a model once had; a warming-up day may list hundreds.
      const tenors = ascending(
        rows.flatMap((row, t) => (row.tenors.length <= 64 && t % 20 === (rows.length - 1) % 20 ? row.tenors : [])),
      );
      const body = {
        model: id,
        dates: rows.map(({ date }) => date),
        factors: (rows.at(-1)?.factors ?? []).map((_, k) => rows.map(({ factors }) => rounded(factors[k]))),
        decay: rows.map(({ decays }) => rounded(decays[0])!),
        volatility: rows.map(({ volatility }) => rounded(volatility)),
        move: rows.map((row, t) => rounded(t > 0 ? moveBetween(rows[t - 1]!, row) : null)),
        tenors,
        residuals: tenors.map((tenor) => rows.map((row) => rounded(row.residuals[row.tenors.indexOf(tenor)]))),
        next: after?.date ?? null,
      };
      const series = [body.dates, ...body.factors, body.decay, body.volatility, ...body.residuals];
      const header = [
        "date",
        ...FACTOR_NAMES.slice(0, body.factors.length),
        "decay",
        "volatility",
        ...tenors.map((tenor) => `residual ${tenorLabel(tenor)}`),
      ];
      return sendPage(request, reply, body, () => [header, ...rows.map((_, t) => series.map((values) => values[t]))]);
    },
  );

  const revisions = z.object({ observations: z.array(schemas.observationSchema), states: z.array(stateMessageSchema) });
  app.get(
    "/v1/curves/:curve/days/:date/revisions",
    {
      schema: {
        summary: "Every revision of a day's quotes and states, oldest first",
        params: params.extend({ date: dateSchema }),
        response: gives(revisions),
      },
    },
    async ({ params: { curve, date } }) => {
      const keys = Object.keys((await headOf(context, curve)).models).map((id) => stateKey(id, date));
      const observation = found(await observations.get(store, curve, date), `There are no quotes for ${date}.`);
      const filtered = keys.map(async (key) =>
        [
          ...(await earlierStates.range(store, curve, within(`${key}/`))),
          (await states.get(store, curve, key)) ?? [],
        ].flat(),
      );
      const quoted = [...(await earlierObservations.range(store, curve, within(`${date}/`))), observation];
      return { observations: quoted.map((one) => ({ ...one })), states: (await Promise.all(filtered)).flat() };
    },
  );

  const ahead = z.object({
    horizon: schemas.limit(21, 520).describe("In observations."),
    model: model.describe("Default: today's quotes, with bands from filtered volatility."),
    tenors: schemas.tenorList.refine((tenors) => (tenors?.length ?? 0) <= 60, "expected at most 60 tenors"),
    level: schemas.level,
  });
  app.get(
    "/v1/curves/:curve/forecast",
    {
      schema: {
        summary: "A forecast from the live state",
        params,
        querystring: ahead,
        response: gives(schemas.forecastSchema),
      },
    },
    async ({ params: { curve }, query }) => {
      const basis = await forecastBasis(store, curve, await headOf(context, curve), query.model);
      // A few tenors of the default forecast take less time than starting a worker does.
      const isBrief =
        !basis.parameters && query.horizon * (query.tenors?.length ?? Number.POSITIVE_INFINITY) <= BRIEF_POINTS;
      return (isBrief ? forecast : context.forecast)(basis.days, { ...query, parameters: basis.parameters });
    },
  );
}
