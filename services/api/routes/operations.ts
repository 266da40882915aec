// What someone on call looks at and does.

import { z } from "zod";
import { deadLetterSchema } from "../../../shared/messages/messages.ts";
import type { Topic } from "../../../shared/messages/topics.ts";
import { pinAction } from "../../../shared/pipeline/commands/pin.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { heldDays, observations } from "../../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { ACTION_RESPONSE, acceptAction } from "../actions.ts";
import type { ApiContext, App } from "../context.ts";
import { curveOr404, or404 } from "../lookups.ts";
import { readPage } from "../paging.ts";
import { curveParams, pageQuery, shortText } from "../parameters.ts";
import { heldDaySchema, okResponse, pageOf, pipelineSchema } from "../schemas.ts";

export function getPipelineStatus(app: App, { program, store, health }: ApiContext): void {
  const summary = "The problems, each service's lag, and the count of dead letters";
  app.get("/v1/status", { schema: { summary, response: okResponse(pipelineSchema) } }, async () => {
    const [lag, deadLetterCount, problems] = await Promise.all([
      health.backlogs(),
      store.count(SYSTEM, deadLetters.name),
      health.problems(),
    ]);
    return { version: program, lag, deadLetters: deadLetterCount, problems };
  });
}

export function listHeldDays(app: App, context: ApiContext): void {
  const schema = {
    summary: "The days that the guards hold back",
    params: curveParams,
    querystring: pageQuery,
    response: okResponse(pageOf(heldDaySchema)),
  };
  app.get("/v1/curves/:curve/held-days", { schema }, async ({ params: { curve }, query }) => {
    await curveOr404(context, curve);
    return readPage(heldDays, context.store, curve, { ...query, keyOf: ({ date }) => date });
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

export function listDeadLetters(app: App, { store }: ApiContext): void {
  const schema = {
    summary: "Messages that could not be used",
    querystring: pageQuery,
    response: okResponse(pageOf(deadLetterSchema)),
  };
  app.get("/v1/dead-letters", { schema }, async ({ query }) => {
    return readPage(deadLetters, store, SYSTEM, { ...query, keyOf: ({ id }) => id });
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
