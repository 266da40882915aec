// When a publisher's curve for a day is due.
import * as z from "zod";
import { dateSchema } from "../../rates/curves/fields.ts";
import { isTimezone } from "../../rates/dates/local-time.ts";
import { MARKET_NAMES } from "../../rates/dates/markets.ts";

export const GOOD_FRIDAY = "good-friday";

const isYearlyDay = (text: string) => text === GOOD_FRIDAY || dateSchema.safeParse(`2000-${text}`).success;

export const scheduleSchema = z
  .strictObject({
    calendar: z.enum(MARKET_NAMES).describe("Whose holidays are not late."),
    holidays: z.array(dateSchema).readonly().describe("Further days without a curve."),
    optionalDays: z
      .array(z.string().refine(isYearlyDay, `expected a month and day such as "12-24", or "${GOOD_FRIDAY}"`))
      .readonly()
      .describe('Days of each year that may or may not have a curve, such as "12-24" or "good-friday".'),
    every: z.enum(["day", "week", "month"]).describe("Default: as the stored days are spaced."),
    lagDays: z.number().int().min(0).max(260).describe("Business days from a curve's date to its deadline."),
    deadline: z
      .string()
      .regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'expected a time of day such as "18:00"')
      .describe("The time of day by which it is due."),
    timezone: z
      .string()
      .refine(isTimezone, "expected a time zone such as America/New_York")
      .describe("Of the deadline. Default: the calendar's."),
  })
  .partial();

export type Schedule = z.infer<typeof scheduleSchema>;
