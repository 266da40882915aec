// A book: its cash flows, the instruments that it may trade, and how both are valued. hedging/policy.ts adds the rest.
import { z } from "zod";
import { EXTRAPOLATION_RULES } from "../curves/choices.ts";
import { dateSchema, nameSchema, tenorSchema } from "../curves/fields.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { instrumentSpecSchema, isConstantMaturity, isFutures } from "../instruments/instrument-spec.ts";
import { DEFAULT_EXTRAPOLATION, type Extrapolation } from "../pricing/extrapolation.ts";

/** One payment of a book. It has either a `date` or a `tenor`. */
export interface CashFlow {
  /** The day of payment, as `YYYY-MM-DD`. */
  readonly date?: IsoDate | undefined;
  /** The years to payment, counted from `from`, or else from the book's start. */
  readonly tenor?: Years | undefined;
  /** In the book's currency. A negative amount runs the other way. */
  readonly amount: number;
  /** The day on which it joins the book. By default it is there from the start. */
  readonly from?: IsoDate | undefined;
}

const cashFlowSchema = z
  .strictObject({
    date: dateSchema.optional(),
    tenor: tenorSchema.optional().describe("Counted from `from`, or else from the book's start."),
    amount: z.number(),
    from: dateSchema.optional().describe("The day on which it joins the book."),
  })
  .refine(({ date, tenor }) => (date === undefined) !== (tenor === undefined), "expected either a date or a tenor");

/** The order of the keys is part of a stored format: see `hedgedBookSchema`. */
export const bookSchema = z.strictObject({
  id: nameSchema,
  curve: nameSchema.default("default"),
  liability: z
    .union([z.string(), z.number(), z.array(cashFlowSchema).min(1)])
    .describe("A tenor that stays constant, a file of cash flows, or the cash flows."),
  amount: z.number().positive().default(1_000_000).describe("Due at the tenor, where the liability is one."),
  side: z.enum(["liability", "asset"]).default("liability").describe("An asset is hedged by selling."),
  start: dateSchema.optional().describe("Cash flows age and grow from here. Default: the go-live date."),
  growth: z.number().gt(-100).max(100).default(0).describe("Of every amount, in percent a month."),
  instruments: z.array(instrumentSpecSchema).min(1).max(60),
  costBp: z.number().min(0).default(0).describe("Of the value traded."),
  lastLiquidPoint: tenorSchema.optional().describe("No longer instrument is traded."),
  extrapolation: z
    .strictObject({
      rule: z.enum(EXTRAPOLATION_RULES).default("flat-forward"),
      from: z.enum(["last-quote", "last-liquid-point"]).default("last-quote"),
      ultimateForward: z
        .number()
        .min(-5)
        .max(50)
        .default(DEFAULT_EXTRAPOLATION.ultimateForward)
        .describe("For Smith-Wilson, in percent with annual compounding."),
      alpha: z
        .number()
        .min(0.01)
        .max(2)
        .default(DEFAULT_EXTRAPOLATION.alpha)
        .describe("Smith-Wilson's speed of convergence."),
    })
    .prefault({}),
});

/** With its file of cash flows read. */
export interface Book extends Omit<z.infer<typeof bookSchema>, "liability"> {
  readonly liability: Years | readonly CashFlow[];
}

export const tradesFutures = (book: Book): boolean => book.instruments.some(isFutures);

export const longestTradableTenor = (book: Book): Years => book.lastLiquidPoint ?? Number.POSITIVE_INFINITY;

/** The tenors of the liability and the instruments that stay the same from day to day. */
export function constantTenorsOf({ liability, instruments }: Book): Years[] {
  const tenors = instruments.filter(isConstantMaturity).map(({ tenor }) => tenor);
  return typeof liability === "number" ? [liability, ...tenors] : tenors;
}

export function extrapolationOf({ extrapolation, lastLiquidPoint }: Book, decay: number): Extrapolation {
  const { rule, from, ultimateForward, alpha } = extrapolation;
  const lastTenor = from === "last-liquid-point" ? lastLiquidPoint : undefined;
  return { rule, lastTenor, decay, ultimateForward, alpha };
}
