// The published JSON Schemas, from the same definitions that validate at run time.
import * as z from "zod";
import { acknowledgeSchema, alertSchema, receiptSchema, silenceSchema } from "../../alerts/messages.ts";
import { hedgeActionSchema, hedgeSchema } from "../../messages/hedge-messages.ts";
import * as messages from "../../messages/messages.ts";
import type { Topic } from "../../messages/topics.ts";
import { configSchema } from "./config.ts";

const SCHEMAS = {
  curves: messages.curveMessageSchema,
  states: messages.stateMessageSchema,
  refits: messages.refitRequestSchema,
  parameters: messages.parameterVersionSchema,
  hedges: hedgeSchema,
  alerts: alertSchema,
  actions: z.union([
    ...messages.filterActionSchema.options,
    ...messages.loggedActionSchema.options,
    ...hedgeActionSchema.options,
    acknowledgeSchema,
    silenceSchema,
    receiptSchema,
  ]),
  "dead-letters": messages.deadLetterSchema,
  config: configSchema,
} satisfies Record<Topic | "config", z.ZodType>;

/** By topic, and `config`. */
export const jsonSchemas = () =>
  Object.entries(SCHEMAS).map(
    ([name, schema]) => [name, { title: `Tenorline ${name}`, ...z.toJSONSchema(schema, { io: "input" }) }] as const,
  );
