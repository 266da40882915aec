import * as z from "zod";
import { COMPOUNDINGS, INTERPOLATIONS } from "../rates/curves/choices.ts";
import { conventionSchema } from "../rates/curves/convention-schema.ts";
import { dateSchema } from "../rates/curves/fields.ts";
import { isTimezone } from "../rates/dates/local-time.ts";
import { DATE_ORDERS, DUPLICATES, QUOTES, type READ_OPTION_NAMES, TENOR_UNITS, UNITS } from "./choices.ts";

export const readOptionsSchema = z.strictObject({
  /** What the numbers are: zero rates, par yields, par swap rates or discount factors. */
  quote: z.enum(QUOTES).optional(),
  /** Of zero rates. Given without `quote`, it says that the numbers are zero rates. */
  compounding: z.enum(COMPOUNDINGS).optional(),
  /** Coupons a year. Unless the file's layout says otherwise: 2 for par yields, and 1 for swaps. */
  frequency: z.number().int().min(1).max(12).optional(),
  /** How the curve runs between the quotes. `cubic` is for par and swap quotes only. Default: `flat-forward`. */
  interpolation: z.enum(INTERPOLATIONS).optional(),
  /** The unit of the file's rates. They are always returned in percent. */
  unit: z.enum(UNITS).optional(),
  /** Such as `DD/MM/YYYY` or `mdy`. Only the order of day, month and year is taken from it. */
  dateFormat: z.string().optional(),
  /** What a tenor that is a bare number counts. */
  tenorUnit: z.enum(TENOR_UNITS).optional(),
  /** A workbook's sheet, by name or by its number from 1. */
  sheet: z.string().optional(),
  /** One of several curves in a file: by name, by part of its name, or by its number from 1. `1+3` joins two. */
  select: z.string().optional(),
  /** What columns hold, by heading or number, as in `Price=10Y,Obs=date`. Other columns of numbers are not read. */
  columns: z.union([z.string(), z.record(z.string(), z.string())]).optional(),
  /** The date of a table that has none. */
  date: dateSchema.optional(),
  /** Where the market is, such as `Asia/Tokyo`. It gives the day of a time stamp in UTC. */
  timezone: z.string().refine(isTimezone, "expected a time zone such as Asia/Tokyo").optional(),
  /** Which of two quotes for one day and tenor counts, in the file's order. Without it they are refused. */
  duplicates: z.enum(DUPLICATES).optional(),
} satisfies Record<(typeof READ_OPTION_NAMES)[number], z.ZodType>);

/**
 * What you can say about a file that does not say it itself. Each option overrides what would be recognised or
 * guessed.
 *
 * @example
 * const options: ReadOptions = { quote: "par", frequency: 2, unit: "percent", dateFormat: "DD/MM/YYYY" };
 * const { curves } = await readPanel(content, options);
 */
export type ReadOptions = z.infer<typeof readOptionsSchema>;

/** How a curve's first file was read. It is pinned, so that a later one-day file is read the same way. */
export const readingSchema = z.object({
  convention: conventionSchema,
  unit: z.enum(UNITS),
  /** Absent while no file has had dates that depend on it. */
  dateOrder: z.enum(DATE_ORDERS).optional(),
  tenorUnit: z.enum(TENOR_UNITS).optional(),
  /** How time stamps in UTC became days: a time zone, or `local-midnight`. */
  timezone: z.string().optional(),
  /** The tenors that moving contracts are interpolated to. */
  fixedTenors: z.array(z.number().positive()).optional(),
});
export type Reading = z.infer<typeof readingSchema>;
