// A curve's latest loads, and how a person releases or takes back quotes.

import * as z from "zod";
import { type CurveMessage, loadIdSchema } from "../../../shared/messages/messages.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { releaseMessage, undoMessage, withdrawMessage } from "../../../shared/pipeline/commands/take-back.ts";
import { listLoads } from "../../../shared/pipeline/queries/loads.ts";
import { LOAD_COLUMNS } from "../../../shared/pipeline/queries/record-columns.ts";
import { dateSchema, tenorSchema } from "../../../shared/rates/curves/fields.ts";
import { tableOf } from "../../../shared/util/csv.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404 } from "../lookups.ts";
import { tableReply } from "../paging.ts";
import { curveParams, formatQuery } from "../parameters.ts";
import { acceptedResponse, loadSchema, okResponse, pageOf } from "../schemas.ts";

const send = ({ bus }: ApiContext, message: CurveMessage) => bus.publish([envelope("curves", message)]);

export function getLoads(app: App, context: ApiContext): void {
  const schema = {
    summary: "The latest loads that changed the curve, and those that are held",
    params: curveParams,
    querystring: formatQuery,
    response: okResponse(pageOf(loadSchema)),
  };
  app.get("/v1/curves/:curve/loads", { schema }, async (request, reply) => {
    const { curve } = request.params;
    await curveOr404(context, curve);
    const items = await listLoads(context.store, curve);
    return tableReply(request, reply, { items, next: null }, () => tableOf(LOAD_COLUMNS, items));
  });
}

export function undoLoad(app: App, context: ApiContext): void {
  const load = loadIdSchema
    .optional()
    .describe("Default: the latest that is stored. Name it, so that a retry is safe.");
  const schema = {
    summary: "Take back a load, and restore what it overwrote",
    params: curveParams,
    body: z.strictObject({ load, held: z.boolean().optional().describe("Only discard what is held of it.") }).nullish(),
    response: acceptedResponse(loadSchema),
  };
  app.post("/v1/curves/:curve/undo", { schema }, async ({ params: { curve }, body }, reply) => {
    await curveOr404(context, curve);
    const undo = await undoMessage(context.store, curve, body?.load, { held: body?.held ?? false });
    await send(context, undo.message);
    return reply.code(202).send(undo.load);
  });
}

export function releaseLoad(app: App, context: ApiContext): void {
  const schema = {
    summary: "Let a held load into the curve",
    params: curveParams.extend({ load: loadIdSchema }),
    response: acceptedResponse(z.object({ load: z.string(), days: z.number() })),
  };
  app.post("/v1/curves/:curve/loads/:load/release", { schema }, async ({ params: { curve, load } }, reply) => {
    await curveOr404(context, curve);
    const release = await releaseMessage(context.store, curve, load);
    await send(context, release.message);
    return reply.code(202).send({ load, days: release.load.days });
  });
}

export function withdrawQuotes(app: App, context: ApiContext): void {
  const tenors = z.array(tenorSchema).min(1).optional().describe("Default: all.");
  const schema = {
    summary: "Take back the quotes of some dates",
    params: curveParams,
    body: z.strictObject({ from: dateSchema, to: dateSchema, tenors }),
    response: acceptedResponse(z.object({ load: z.string(), quotes: z.number(), days: z.number() })),
  };
  app.post("/v1/curves/:curve/withdraw", { schema }, async ({ params: { curve }, body }, reply) => {
    await curveOr404(context, curve);
    const { message, quotes, days } = await withdrawMessage(context.store, { curve, ...body });
    await send(context, message);
    return reply.code(202).send({ load: message.load, quotes, days });
  });
}
