// Acknowledging and silencing alerts, and seeing what has not been delivered.

import * as z from "zod";
import { acknowledgeSchema, type Silence, silenceSchema } from "../../../shared/alerts/messages.ts";
import { ALERT_COLUMNS } from "../../../shared/pipeline/queries/alert-columns.ts";
import {
  alerts,
  type PendingDelivery,
  pendingDeliveries,
  silencesInForce,
} from "../../../shared/pipeline/store/alert-tables.ts";
import { type Column, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import { ACTION_RESPONSE, acceptAction } from "../actions.ts";
import type { ApiContext, App } from "../context.ts";
import { wantsCsv } from "../csv-reply.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { streamTable, tableReply } from "../paging.ts";
import { curveParams, formatQuery, shortText } from "../parameters.ts";
import { deliverySchema, okResponse } from "../schemas.ts";

const HOUR_MS = 3_600_000;
const LONGEST_SILENCE_HOURS = 24 * 366;
const MOST_DELIVERIES = 100;

const SILENCE_COLUMNS = fieldColumns<Silence>("curve", "id", "at", "rule", "until", "by", "note");

const DELIVERY_COLUMNS: readonly Column<PendingDelivery>[] = [
  ...fieldColumns<PendingDelivery>("sink", "attempts", "lastError", "refused"),
  ["revision", ({ alert }) => alert.revision],
  ...ALERT_COLUMNS.map(([name, cellOf]): Column<PendingDelivery> => [name, ({ alert }) => cellOf(alert)]),
];

/** Who acts, and why. */
const signature = acknowledgeSchema.pick({ by: true, note: true });

export function acknowledgeAlert(app: App, context: ApiContext): void {
  const schema = {
    summary: "Mark an alert as seen",
    params: curveParams.extend({ alert: shortText }),
    body: signature.nullish(),
    response: ACTION_RESPONSE,
  };
  app.post("/v1/curves/:curve/alerts/:alert/acknowledge", { schema }, async ({ params, body }, reply) => {
    const { curve, alert } = params;
    or404(await alerts.get(context.store, curve, alert), `Curve "${curve}" has no alert "${alert}".`);
    return acceptAction(context, reply, { type: "acknowledge", curve, alert, ...body });
  });
}

export function listSilences(app: App, context: ApiContext): void {
  const schema = {
    summary: "The silences in force",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(z.array(silenceSchema)),
  };
  app.get("/v1/curves/:curve/silences", { schema }, async (request, reply) => {
    const { curve } = request.params;
    await curveOr404(context, curve);
    const silences = await silencesInForce(context.store, curve, context.clock.now());
    return tableReply(request, reply, silences, () => tableOf(SILENCE_COLUMNS, silences));
  });
}

export function setSilence(app: App, context: ApiContext): void {
  const schema = {
    summary: "Notify nobody for a time",
    params: curveParams,
    body: z.strictObject({
      ...signature.shape,
      rule: silenceSchema.shape.rule,
      hours: z.number().min(0).max(LONGEST_SILENCE_HOURS).describe("0 lifts a silence."),
    }),
    response: ACTION_RESPONSE,
  };
  app.post("/v1/curves/:curve/silences", { schema }, async ({ params: { curve }, body }, reply) => {
    await curveOr404(context, curve);
    const { hours, ...silence } = body;
    const until = new Date(context.clock.now().getTime() + HOUR_MS * hours).toISOString();
    return acceptAction(context, reply, { type: "silence", curve, until, ...silence });
  });
}

export function listDeliveries(app: App, context: ApiContext): void {
  const schema = {
    summary: "The alerts that a sink has yet to take: the first hundred, or as CSV all",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(z.array(deliverySchema)),
  };
  app.get("/v1/curves/:curve/deliveries", { schema }, async (request, reply) => {
    const { curve } = request.params;
    await curveOr404(context, curve);
    if (wantsCsv(request))
      return streamTable(context, reply, pendingDeliveries, { scope: curve, columns: DELIVERY_COLUMNS });
    return pendingDeliveries.range(context.store, curve, { limit: MOST_DELIVERIES });
  });
}
