// The alerter's messages: topic `alerts`, and its share of topic `actions`.
import * as z from "zod";
import { actionHeader, header } from "../messages/messages.ts";
import { dateSchema } from "../rates/curves/fields.ts";
import { detailsSchema, severitySchema } from "./finding.ts";
import { RULE_NAMES } from "./registry.ts";

const ruleNameSchema = z.enum(RULE_NAMES);

const alertStatusSchema = z
  .enum(["open", "acknowledged", "resolved", "past"])
  .describe(
    "open: needs attention. acknowledged: someone has seen it. resolved: its cause is gone. " +
      "past: an event that is history, or more than a week older than the curve's newest day.",
  );

const signature = {
  by: z.string().max(200).optional(),
  note: z.string().max(1000).optional(),
};

/** Topic `alerts`: an alert as it stands. It comes again, with a higher revision, whenever it changes. */
export const alertSchema = z.object({
  ...header,
  type: z.literal("alert"),
  id: z.string().describe("The date, the rule, and a digest of the curve and subject. It never changes."),
  revision: z.number().int().describe("1 at first. Of two messages for one id, the higher counts."),
  date: dateSchema,
  rule: z.enum([...RULE_NAMES, "test"]).describe("A test alert goes to the sinks only."),
  subject: z.string().describe("What it is about, where a rule watches several things."),
  severity: severitySchema,
  message: z.string(),
  details: detailsSchema,
  lasting: z.boolean().describe("True for a condition, which stays open until it ends; false for an event."),
  status: alertStatusSchema,
  acknowledged: z.object({ at: z.iso.datetime(), ...signature }).nullable(),
  resolved: z
    .object({ date: dateSchema, reason: z.string(), corrected: z.boolean() })
    .nullable()
    .describe("When and why it ended; `corrected` if a correction removed its cause."),
  unsent: z.enum(["history", "silenced"]).nullable().describe("Why nobody was notified of it."),
  notify: z.array(z.string()).readonly().describe("The sinks that this revision goes to."),
  simulated: z.boolean(),
  observation: z.string().nullable().describe("The id of the quotes that caused it."),
  parameterVersion: z.string().nullable().describe("Null where no fitted parameters had a part in it."),
  program: z.string(),
  raisedAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});
export type Alert = z.infer<typeof alertSchema>;

export const acknowledgeSchema = z.object({
  ...actionHeader,
  type: z.literal("acknowledge"),
  alert: z.string().max(200).describe("The alert's id."),
  ...signature,
});
export type Acknowledgement = z.infer<typeof acknowledgeSchema>;

/** It replaces the curve's earlier silence of the same rule, so an `until` in the past lifts one. */
export const silenceSchema = z.object({
  ...actionHeader,
  type: z.literal("silence"),
  rule: ruleNameSchema.nullable().default(null).describe("Null for all of the curve's rules."),
  until: z.iso.datetime(),
  ...signature,
});
export type Silence = z.infer<typeof silenceSchema>;

/** One revision of an alert has reached one sink. */
export const receiptSchema = z.object({
  ...actionHeader,
  type: z.literal("receipt"),
  alert: z.string(),
  revision: z.number().int(),
  sink: z.string(),
});

export const alertActionSchema = z.discriminatedUnion("type", [acknowledgeSchema, silenceSchema]);
export type AlertAction = z.infer<typeof alertActionSchema>;
