// What routes give. The OpenAPI document and the dashboard's types both come from here.
import * as z from "zod";
import { alertSchema } from "../../shared/alerts/messages.ts";
import { hedgeSchema } from "../../shared/messages/hedge-messages.ts";
import { stateSchema } from "../../shared/messages/messages.ts";
import { healthProblemSchema } from "../../shared/pipeline/ports/problem.ts";
import { COMPOUNDINGS, CURVE_KINDS } from "../../shared/rates/curves/choices.ts";
import { conventionSchema } from "../../shared/rates/curves/convention-schema.ts";
import { SOURCES } from "../../shared/rates/reading/day-curve.ts";
import { problemSchema } from "./problems.ts";

export const numbers = z.array(z.number()).readonly();
export const numbersWithGaps = z.array(z.number().nullable()).readonly();
const dateOrNull = z.string().nullable();

/** Says in the document that there are more fields. The type lists only those named, so stored rows fit it. */
const withFurtherFields = <Schema extends z.ZodObject>(schema: Schema) => schema.loose() as unknown as Schema;

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({
    items: z.array(item).readonly(),
    next: z.string().nullable().describe("The `from` of the next page, or null."),
  });

/** A route's `response`: this body, or else a problem. */
export const okResponse = <Body extends z.ZodType>(body: Body) => ({ 200: body, default: problemSchema });
export const acceptedResponse = <Body extends z.ZodType>(body: Body) => ({ 202: body, default: problemSchema });

export const summarySchema = z.object({
  curve: z.string(),
  simulated: z.boolean(),
  convention: z.string().nullable(),
  models: z.array(z.string()).readonly(),
  days: z.number(),
  firstDate: dateOrNull,
  lastDate: dateOrNull,
  filteredThrough: dateOrNull,
  status: z.enum([...stateSchema.shape.status.options, "loading"]),
  freshness: z.object({
    status: z.enum(["fresh", "stale", "unwatched"]),
    expected: dateOrNull,
    deadline: z.string().nullable(),
  }),
  move: z
    .object({
      tenors: numbers,
      rates: numbers,
      changes: numbersWithGaps.describe("Since the observation before, in bp."),
    })
    .nullable(),
  volatility: z.number().nullable().describe("The size that is expected of the quotes' next move, in percent."),
  openAlerts: z.number(),
  quotedAs: conventionSchema.nullable().describe("The convention, as a message states it."),
  benchmark: z
    .object({ tenor: z.number(), rate: z.number(), change: z.number().nullable().describe("In bp.") })
    .nullable()
    .describe("The latest quote at the tenor that is nearest to ten years."),
  books: z.array(z.string()).readonly().describe("Those that have been valued on it."),
});

const directoryItemSchema = summarySchema
  .pick({ curve: true, simulated: true, lastDate: true, openAlerts: true, books: true })
  .extend({
    freshness: summarySchema.shape.freshness.shape.status,
    openTrades: z.number().describe("Of its books' latest lists: those that are not wholly filled."),
    summary: summarySchema.optional(),
  });

export const directorySchema = z.object({
  count: z.number().describe("Of all the curves that match, as the next three are."),
  openAlerts: z.number(),
  openTrades: z.number(),
  suggested: z.string().nullable().describe("The one to show first: a real curve with books, if there is one."),
  items: z.array(directoryItemSchema),
  next: z.string().nullable().describe("The `from` of the next page."),
});

export const statusSchema = z.object({
  ...summarySchema.pick({ curve: true, simulated: true, convention: true, days: true, firstDate: true, lastDate: true })
    .shape,
  goLive: dateOrNull,
  generation: z.number(),
  settled: z.boolean(),
  heldDays: z.number(),
  models: z.array(
    z.object({
      model: z.string(),
      filteredThrough: dateOrNull,
      provisionalThrough: dateOrNull,
      parameterVersion: z.string().nullable(),
      pinned: z.string().nullable(),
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
    observation: true,
    parameterVersion: true,
    revision: true,
    program: true,
  }).shape,
  simulated: z.boolean(),
  kind: z.enum(CURVE_KINDS),
  level: z.number(),
  compounding: z.enum(COMPOUNDINGS),
  frequency: z.number(),
  forwardPeriod: z.number(),
  notes: z.array(z.string()).describe("Says so if the day that was asked for has no curve."),
  points: z.array(
    z.object({
      tenor: z.number(),
      value: z.number().describe("Of the kind that was asked for. The band is this value's."),
      lower: z.number(),
      upper: z.number(),
      extrapolated: z.boolean().describe("Whether it lies outside the day's quotes, filled or not."),
      source: z.enum(SOURCES),
      years: z.number().describe("The same as tenor."),
      date: dateOrNull.describe("The date that was asked for, if one was."),
      zero: z.number(),
      par: z.number(),
      forward: z.number(),
      discount: z.number(),
    }),
  ),
  quotes: z.array(
    z.object({
      tenor: z.number(),
      zero: z.number(),
      residual: z.number().describe("The quote less the curve. It is 0 on gas-curve."),
    }),
  ),
});

export const richCheapSchema = z.object({
  date: z.string(),
  quotes: z.array(
    z.object({
      tenor: z.number(),
      spread: z.number().nullable().describe("The quote less a smooth fit of the day's quotes, in bp."),
      usual: z.number().nullable().describe("That spread's mean over the last 250 observations."),
      zScore: z.number().nullable(),
      verdict: z.enum(["rich", "cheap"]).nullable(),
    }),
  ),
});

export const historySchema = z.object({
  model: z.string(),
  dates: z.array(z.string()),
  factors: z.array(numbersWithGaps).describe("A series for each factor."),
  decay: numbers,
  volatility: numbersWithGaps,
  move: numbersWithGaps.describe("The root mean square change of the quotes since the day before."),
  tenors: numbers,
  residuals: z.array(numbersWithGaps).describe("A series for each tenor."),
  next: dateOrNull,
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

export const observationSchema = withFurtherFields(
  z.object({
    date: z.string(),
    id: z.string(),
    revision: z.number(),
    tenors: numbers,
    rates: numbers,
    source: z.string().optional(),
  }),
);

export const receiptSchema = z.object({
  curve: z.string(),
  days: z.number(),
  firstDate: dateOrNull,
  lastDate: dateOrNull,
  load: z.string().describe("Its id, for an undo or a release."),
  changedQuotes: z.number().describe("The stored quotes that get another value."),
  changedDays: z.number(),
  held: z.object({ days: z.number(), reason: z.string() }).nullable().describe("What waits for a release."),
  notes: z.array(z.string()).optional(),
});

export const loadSchema = z.object({
  id: z.string(),
  at: z.string(),
  source: z.string(),
  status: z.enum(["stored", "held", "undone"]),
  firstDate: dateOrNull,
  lastDate: dateOrNull,
  days: z.number().describe("Those that it added or changed."),
  changedQuotes: z.number(),
  heldDays: z.number(),
  reason: z.string().nullable().describe("Why they are held."),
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
  leftOut: z
    .array(z.object({ kind: z.string(), name: z.string(), reason: z.string(), numbers: z.number().optional() }))
    .describe("Whatever holds a number that is not used, and why."),
});

export const bookSummarySchema = z.object({ book: z.string(), latest: hedgeSchema.nullable() });

export const errorsSchema = z.object({
  dates: z.array(z.string()),
  errors: z
    .record(z.string(), numbersWithGaps)
    .describe("By strategy, in percent of the book. Null where a baseline could not be applied."),
  next: dateOrNull,
});

export const heldDaySchema = z.object({ date: z.string(), reason: z.string() });

export const deliverySchema = withFurtherFields(
  z.object({ sink: z.string(), alert: alertSchema, attempts: z.number(), lastError: z.string().nullable() }),
);

export const pipelineSchema = z.object({
  version: z.string(),
  lag: z.record(z.string(), z.number().nullable()).describe("Null while the bus gives no answer."),
  deadLetters: z.number(),
  problems: z.array(healthProblemSchema),
});
