// How often, and on how much history, a model is refitted.
import * as z from "zod";
import { WEEKDAYS } from "../dates/dates.ts";

const cadence = z.enum(["week", "month", "quarter", "year"]);

export type Cadence = z.infer<typeof cadence>;

/** In basis points. */
export const DEFAULT_NOISE_FLOOR = 0.5;

export const refitSettingsSchema = z.strictObject({
  every: cadence.default("week"),
  day: z.enum(WEEKDAYS).default("friday").describe("The last such day of the period closes it."),
  window: z.number().int().min(30).max(20_000).default(1000).describe("Observations."),
  minimum: z.number().int().min(30).default(250).describe("Observations before the first fit."),
  searchEvery: z.enum([...cadence.options, "never"]).default("quarter"),
  noiseFloor: z
    .number()
    .positive()
    .max(100)
    .default(DEFAULT_NOISE_FLOOR)
    .describe("The least noise of a tenor, in bp."),
});

export type RefitSettings = z.infer<typeof refitSettingsSchema>;

export const DEFAULT_REFIT: RefitSettings = refitSettingsSchema.parse({});
