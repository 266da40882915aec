// A book's risk report, as a hedge carries it and the API serves it.
import * as z from "zod";
import { dateSchema } from "../rates/curves/fields.ts";
import type { BookRisk } from "../rates/hedging/risk-today.ts";
import { POSITION_TYPES } from "../rates/portfolio/position-lines.ts";
import type { RiskFigures } from "../rates/risk/risk-figures.ts";
import type { RiskReport } from "../rates/risk/risk-report.ts";

const numberOrNull = z.number().nullable();

const figuresSchema = z.object({
  value: z.number().describe("Assets less liabilities, with accrued interest."),
  dv01: z.number().describe("The change in value if all continuous zero rates rise by 1 bp."),
  convexity: z.number().describe("What a parallel move of 100 bp adds to the change that the DV01 gives."),
  keyRates: z
    .array(z.object({ tenor: z.number(), dv01: z.number(), quoteDv01: z.number() }))
    .readonly()
    .describe("The change in value if one zero rate, or one quote, rises by 1 bp."),
  hedgeRatio: numberOrNull.describe("The share of the liabilities' DV01 that the assets offset."),
  fundingRatio: numberOrNull.describe("Assets over liabilities."),
  valueAtRisk: numberOrNull.describe("A positive loss. Null while the history is too short."),
  expectedShortfall: numberOrNull,
  scenarios: z.array(z.object({ name: z.string(), change: numberOrNull })).readonly(),
}) satisfies z.ZodType<RiskFigures>;

const explainedSchema = z.object({
  total: z.number(),
  carry: z.number(),
  rollDown: z.number(),
  level: z.number(),
  slope: z.number(),
  curvature: z.number(),
  rest: z.number(),
  spreads: z.number(),
  costs: z.number(),
});

export const riskReportSchema = z.object({
  date: dateSchema,
  ...figuresSchema.shape,
  level: z.number(),
  horizon: z.number().describe("In observations."),
  explained: explainedSchema.nullable().describe("The profit since the last close. The parts sum to the total."),
  paid: z.number().describe("The cash that left the book. Profit = change in value + paid − restated."),
  restated: z.number().describe("What a correction, or new holdings or liabilities, added to the last close's value."),
  hedgeValue: z.number().describe("Of the hedge's instruments, with the cash that they have gained or cost."),
  statedValueAtRisk: numberOrNull.describe("Over one day, as stated at the last close."),
  breached: z.boolean().nullable().describe("Whether the curve's move lost more than that."),
  record: z.object({
    from: dateSchema.nullable(),
    days: z.number(),
    breaches: z.number(),
    lastBreach: dateSchema.nullable(),
  }),
  nextValueAtRisk: numberOrNull.describe("Over one day, after the day's trades."),
  liabilities: figuresSchema.describe("The liabilities alone."),
  proposed: figuresSchema.nullable().describe("After the day's trades. Null for a book that is not hedged."),
  unvalued: z.object({ count: z.number(), face: z.number() }).describe("The holdings that are in no figure."),
}) satisfies z.ZodType<RiskReport>;

const positionRiskSchema = z.object({
  id: z.string(),
  type: z.enum(POSITION_TYPES),
  face: numberOrNull,
  coupon: numberOrNull,
  maturity: dateSchema.nullable(),
  settlement: dateSchema.nullable(),
  value: z.number().describe("With accrued interest."),
  cleanPrice: numberOrNull.describe("Per 100."),
  accrued: numberOrNull.describe("Per 100."),
  yield: numberOrNull.describe("In percent, by its market's formula."),
  modifiedDuration: numberOrNull,
  spread: numberOrNull.describe("Over the zero curve, in percent."),
  dv01: z.number(),
  keyRateDv01: z.array(z.number()).readonly(),
  valueAtRisk: numberOrNull.describe("Its share of the book's."),
  expectedShortfall: numberOrNull,
});

export const bookRiskSchema = riskReportSchema.extend({
  positions: z.array(positionRiskSchema).readonly(),
  leftOut: z.array(z.object({ id: z.string(), face: numberOrNull, reason: z.string() })).readonly(),
  notes: z.array(z.string()).readonly(),
}) satisfies z.ZodType<BookRisk>;
