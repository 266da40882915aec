// The messages of the ingest, filter and estimator services. Hedges and alerts have their own files.
import * as z from "zod";
import { readingSchema } from "../loaders/options.ts";
import { conventionSchema } from "../rates/curves/convention-schema.ts";
import { dateSchema, nameSchema } from "../rates/curves/fields.ts";
import { refitSettingsSchema } from "../rates/estimation/settings-schema.ts";
import { curveSettingsSchema, parameterSetSchema } from "./settings.ts";

/** The version of every message, and of a backup. A store has its own. */
export const FORMAT = 1;

/** The fields that every message starts with. */
export const header = {
  format: z.literal(FORMAT, { error: `expected format ${FORMAT}; a newer format needs a newer Tenorline` }),
  curve: nameSchema,
};

const numbers = z.array(z.number()).readonly();
const numbersWithGaps = z.array(z.number().nullable()).readonly();

export const loadIdSchema = z.string().regex(/^[\w.-]{1,60}$/, "expected up to 60 letters, digits, . _ or -");

/** On a hedge or a refit that rested on quotes which were taken back, or on a curve that was deleted. */
export const voidSchema = z.object({ reason: z.string(), at: z.iso.datetime() });

export const quotesSchema = z.object({
  ...header,
  type: z.literal("quotes"),
  date: dateSchema,
  convention: conventionSchema.optional().describe("Default: the curve's own, or continuous zero rates for a new one."),
  tenors: numbers.describe("Years."),
  rates: numbersWithGaps.describe("Percent, as published. A null or absent tenor keeps its stored quote."),
  withdraw: numbers.optional().describe("Tenors whose stored quote is taken back."),
  contracts: z
    .array(z.object({ name: z.string(), tenor: z.number(), rate: z.number() }))
    .readonly()
    .optional(),
  id: z.string().max(200).optional().describe("A message whose id was seen before for this day changes nothing."),
  source: z.string().max(500).optional(),
  through: dateSchema.optional().describe("The newest day of the load that this message is part of."),
  // The first release ignored unknown fields, so a producer may have its own of these names.
  from: dateSchema.optional().catch(undefined).describe("The oldest day of that load."),
  load: loadIdSchema.optional().catch(undefined).describe("The id of that load. Default: made from its first message."),
  allowGap: z.boolean().optional().describe("The date is right, however far it is from the curve's others."),
  hold: z.string().max(500).optional().describe("Why the sender wants a person to release these quotes first."),
});
export type Quotes = z.infer<typeof quotesSchema>;

const regressorsSchema = z.object({
  ...header,
  type: z.literal("regressors"),
  date: dateSchema.describe("The first day on which the values are known."),
  values: z.array(z.number().nonnegative()).min(1).readonly(),
  through: dateSchema.optional(),
});

const settingsMessageSchema = z.object({
  ...header,
  type: z.literal("settings"),
  settings: curveSettingsSchema.partial(),
});

const withdrawSchema = z.object({
  ...header,
  type: z.literal("withdraw"),
  load: loadIdSchema.describe("A withdrawal is a load of its own, and can be undone by this id."),
  from: dateSchema,
  to: dateSchema,
  tenors: numbers.optional().describe("Default: all."),
});
export type Withdrawal = z.infer<typeof withdrawSchema>;

/** Topic `curves`. All that changes a curve's input travels with the quotes, so that its order is kept. */
export const curveMessageSchema = z.discriminatedUnion("type", [
  quotesSchema,
  regressorsSchema,
  settingsMessageSchema,
  withdrawSchema,
  z.object({
    ...header,
    type: z.literal("undo-load"),
    load: loadIdSchema,
    held: z.boolean().optional().describe("Only discard what is held of it."),
  }),
  z.object({ ...header, type: z.literal("release-load"), load: loadIdSchema }),
]);
export type CurveMessage = z.infer<typeof curveMessageSchema>;

export const stateSchema = z.object({
  ...header,
  type: z.literal("state"),
  date: dateSchema,
  model: z.string(),
  status: z.enum(["final", "provisional", "warming-up"]),
  factors: numbers,
  decays: numbers,
  nextDecays: numbers,
  covariance: z.array(numbers).readonly(),
  volatility: z.number().nullable(),
  noise: z.number().optional().describe("The size of tomorrow's measurement errors, where the model has them."),
  logLikelihood: z.number().nullable().describe("Null while warming up."),
  tenors: numbers,
  fitted: numbers,
  uncertainty: numbers,
  residuals: numbersWithGaps.describe("Quote less fitted. Null where the tenor had no accepted quote."),
  interpolation: z
    .literal("monotone-convex")
    .optional()
    .describe("Between the tenors of gas-curve. Default: flat forwards."),
  unmodelled: z
    .object({ tenors: numbers, residuals: numbers })
    .optional()
    .describe("The residuals of quotes at tenors that the model does not observe."),
  simulated: z.literal(true).optional(),
  observation: z.string().describe("The id of the quotes that were filtered."),
  parameterVersion: z.string().nullable().describe("Null while warming up."),
  program: z.string(),
  generation: z.number().int(),
  revision: z
    .number()
    .int()
    .describe("1 at first, or more after a deletion. Of two messages for one day and model, the higher counts."),
});
export type State = z.infer<typeof stateSchema>;

export const skipSchema = z.object({
  ...header,
  type: z.literal("skip"),
  date: dateSchema,
  model: z.string(),
  reason: z
    .string()
    .describe("Why the day has no state: it is held back, or its quotes were withdrawn or are too few."),
  generation: z.number().int(),
  revision: z.number().int(),
});
export type Skip = z.infer<typeof skipSchema>;

/** Topic `states`. A skip retracts any earlier state of its day. */
export const stateMessageSchema = z.discriminatedUnion("type", [stateSchema, skipSchema]);
export type StateMessage = z.infer<typeof stateMessageSchema>;

/** Topic `refits`: asks for every refit of the model that is due and has no verdict, oldest first. */
export const refitRequestSchema = z.object({
  ...header,
  type: z.literal("refit"),
  model: z.string(),
  asOf: dateSchema.describe("The refit that prompted the request."),
});

/** Topic `parameters`: a refit's verdict. An accepted one is valid as a `--params` file. */
export const parameterVersionSchema = z.object({
  ...header,
  type: z.literal("parameters"),
  id: z.string().describe("The date and a digest of the parameters."),
  asOf: dateSchema.describe("The version applies from the first observation after this date."),
  generation: z.number().int(),
  verdict: z.enum(["accepted", "rejected"]),
  reason: z.string().nullable(),
  ...parameterSetSchema.shape,
  params: parameterSetSchema.shape.params.nullable(),
  window: z.object({ from: dateSchema, to: dateSchema, days: z.number().int() }),
  search: z.boolean().describe("Whether fresh starts were tried beside the warm one."),
  noiseFloor: refitSettingsSchema.shape.noiseFloor.unwrap(),
  logLikelihood: z.number().nullable(),
  converged: z.boolean(),
  curveShift: z.number().nullable().describe("The largest move of that day's curve from the version before, in bp."),
  program: z.string(),
  retractions: z.number().int().optional().describe("How often the curve's quotes had been taken back."),
  void: voidSchema.optional().describe("The verdict is sent again with this when it no longer counts."),
});
export type ParameterVersion = z.infer<typeof parameterVersionSchema>;

/** The fields of every message on `actions`. A service ignores the types that are not its own. */
export const actionHeader = { ...header, id: z.string().min(1).max(200), at: z.iso.datetime() };

export const filterActionSchema = z.discriminatedUnion("type", [
  z.object({ ...actionHeader, type: z.literal("rebuild") }),
  z.object({
    ...actionHeader,
    type: z.literal("release"),
    date: dateSchema,
    observation: z.string().optional().describe("Only if the day's quotes still have this id."),
  }),
  z.object({
    ...actionHeader,
    type: z.literal("pin"),
    model: z.string(),
    from: dateSchema.describe("The first day that the pin, or its end, applies to."),
    version: z.object({ generation: z.number().int(), asOf: dateSchema, id: z.string().optional() }).nullable(),
  }),
  z.object({
    ...actionHeader,
    type: z.literal("book-models"),
    book: nameSchema,
    models: z.array(z.string()).max(10).readonly().describe("Those that a saved book needs. The hedger sends it."),
  }),
]);
export type FilterAction = z.infer<typeof filterActionSchema>;

/** What a curve's id has been used for, so that a curve of the same id gives no result an earlier one's identity. */
export const usedIdentitiesSchema = z.object({
  generation: z.number().int(),
  revision: z.number().int().describe("The highest of any state or alert."),
});
export type UsedIdentities = z.infer<typeof usedIdentitiesSchema>;

const voidBefore = {
  ends: z.record(z.string(), z.number()).describe("By topic/partition: the curve's earlier messages are void."),
  used: usedIdentitiesSchema.optional(),
};

/** Actions that are done by the time they are logged. Only a restore reads them. */
export const loggedActionSchema = z.discriminatedUnion("type", [
  z.object({ ...actionHeader, type: z.literal("reading"), reading: readingSchema }),
  z.object({ ...actionHeader, type: z.literal("delete"), ...voidBefore }),
  z.object({
    ...actionHeader,
    type: z.literal("hold"),
    reason: z.string(),
    messages: z.array(z.string()).readonly().describe("A digest of each message on `curves` that was held."),
    positions: z.array(z.string()).readonly().describe("Where each of them stood, as partition/offset."),
  }),
  z.object({ ...actionHeader, type: z.literal("snapshot"), parts: z.number().int(), ...voidBefore }),
  z.object({
    ...actionHeader,
    type: z.literal("snapshot-part"),
    snapshot: z.string().describe("The id of the `snapshot` action that follows the last part."),
    index: z.number().int(),
    text: z.string().describe("Joined in order, the parts are what was stored for the curve, as lines of a backup."),
  }),
]);
export type LoggedAction = z.infer<typeof loggedActionSchema>;

/** Topic `dead-letters`. Its `curve` is the message's key, whatever that was. */
export const deadLetterSchema = z.object({
  format: header.format,
  type: z.literal("dead-letter"),
  id: z.string(),
  curve: z.string(),
  topic: z.string(),
  service: z.string(),
  reason: z.string(),
  value: z.string().describe("The message as it came."),
  at: z.iso.datetime(),
});
export type DeadLetter = z.infer<typeof deadLetterSchema>;
