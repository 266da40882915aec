// What someone on call looks at and does.

import * as z from "zod";
import { deadLetterSchema } from "../../../shared/messages/messages.ts";
import type { Topic } from "../../../shared/messages/topics.ts";
import { pinAction } from "../../../shared/pipeline/commands/pin.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { Problem } from "../../../shared/pipeline/ports/problem.ts";
import { DEAD_LETTER_COLUMNS } from "../../../shared/pipeline/queries/record-columns.ts";
import { heldDays, observations } from "../../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import { ACTION_RESPONSE, acceptAction } from "../actions.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { keyedTableReply, tableReply } from "../paging.ts";
import { curveParams, formatQuery, pageQuery, shortText } from "../parameters.ts";
import { heldDaySchema, okResponse, pageOf, pipelineSchema } from "../schemas.ts";

const PROBLEM_COLUMNS = fieldColumns<Problem>(
  "kind",
  "severity",
  "service",
  "curve",
  "book",
  "subject",
  "since",
  "message",
);
const HELD_DAY_COLUMNS = fieldColumns<z.infer<typeof heldDaySchema>>("date", "reason");

export function getPipelineStatus(app: App, { program, store, health }: ApiContext): void {
  const schema = {
    summary: "The problems, each service's lag, and the count of dead letters. As CSV, the problems",
    querystring: formatQuery,
    response: okResponse(pipelineSchema),
  };
  app.get("/v1/status", { schema }, async (request, reply) => {
    const [lag, deadLetterCount, problems] = await Promise.all([
      health.backlogs(),
      store.count(SYSTEM, deadLetters.name),
      health.problems(),
    ]);
    const status = { version: program, lag, deadLetters: deadLetterCount, problems };
    return tableReply(request, reply, status, () => tableOf(PROBLEM_COLUMNS, problems));
  });
}

export function listHeldDays(app: App, context: ApiContext): void {
  const schema = {
    summary: "The days that the guards hold back",
    params: curveParams,
    querystring: pageQuery,
    response: okResponse(pageOf(heldDaySchema)),
  };
  app.get("/v1/curves/:curve/held-days", { schema }, async ({ params: { curve }, query }, reply) => {
    await curveOr404(context, curve);
    return keyedTableReply(context, reply, heldDays, {
      ...query,
      scope: curve,
      columns: HELD_DAY_COLUMNS,
      keyOf: ({ date }) => date,
    });
  });
}

export function releaseDay(app: App, context: ApiContext): void {
  const schema = {
    summary: "Let a day past the guards",
    params: curveParams.extend({ date: dateSchema }),
    response: ACTION_RESPONSE,
  };
  app.post("/v1/curves/:curve/days/:date/release", { schema }, async ({ params: { curve, date } }, reply) => {
    const { id } = or404(
      await observations.get(context.store, curve, date),
      `Curve "${curve}" has no quotes for ${date}.`,
    );
    return acceptAction(context, reply, { type: "release", curve, date, observation: id });
  });
}

export function setPin(app: App, context: ApiContext): void {
  const version = shortText
    .min("YYYY-MM-DD".length)
    .nullable()
    .describe("Its id or date; null follows the refits again.");
  const schema = {
    summary: "Hold a model on one parameter version",
    params: curveParams.extend({ model: shortText }),
    body: z.strictObject({ version }),
    response: ACTION_RESPONSE,
  };
  app.put("/v1/curves/:curve/pins/:model", { schema }, async ({ params: { curve, model }, body }, reply) => {
    const head = await curveOr404(context, curve);
    const pin = await pinAction(context.store, curve, head, model, body.version);
    return acceptAction(context, reply, pin);
  });
}

export function listDeadLetters(app: App, context: ApiContext): void {
  const schema = {
    summary: "Messages that could not be used",
    querystring: pageQuery,
    response: okResponse(pageOf(deadLetterSchema)),
  };
  app.get("/v1/dead-letters", { schema }, async ({ query }, reply) => {
    return keyedTableReply(context, reply, deadLetters, {
      ...query,
      scope: SYSTEM,
      columns: DEAD_LETTER_COLUMNS,
      keyOf: ({ id }) => id,
    });
  });
}

export function retryDeadLetter(app: App, context: ApiContext): void {
  const mendedValue = z.string().describe("The message, mended. Default: as it came.");
  const schema = {
    summary: "Send a dead letter to its topic again",
    params: z.object({ id: shortText }),
    body: z.strictObject({ value: mendedValue }).partial().nullish(),
    response: ACTION_RESPONSE,
  };
  app.post("/v1/dead-letters/:id/retry", { schema }, async ({ params: { id }, body }, reply) => {
    const letter = or404(await deadLetters.get(context.store, SYSTEM, id), `There is no dead letter "${id}".`);
    const value = body?.value ?? letter.value;
    await context.bus.publish([{ topic: letter.topic as Topic, key: letter.curve, value }]);

    const writer = new OutboxWriter<null>(context, deadLetters.name);
    await writer.update(SYSTEM, () => ({ state: null, writes: [deadLetters.remove(id)] }));
    return reply.code(202).send({ id });
  });
}
