// What the routes on the market's and a book's history give.
import * as z from "zod";
import { riskReportSchema } from "../../shared/messages/risk-messages.ts";
import type { MarketReview } from "../../shared/rates/reading/market-review.ts";
import { numbers, numbersWithGaps } from "./schemas.ts";

const numberOrNull = z.number().nullable();
const rateName = {
  label: z.string(),
  unit: z.enum(["percent", "bp"]).describe("Of the level. Changes and volatility are in bp."),
};

export const marketSchema = z.object({
  date: z.string(),
  previousDate: z.string().nullable(),
  firstDate: z.string().describe("The first day of the ranges and percentiles."),
  rates: z
    .array(
      z.object({
        ...rateName,
        tenor: numberOrNull.describe("Null for a spread or a butterfly."),
        level: z.number().describe("In the convention of the quotes."),
        estimated: z.boolean().describe("Whether a leg was filled in or interpolated."),
        change: numberOrNull,
        weekChange: numberOrNull,
        monthChange: numberOrNull,
        usualMove: numberOrNull.describe("The root mean square of the 60 changes before the day's."),
        low: z.number(),
        high: z.number(),
        percentile: z.number(),
      }),
    )
    .readonly(),
  move: z
    .object({
      size: z.number().describe("The root mean square change of the quotes, in bp."),
      days: z.number().describe("The earlier moves that it is set against."),
      largerDays: z.number().describe("How many of them were at least as large."),
      lastLarger: z.string().nullable(),
    })
    .nullable(),
  setAside: z.array(z.object({ tenor: z.number(), rate: z.number(), reason: z.string() })).readonly(),
}) satisfies z.ZodType<MarketReview>;

export const seriesSchema = z.object({
  dates: z.array(z.string()),
  series: z.array(
    z.object({
      ...rateName,
      levels: numbersWithGaps.describe("Null where a leg lies beyond the curve's tenors."),
      changes: numbersWithGaps,
      volatility: numbersWithGaps.describe("The root mean square of the last 60 changes."),
      estimated: z.array(z.boolean()).readonly().describe("Whether a leg was filled in or interpolated."),
    }),
  ),
});

export const movesSchema = z.object({
  dates: z.array(z.string()),
  tenors: numbers,
  changes: z.array(numbersWithGaps).describe("In bp, a series for each tenor."),
});

export const bookDaySchema = z.object({
  ...riskReportSchema.pick({
    date: true,
    value: true,
    dv01: true,
    hedgeRatio: true,
    fundingRatio: true,
    explained: true,
    restated: true,
    statedValueAtRisk: true,
    breached: true,
  }).shape,
  live: z.boolean().describe("False before the book's go-live date."),
  curveProfit: numberOrNull.describe("The part of the profit that the value at risk speaks of."),
});
