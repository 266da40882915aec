// What someone on call looks at and does.
import type { FastifyReply } from "fastify";
import { z } from "zod";
import { acknowledgeSchema, silenceSchema } from "../../../shared/alerts/messages.ts";
import { deadLetterSchema } from "../../../shared/messages/messages.ts";
import type { Topic } from "../../../shared/messages/topics.ts";
import { sendAction } from "../../../shared/pipeline/commands/actions.ts";
import { pinAction } from "../../../shared/pipeline/commands/pin.ts";
import { lags } from "../../../shared/pipeline/consumer/lag.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { alerts, pendingDeliveries, silencesInForce } from "../../../shared/pipeline/store/alert-tables.ts";
import { heldDays, observations } from "../../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { dateSchema } from "../../../shared/rates/curves/fields.ts";
import { type ApiContext, type App, found, headOf } from "../context.ts";
import {
  acceptedSchema,
  accepts,
  deliverySchema,
  gives,
  heldDaySchema,
  limit,
  pageOf,
  curveParams as params,
  pipelineSchema,
} from "../schemas.ts";

const response = accepts(acceptedSchema);
const text = z.string().max(200);
const paged = z.object({ from: text.optional(), limit: limit(100, 1000) });

export function operationRoutes(app: App, context: ApiContext): void {
  const { store, bus, clock } = context;
  const act = async <Action extends { type: string; curve: string }>(reply: FastifyReply, action: Action) =>
    reply.code(202).send({ id: (await sendAction(context, action)).id });

  app.get(
    "/v1/status",
    { schema: { summary: "Each service's lag, and the count of dead letters", response: gives(pipelineSchema) } },
    async () => ({
      version: context.program,
      lag: await lags(bus),
      deadLetters: await store.count(SYSTEM, deadLetters.name),
    }),
  );

  const signature = acknowledgeSchema.pick({ by: true, note: true });
  app.post(
    "/v1/curves/:curve/alerts/:alert/acknowledge",
    {
      schema: {
        summary: "Mark an alert as seen",
        params: params.extend({ alert: text }),
        body: signature.nullish(),
        response,
      },
    },
    async ({ params: { curve, alert }, body }, reply) => {
      found(await alerts.get(store, curve, alert), `Curve "${curve}" has no alert "${alert}".`);
      return act(reply, { type: "acknowledge", curve, alert, ...body });
    },
  );

  app.get(
    "/v1/curves/:curve/silences",
    { schema: { summary: "The silences in force", params, response: gives(z.array(silenceSchema)) } },
    async ({ params: { curve } }) => {
      await headOf(context, curve);
      return silencesInForce(store, curve, clock.now());
    },
  );

  const silence = z.strictObject({
    ...signature.shape,
    rule: silenceSchema.shape.rule,
    hours: z
      .number()
      .min(0)
      .max(24 * 366)
      .describe("0 lifts a silence."),
  });
  app.post(
    "/v1/curves/:curve/silences",
    { schema: { summary: "Notify nobody for a time", params, body: silence, response } },
    async ({ params: { curve }, body: { hours, ...body } }, reply) => {
      await headOf(context, curve);
      return act(reply, {
        type: "silence",
        curve,
        until: new Date(clock.now().getTime() + 3_600_000 * hours).toISOString(),
        ...body,
      });
    },
  );

  app.get(
    "/v1/curves/:curve/deliveries",
    {
      schema: {
        summary: "The first hundred alerts that a sink has yet to take",
        params,
        response: gives(z.array(deliverySchema)),
      },
    },
    async ({ params: { curve } }) => {
      await headOf(context, curve);
      return (await pendingDeliveries.range(store, curve, { limit: 100 })).map((pending) => ({ ...pending }));
    },
  );

  app.get(
    "/v1/curves/:curve/held-days",
    {
      schema: {
        summary: "The days that the guards hold back",
        params,
        querystring: paged,
        response: gives(pageOf(heldDaySchema)),
      },
    },
    async ({ params: { curve }, query }) => {
      await headOf(context, curve);
      const rows = await heldDays.range(store, curve, { from: query.from, limit: query.limit + 1 });
      return { items: rows.slice(0, query.limit), next: rows[query.limit]?.date ?? null };
    },
  );

  app.post(
    "/v1/curves/:curve/days/:date/release",
    { schema: { summary: "Let a day past the guards", params: params.extend({ date: dateSchema }), response } },
    async ({ params: { curve, date } }, reply) => {
      found(await observations.get(store, curve, date), `Curve "${curve}" has no quotes for ${date}.`);
      return act(reply, { type: "release", curve, date });
    },
  );

  const pin = z.strictObject({
    version: text.min(10).nullable().describe("Its id or date; null follows the refits again."),
  });
  app.put(
    "/v1/curves/:curve/pins/:model",
    {
      schema: {
        summary: "Hold a model on one parameter version",
        params: params.extend({ model: text }),
        body: pin,
        response,
      },
    },
    async ({ params: { curve, model }, body }, reply) =>
      act(reply, await pinAction(store, curve, await headOf(context, curve), model, body.version)),
  );

  app.get(
    "/v1/dead-letters",
    {
      schema: {
        summary: "Messages that could not be used",
        querystring: paged,
        response: gives(pageOf(deadLetterSchema)),
      },
    },
    async ({ query }) => {
      const rows = await deadLetters.range(store, SYSTEM, { from: query.from, limit: query.limit + 1 });
      return { items: rows.slice(0, query.limit), next: rows[query.limit]?.id ?? null };
    },
  );

  const mended = z
    .strictObject({ value: z.string().describe("The message, mended. Default: as it came.") })
    .partial()
    .nullish();
  app.post(
    "/v1/dead-letters/:id/retry",
    {
      schema: {
        summary: "Send a dead letter to its topic again",
        params: z.object({ id: text }),
        body: mended,
        response,
      },
    },
    async ({ params: { id }, body }, reply) => {
      const letter = found(await deadLetters.get(store, SYSTEM, id), `There is no dead letter "${id}".`);
      await bus.publish([{ topic: letter.topic as Topic, key: letter.curve, value: body?.value ?? letter.value }]);
      await new OutboxWriter<null>(context, deadLetters.name).update(SYSTEM, () => ({
        state: null,
        writes: [deadLetters.remove(id)],
      }));
      return reply.code(202).send({ id });
    },
  );
}
