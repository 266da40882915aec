import * as z from "zod";
import { bookRiskSchema } from "../../../shared/messages/risk-messages.ts";
import { latestRiskOf, scenarioOn, whyNoRisk } from "../../../shared/pipeline/queries/book-risk.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { type ScenarioSpec, shiftSchema } from "../../../shared/rates/risk/scenarios.ts";
import { positionTable } from "../../../shared/reports/risk-csv.ts";
import { fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404 } from "../lookups.ts";
import { tableReply } from "../paging.ts";
import { bookParams, formatParameter } from "../parameters.ts";
import { HttpError } from "../problems.ts";
import { okResponse } from "../schemas.ts";

const scenarioQuery = z.object({
  shift: shiftSchema.optional(),
  from: dateSchema.optional().describe("With `to`, in place of a shift: the curve's move between these days."),
  to: dateSchema.optional(),
  format: formatParameter,
});

const scenarioResultSchema = z.object({
  date: dateSchema.describe("Of the positions that are revalued."),
  name: z.string(),
  liabilities: z.number().describe("The change in value of the liabilities alone."),
  held: z.number().describe("With what is held."),
  proposed: z.number().nullable().describe("After the day's trades. Null for a book that is not hedged."),
});

const SCENARIO_COLUMNS = fieldColumns<z.infer<typeof scenarioResultSchema>>(
  "date",
  "name",
  "liabilities",
  "held",
  "proposed",
);

async function latestOr404(context: ApiContext, { curve, book }: z.infer<typeof bookParams>) {
  const { store } = context;
  const head = await curveOr404(context, curve);
  const latest = await latestRiskOf(store, curve, book);
  if (!latest) throw new HttpError(404, await whyNoRisk(store, curve, book));
  return { stored: { store, curve, head }, latest };
}

export function getRisk(app: App, context: ApiContext): void {
  const schema = {
    summary: "A book's latest value and risk, with each position's part",
    params: bookParams,
    querystring: z.strictObject({ format: formatParameter }),
    response: okResponse(bookRiskSchema),
  };
  app.get("/v1/curves/:curve/books/:book/risk", { schema }, async (request, reply) => {
    const { latest } = await latestOr404(context, request.params);
    return tableReply(request, reply, latest.risk, () => positionTable(latest.risk));
  });
}

export function getScenario(app: App, context: ApiContext): void {
  const schema = {
    summary: "What a shift of the curve, or a past move, would do to a book",
    params: bookParams,
    querystring: scenarioQuery,
    response: okResponse(scenarioResultSchema),
  };
  app.get("/v1/curves/:curve/books/:book/scenario", { schema }, async (request, reply) => {
    const spec = specOf(request.query);
    const { stored, latest } = await latestOr404(context, request.params);
    const result = { date: latest.risk.date, ...(await scenarioOn(stored, latest, spec)) };
    return tableReply(request, reply, result, () => tableOf(SCENARIO_COLUMNS, [result]));
  });
}

function specOf({ shift, from, to }: z.infer<typeof scenarioQuery>): ScenarioSpec {
  if (shift !== undefined && !from && !to) return { shift };
  if (shift === undefined && from && to) return { from, to };
  throw new InputError("Give either `shift`, or both `from` and `to`.");
}
