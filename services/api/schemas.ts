// What routes take and give. The OpenAPI document and the dashboard's types both come from here.
import { z } from "zod";
import { alertSchema } from "../../shared/alerts/messages.ts";
import { hedgeSchema } from "../../shared/messages/hedge-messages.ts";
import { stateSchema } from "../../shared/messages/messages.ts";
import { dateSchema, nameSchema } from "../../shared/rates/curves/fields.ts";
import { parseTenors } from "../../shared/rates/curves/tenor.ts";
import { CURVE_KINDS } from "../../shared/rates/forecasting/curve-at.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { problemSchema } from "./problems.ts";

const numbers = z.array(z.number()).readonly();
const withGaps = z.array(z.number().nullable()).readonly();
const date = z.string().nullable();

export const curveParams = z.object({ curve: nameSchema });
export const span = { from: dateSchema.optional(), to: dateSchema.optional() };
export const level = z.coerce.number().min(0.01).max(0.999).default(0.8).describe("The probability within the bands.");
export const limit = (usual: number, most: number) => z.coerce.number().int().min(1).max(most).default(usual);
export const format = z.enum(["json", "csv"]).optional().describe("Default: by the Accept header.");

export const tenorList = z
  .string()
  .max(2000)
  .transform((text, context) => {
    try {
      return parseTenors(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  })
  .optional()
  .describe("As 3M,2Y,15Y.");

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({
    items: z.array(item).readonly(),
    next: z.string().nullable().describe("The `from` of the next page, or null."),
  });

export const gives = <Body extends z.ZodType>(body: Body) => ({ 200: body, default: problemSchema });
export const acceptedSchema = z.object({ id: z.string().describe("Of the action, which a service applies shortly.") });
export const accepts = <Body extends z.ZodType>(body: Body) => ({ 202: body, default: problemSchema });

export const summarySchema = z.object({
  curve: z.string(),
  simulated: z.boolean(),
  convention: z.string().nullable(),
  models: z.array(z.string()).readonly(),
  days: z.number(),
  firstDate: date,
  lastDate: date,
  filteredThrough: date,
  status: z.enum([...stateSchema.shape.status.options, "loading"]),
  freshness: z.object({ status: z.enum(["fresh", "stale", "unwatched"]), expected: date, deadline: date }),
  move: z
    .object({ tenors: numbers, rates: numbers, changes: withGaps.describe("Since the observation before, in bp.") })
    .nullable(),
  volatility: z.number().nullable().describe("Of tomorrow's prediction error, in percent."),
  openAlerts: z.number(),
});

export const statusSchema = z.object({
  ...summarySchema.pick({ curve: true, simulated: true, convention: true, days: true, firstDate: true, lastDate: true })
    .shape,
  goLive: date,
  generation: z.number(),
  settled: z.boolean(),
  heldDays: z.number(),
  models: z.array(
    z.object({
      model: z.string(),
      filteredThrough: date,
      provisionalThrough: date,
      parameterVersion: date,
      pinned: date,
      refitsDue: z.number(),
      fault: z.string().nullable(),
    }),
  ),
});

export const curveSchema = z.object({
  ...stateSchema.pick({
    curve: true,
    date: true,
    model: true,
    status: true,
    factors: true,
    decays: true,
    volatility: true,
  }).shape,
  ...stateSchema.pick({ observation: true, parameterVersion: true, revision: true, program: true }).shape,
  simulated: z.boolean(),
  kind: z.enum(CURVE_KINDS),
  level: z.number(),
  points: z.array(
    z.object({ tenor: z.number(), value: z.number(), lower: z.number(), upper: z.number(), extrapolated: z.boolean() }),
  ),
  quotes: z.array(
    z.object({
      tenor: z.number(),
      zero: z.number(),
      residual: z.number().describe("Positive is cheap: it yields more than the curve."),
    }),
  ),
});

export const historySchema = z.object({
  model: z.string(),
  dates: z.array(z.string()),
  factors: z.array(withGaps).describe("A series for each factor."),
  decay: numbers,
  volatility: withGaps,
  move: withGaps.describe("The root mean square change of the quotes since the day before."),
  tenors: numbers,
  residuals: z.array(withGaps).describe("A series for each tenor."),
  next: date,
});

export const forecastSchema = z.object({
  date: z.string(),
  model: z.string(),
  method: z.string(),
  level: z.number(),
  tenors: numbers,
  extrapolated: numbers,
  steps: z
    .array(z.object({ horizon: z.number(), mean: numbers, lower: numbers, upper: numbers, deviation: numbers }))
    .readonly(),
  notes: z.array(z.string()).readonly(),
});

export const observationSchema = z
  .object({
    date: z.string(),
    id: z.string(),
    revision: z.number(),
    tenors: numbers,
    rates: numbers,
    source: z.string().optional(),
  })
  .loose();
export const receiptSchema = z.object({
  curve: z.string(),
  days: z.number(),
  firstDate: date,
  lastDate: date,
  notes: z.array(z.string()).optional(),
});

export const inspectionSchema = z.object({
  firstDate: z.string(),
  lastDate: z.string(),
  days: z.number(),
  tenors: numbers,
  quote: z.string(),
  convention: z.string(),
  unit: z.string(),
  lastCurve: z.object({ tenors: numbers, rates: numbers }),
  notes: z.array(z.string()),
});

export const bookSummarySchema = z.object({ book: z.string(), latest: hedgeSchema.nullable() });
export const errorsSchema = z.object({
  dates: z.array(z.string()),
  errors: z.record(z.string(), withGaps).describe("By strategy, in percent of the book."),
  next: date,
});
export const heldDaySchema = z.object({ date: z.string(), reason: z.string() });
export const deliverySchema = z
  .object({ sink: z.string(), alert: alertSchema, attempts: z.number(), lastError: z.string().nullable() })
  .loose();
export const pipelineSchema = z.object({
  version: z.string(),
  lag: z.record(z.string(), z.number()),
  deadLetters: z.number(),
});
