import * as z from "zod";
import { WEEKDAYS } from "../dates/dates.ts";
import { CADENCES, DEFAULT_REFIT, type RefitSettings } from "./settings.ts";

export const refitSettingsSchema = z.strictObject({
  every: z.enum(CADENCES).default(DEFAULT_REFIT.every),
  day: z.enum(WEEKDAYS).default(DEFAULT_REFIT.day).describe("The last such day of the period closes it."),
  window: z.number().int().min(30).max(20_000).default(DEFAULT_REFIT.window).describe("Observations."),
  minimum: z.number().int().min(30).default(DEFAULT_REFIT.minimum).describe("Observations before the first fit."),
  searchEvery: z.enum([...CADENCES, "never"]).default(DEFAULT_REFIT.searchEvery),
  noiseFloor: z
    .number()
    .positive()
    .max(100)
    .default(DEFAULT_REFIT.noiseFloor)
    .describe("The least noise of a tenor, in bp."),
}) satisfies z.ZodType<RefitSettings>;
