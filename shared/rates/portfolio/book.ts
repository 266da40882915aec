// What is hedged, with what, and how.
import { z } from "zod";
import { dateSchema, nameSchema, tenorSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { DEFAULT_STRATEGY, STRATEGIES, STRATEGY_NAMES } from "../hedging/strategies.ts";

const trading = {
  lot: z.number().positive().optional().describe("Face value of one contract. Positions are whole lots."),
  costBp: z.number().min(0).optional().describe("Of the value traded. Default: the book's."),
  costPerLot: z.number().min(0).default(0),
};
const maturity = tenorSchema.pipe(z.number().positive().max(200));

const instrumentSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("zero"), tenor: maturity, ...trading }),
  z.strictObject({
    type: z.literal("bond"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(2),
    ...trading,
  }),
  z.strictObject({
    type: z.literal("swap"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(1),
    ...trading,
  }),
  z.strictObject({
    type: z.literal("di1"),
    count: z.number().int().min(1).max(60).default(14).describe("The longest contracts that are eligible."),
    shortest: tenorSchema.default(1).describe("A contract with less time left is closed."),
    ...trading,
    lot: trading.lot.default(100_000),
  }),
]);
export type InstrumentSpec = z.infer<typeof instrumentSchema>;

/** `10Y` is a zero-coupon bond; `bond:10Y`, `swap:10Y` and `di1` are short for those types. */
const shortInstrument = z
  .union([z.string(), z.number()])
  .transform((text): unknown => {
    const [type, tenor] = String(text).includes(":") ? String(text).split(":") : ["zero", text];
    return /^di1$/i.test(String(text)) ? { type: "di1" } : { type, tenor };
  })
  .pipe(instrumentSchema);

const flowSchema = z
  .strictObject({
    date: dateSchema.optional(),
    tenor: tenorSchema.optional().describe("Counted from `from`, or else from the book's start."),
    amount: z.number(),
    from: dateSchema.optional().describe("The day on which it joins the book."),
  })
  .refine(({ date, tenor }) => (date === undefined) !== (tenor === undefined), "expected either a date or a tenor");

export interface CashFlow {
  readonly date?: IsoDate | undefined;
  readonly tenor?: Years | undefined;
  readonly amount: number;
  readonly from?: IsoDate | undefined;
}

export const holdingSchema = z.strictObject({ instrument: z.string().min(1).max(100), face: z.number() });
export type Holding = z.infer<typeof holdingSchema>;

export const bookSchema = z.strictObject({
  id: nameSchema,
  curve: nameSchema.default("default"),
  liability: z
    .union([z.string(), z.number(), z.array(flowSchema).min(1)])
    .describe("A tenor that stays constant, a file of cash flows, or the cash flows."),
  amount: z.number().positive().default(1_000_000).describe("Due at the tenor, where the liability is one."),
  side: z.enum(["liability", "asset"]).default("liability").describe("An asset is hedged by selling."),
  start: dateSchema.optional().describe("Cash flows age and grow from here. Default: the go-live date."),
  growth: z.number().gt(-100).max(100).default(0).describe("Of every amount, in percent a month."),
  instruments: z
    .array(z.union([instrumentSchema, shortInstrument]))
    .min(1)
    .max(60),
  costBp: z.number().min(0).default(0).describe("Of the value traded."),
  strategy: z.enum(STRATEGY_NAMES).default(DEFAULT_STRATEGY),
  model: z.string().default("ret-dcs-garch").describe("Supplies the decay, where one is needed."),
  lastLiquidPoint: tenorSchema.optional().describe("No longer instrument is traded."),
  estimateOn: z.enum(["full", "liquid"]).default("full").describe("`liquid` stops the model at the last liquid point."),
  rebalance: z
    .union([z.enum(["daily", "weekly", "monthly"]), z.strictObject({ drift: z.number().positive() })])
    .default("daily")
    .describe("`drift`: when the trades would move this share of the liability's duration."),
  maxGross: z.number().positive().optional().describe("The most that Σ|weight| may be."),
  longOnly: z.boolean().default(false),
  extrapolation: z
    .strictObject({
      rule: z.enum(["flat-forward", "model", "smith-wilson"]).default("flat-forward"),
      from: z.enum(["last-quote", "last-liquid-point"]).default("last-quote"),
      ultimateForward: z
        .number()
        .min(-5)
        .max(50)
        .default(3.3)
        .describe("For Smith-Wilson, in percent with annual compounding."),
      alpha: z.number().min(0.01).max(2).default(0.1).describe("Smith-Wilson's speed of convergence."),
    })
    .prefault({}),
  holdings: z
    .union([z.string(), z.array(holdingSchema)])
    .optional()
    .describe("What is held on the go-live date: a file, or the face values."),
  goLive: dateSchema
    .optional()
    .describe("Earlier hedges are history. Default: the curve's, or its newest day for a new book."),
});
export type BookEntry = z.infer<typeof bookSchema>;

/** With its files read. */
export interface Book extends Omit<BookEntry, "liability" | "holdings"> {
  readonly liability: Years | readonly CashFlow[];
  readonly holdings?: readonly Holding[] | undefined;
}

export const liquidLimit = ({ estimateOn, lastLiquidPoint }: Pick<Book, "estimateOn" | "lastLiquidPoint">): Years =>
  (estimateOn === "liquid" ? lastLiquidPoint : undefined) ?? Number.POSITIVE_INFINITY;

/** The model whose decay a book needs, as `ret-dcs@20Y` where it must not look past a tenor. */
export function modelsNeeded(book: Book): string[] {
  if (!STRATEGIES[book.strategy].needsDecay && book.extrapolation.rule !== "model") return [];
  return [Number.isFinite(liquidLimit(book)) ? `${book.model}@${tenorLabel(liquidLimit(book))}` : book.model];
}
