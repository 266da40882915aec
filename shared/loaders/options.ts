import { z } from "zod";
import { COMPOUNDINGS, INTERPOLATIONS } from "../rates/curves/choices.ts";
import { conventionSchema } from "../rates/curves/convention.ts";
import { DATE_ORDERS, QUOTES, TENOR_UNITS, UNITS } from "./choices.ts";

/** What a user can say about a file that does not say it itself. */
export const readOptionsSchema = z.strictObject({
  quote: z.enum(QUOTES).optional(),
  compounding: z.enum(COMPOUNDINGS).optional(),
  /** Coupons a year. */
  frequency: z.number().int().min(1).max(12).optional(),
  interpolation: z.enum(INTERPOLATIONS).optional(),
  unit: z.enum(UNITS).optional(),
  dateFormat: z.string().optional(),
  /** What a tenor that is a bare number counts. */
  tenorUnit: z.enum(TENOR_UNITS).optional(),
  sheet: z.string().optional(),
  /** Chooses one of several curves in a file. */
  select: z.string().optional(),
});
export type ReadOptions = z.infer<typeof readOptionsSchema>;

/** How a curve's first file was read. It is pinned, so that a later one-day file is read the same way. */
export const readingSchema = z.object({
  convention: conventionSchema,
  unit: z.enum(UNITS),
  /** Absent while no file has had dates that depend on it. */
  dateOrder: z.enum(DATE_ORDERS).optional(),
  tenorUnit: z.enum(TENOR_UNITS).optional(),
  /** The tenors that moving contracts are interpolated to. */
  fixedTenors: z.array(z.number().positive()).optional(),
});
export type Reading = z.infer<typeof readingSchema>;
