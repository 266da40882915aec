// A position in a dated instrument, as its holder states it. What it leaves out comes from its market.
import * as z from "zod";
import { dateSchema, tenorSchema } from "../curves/fields.ts";
import { DAY_COUNTS } from "../dates/day-counts.ts";
import { BOND_MARKET_NAMES } from "./choices.ts";
import { YIELD_FORMULAS } from "./market-conventions.ts";

const LAST_MATURITY = "2200-12-31";
const MOST_SETTLEMENT_DAYS = 30;

export const marketSchema = z.enum(BOND_MARKET_NAMES);
export const settlementDaysSchema = z.number().int().min(0).max(MOST_SETTLEMENT_DAYS);

const id = z.string().min(1).max(200);
const money = z.number().min(-1e15).max(1e15);
const termDate = dateSchema.refine(
  (date) => date >= "1900" && date <= LAST_MATURITY,
  "expected a date from 1900 to 2200",
);
const frequency = z.literal([1, 2, 3, 4, 6, 12], "expected 1, 2, 3, 4, 6 or 12 payments a year");
const rate = z.number().min(-10, "expected percent, from -10 to 100").max(100, "expected percent, from -10 to 100");
const price = z.number().positive("expected a positive price").max(1000, "expected a price per 100 of face");

const bondTerms = {
  coupon: rate.nonnegative("a coupon cannot be negative").default(0).describe("In percent a year."),
  maturity: termDate,
  issueDate: termDate.optional().describe("Interest accrues from here. Only a first period needs it."),
  firstCoupon: termDate.optional().describe("Only a long first period needs it."),
  market: marketSchema.optional(),
  frequency: frequency.optional(),
  dayCount: z.enum(DAY_COUNTS).optional(),
  endOfMonth: z.boolean().optional(),
  exDividendDays: settlementDaysSchema.optional(),
};

export const bondSchema = z.strictObject({
  type: z.enum(["bond", "bill", "strip"]).default("bond"),
  id,
  face: money.describe("Negative is short."),
  ...bondTerms,
  price: price.optional().describe("Clean, per 100. The bond then keeps the spread that gives this price."),
  settlementDays: settlementDaysSchema.optional(),
  yieldFormula: z.enum(YIELD_FORMULAS).optional(),
});

export const swapSchema = z
  .strictObject({
    type: z.literal("swap"),
    id,
    notional: money,
    side: z.enum(["receive", "pay"]).default("receive").describe("Of the fixed rate."),
    rate: z.union([rate, z.literal("par")]).describe("In percent, or par at its start."),
    start: termDate.optional().describe("Default: the spot date of the holdings' date."),
    maturity: termDate.optional(),
    tenor: tenorSchema
      .pipe(
        z
          .number()
          .min(1 / 12, "expected a month or more")
          .max(100),
      )
      .optional(),
    fixing: rate.optional().describe("The floating rate of the period that runs on the holdings' date."),
    market: marketSchema.optional(),
    frequency: frequency.optional(),
    floatingFrequency: frequency.optional().describe("Default: that of the fixed leg."),
    dayCount: z.enum(DAY_COUNTS).optional().describe("Of the fixed leg."),
  })
  .refine(({ maturity, tenor }) => maturity || tenor, "a swap needs a maturity or a tenor");

export const futureSchema = z.strictObject({
  type: z.literal("future"),
  id,
  contracts: z.number().min(-1e9).max(1e9).describe("Negative is short."),
  contractSize: money.positive().describe("The face value of one contract."),
  delivery: termDate,
  ...bondTerms,
  coupon: bondTerms.coupon.unwrap().describe("Of the bond to be delivered, like the maturity."),
  conversionFactor: z.number().positive().max(5).optional().describe("Default, in the us market: CME's."),
  price: price.optional().describe("Of the future."),
});

const cashSchema = z.strictObject({ type: z.literal("cash"), id: id.default("cash"), amount: money });

export const securitySchema = z.discriminatedUnion("type", [bondSchema, swapSchema, futureSchema, cashSchema]);

export type SecuritySpec = z.infer<typeof securitySchema>;
export type BondSpec = z.infer<typeof bondSchema>;
export type SwapSpec = z.infer<typeof swapSchema>;
export type FutureSpec = z.infer<typeof futureSchema>;

/** A row of holdings that is not valued, and so is in no total. */
export interface LeftOut {
  id: string;
  /** Null where the row states none. */
  face: number | null;
  reason: string;
}

export const leftOutSchema = z.strictObject({
  id: z.string(),
  face: z.number().nullable(),
  reason: z.string(),
}) satisfies z.ZodType<LeftOut>;

/** Positive is long, or receives the fixed rate. */
export function faceOf(spec: SecuritySpec): number {
  if (spec.type === "cash") return spec.amount;
  if (spec.type === "future") return spec.contracts * spec.contractSize;
  if (spec.type === "swap") return spec.side === "pay" ? -spec.notional : spec.notional;
  return spec.face;
}
