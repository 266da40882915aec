// A book: its cash flows, the instruments that it may trade, and how both are valued. hedging/policy.ts adds the rest.
import * as z from "zod";
import { EXTRAPOLATION_RULES } from "../curves/choices.ts";
import { dateSchema, nameSchema, tenorSchema } from "../curves/fields.ts";
import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import type { MarketDefaults } from "../instruments/bond.ts";
import type { FuturesSeries, ListedBond } from "../instruments/dated-spec.ts";
import {
  type InstrumentSpec,
  instrumentEntrySchema,
  isConstantMaturity,
  isFutures,
  type ParSwapSpec,
} from "../instruments/instrument-spec.ts";
import type { BondMarket } from "../instruments/market-conventions.ts";
import type { LeftOut, SecuritySpec } from "../instruments/security-spec.ts";
import type { TradingTerms } from "../instruments/trading-terms.ts";
import { DEFAULT_EXTRAPOLATION, type Extrapolation } from "../pricing/extrapolation.ts";
import { type InstrumentRecord, removedSpecsOf } from "./instrument-record.ts";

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

const growthSchema = z.number().gt(-100).max(100);

export const liabilityEntrySchema = z
  .strictObject({
    id: nameSchema.optional().describe("Default: the file's name, or its number in the list."),
    file: z.string().optional(),
    column: z.string().optional().describe("The heading of the file's amounts. Default: its total."),
    columns: z.string().optional().describe('What its columns hold, as "Paid=date,3=amount".'),
    rows: z.string().optional().describe('The rows to read, as "5-40". Default: the whole table.'),
    sheet: z.string().optional(),
    unit: z.number().positive().optional().describe("1000 for a file in thousands that does not say so."),
    flows: z.array(cashFlowSchema).min(1).optional(),
    tenor: tenorSchema.optional().describe("It stays constant."),
    amount: z.number().positive().optional().describe("Due at the tenor. Default: the book's."),
    growth: growthSchema.optional().describe("Default: the book's."),
  })
  .refine(
    ({ file, flows, tenor }) => [file, flows, tenor].filter((given) => given !== undefined).length === 1,
    "expected one of file, flows and tenor",
  );

/** One of a book's liabilities, with its file read. */
export interface Liability {
  readonly id: string;
  /** A tenor that stays constant, or the cash flows. */
  readonly payments: Years | readonly CashFlow[];
  /** Due at a constant tenor. */
  readonly amount: number;
  readonly growth: number;
}

/** The dated instruments and the cash that a book holds. */
export interface Securities extends MarketDefaults {
  readonly specs: readonly SecuritySpec[];
  readonly leftOut: readonly LeftOut[];
  /** Of the positions and their prices, where the holder states it. */
  readonly date?: IsoDate | undefined;
  /** The bonds that may be bought. They are here because their prices are set against the curve as the holdings' are. */
  readonly listed?: readonly ListedBond[] | undefined;
}

/** The instruments that have real dates, but for the listed bonds. */
export interface DatedEntries {
  readonly market: BondMarket;
  /** Each day offers a new swap of each tenor, at par. */
  readonly swaps: readonly ParSwapSpec[];
  readonly futures: readonly FuturesSeries[];
  /** Where the holdings may be traded. */
  readonly holdings?: TradingTerms | undefined;
}

/** The order of the keys is part of a stored format: see `hedgedBookSchema`. */
export const bookSchema = z.strictObject({
  id: nameSchema,
  curve: nameSchema.default("default"),
  liability: z
    .union([z.string(), z.number(), z.array(cashFlowSchema).min(1)])
    .optional()
    .describe("A tenor that stays constant, a file of cash flows, or the cash flows."),
  amount: z.number().positive().default(1_000_000).describe("Due at the tenor, where the liability is one."),
  side: z.enum(["liability", "asset"]).default("liability").describe("An asset is hedged by selling."),
  start: dateSchema.optional().describe("Cash flows age and grow from here. Default: the go-live date."),
  growth: growthSchema.default(0).describe("Of every amount, in percent a month."),
  instruments: z
    .array(instrumentEntrySchema)
    .max(60)
    .default([])
    .describe("Without any, the book is watched and not hedged."),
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

/** With its files read. */
export interface Book extends Omit<z.infer<typeof bookSchema>, "liability" | "instruments"> {
  /** Those that need no calendar. */
  readonly instruments: readonly InstrumentSpec[];
  /** Of a book that is hedged and has dated holdings or instruments. */
  readonly dated?: DatedEntries | undefined;
  readonly costYieldBp?: number | undefined;
  readonly liability?: Liability["payments"] | undefined;
  /** Those beside `liability`. */
  readonly liabilities?: readonly Liability[] | undefined;
  readonly securities?: Securities | undefined;
  /** The instruments that it has had and no longer lists. Only the hedger knows of any. */
  readonly removed?: readonly InstrumentRecord[] | undefined;
  /** On how its files were read. */
  readonly notes?: readonly string[] | undefined;
}

export function liabilitiesOf({ liability, amount, growth, liabilities = [] }: Book): readonly Liability[] {
  if (liability === undefined) return liabilities;
  return [{ id: "liability", payments: liability, amount, growth }, ...liabilities];
}

/** The sign of the hedge: long against a liability, short against an asset. The book itself has the other sign. */
export const directionOf = ({ side }: Book): number => (side === "liability" ? 1 : -1);

/** With those that have been removed, which may still be held. */
const valuedSpecsOf = (book: Book): InstrumentSpec[] => [...book.instruments, ...removedSpecsOf(book)];

export const tradesFutures = (book: Book): boolean => valuedSpecsOf(book).some(isFutures);

export const longestTradableTenor = (book: Book): Years => book.lastLiquidPoint ?? Number.POSITIVE_INFINITY;

/** The tenors of the liability and the instruments that stay the same from day to day. */
export function constantTenorsOf(book: Book): Years[] {
  const own = liabilitiesOf(book).flatMap(({ payments }) => (typeof payments === "number" ? payments : []));
  return [
    ...own,
    ...valuedSpecsOf(book)
      .filter(isConstantMaturity)
      .map(({ tenor }) => tenor),
  ];
}

export function extrapolationOf({ extrapolation, lastLiquidPoint }: Book, decay: number): Extrapolation {
  const { rule, from, ultimateForward, alpha } = extrapolation;
  const lastTenor = from === "last-liquid-point" ? lastLiquidPoint : undefined;
  return { rule, lastTenor, decay, ultimateForward, alpha };
}
