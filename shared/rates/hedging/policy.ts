// How a book is hedged: its strategy, its limits, when it trades, and what it starts from.
import * as z from "zod";
import { dateSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import { marketSchema, securitySchema, settlementDaysSchema } from "../instruments/security-spec.ts";
import { type Book, bookSchema, liabilityEntrySchema, longestTradableTenor } from "../portfolio/book.ts";
import { type Holding, holdingSchema } from "../portfolio/positions.ts";
import { riskKeys } from "../risk/risk-settings.ts";
import { mandateKeys } from "./mandate.ts";
import { STRATEGIES, STRATEGY_NAMES, type StrategyName } from "./strategies.ts";

export const positionsSchema = z.array(z.union([holdingSchema, securitySchema]));

const { lastLiquidPoint, extrapolation, ...leadingKeys } = bookSchema.shape;

/**
 * The order of the keys must stay. The hedger stores a digest of the parsed book's JSON, and would take another order
 * for a changed book.
 */
export const hedgedBookSchema = z.strictObject({
  ...leadingKeys,
  strategy: z
    .enum(STRATEGY_NAMES)
    .optional()
    .describe("Default: efficient for a book with dated instruments or a mandate, and min-variance for others."),
  model: z.string().default("ret-dcs-garch").describe("Supplies the decay, where one is needed."),
  lastLiquidPoint,
  estimateOn: z.enum(["full", "liquid"]).default("full").describe("`liquid` stops the model at the last liquid point."),
  rebalance: z
    .union([z.enum(["daily", "weekly", "monthly"]), z.strictObject({ drift: z.number().positive() })])
    .default("daily")
    .describe("`drift`: when the trades would move this share of the liability's duration."),
  maxGross: z.number().positive().optional().describe("The most that Σ|weight| may be."),
  longOnly: z.boolean().default(false),
  extrapolation,
  holdings: z
    .union([z.string(), positionsSchema])
    .optional()
    .describe("What is held on the go-live date: a file, or the positions."),
  goLive: dateSchema
    .optional()
    .describe("Earlier hedges are history. Default: the curve's, or its newest day for a new book."),
  liabilities: z
    .array(z.union([z.string(), liabilityEntrySchema]))
    .min(1)
    .max(100)
    .optional()
    .describe("Several liabilities, in place of `liability` or beside it."),
  holdingsDate: dateSchema.optional().describe("Of the holdings and their prices. Default: what their file says."),
  holdingsColumns: z.string().optional().describe('What the columns of the file hold, as "Nominal=face,3=coupon".'),
  holdingsSheet: z.string().optional().describe("Default: the first that has holdings."),
  dateFormat: z.string().optional().describe("Of the book's files, as DD/MM/YYYY."),
  market: marketSchema.optional().describe("Sets the securities' conventions. Default: by their currency, or us."),
  settlementDays: settlementDaysSchema.optional().describe("Of the bonds. Default: the market's."),
  ...riskKeys,
  ...mandateKeys,
});

/** As the configuration gives it. The liability and the holdings may be the names of files. */
export type BookEntry = z.infer<typeof hedgedBookSchema>;

/** A book and its policy, with their files read. */
export interface HedgedBook extends Book, Omit<BookEntry, keyof Book | "holdings" | "strategy"> {
  readonly strategy: StrategyName;
  /** Of its instruments. The dated ones are its `securities`. */
  readonly holdings?: readonly Holding[] | undefined;
  /** It names no instruments, and never trades. Its `instruments` are only those that it holds. */
  readonly isWatched?: true | undefined;
  /** Only a book that was saved through the API has one. */
  readonly revision?: number | undefined;
}

/** Whether its trades must be chosen under more than a cap and `longOnly`. No book of the first release is. */
export function hasMandate({
  dated,
  mandate,
  instruments,
}: Pick<HedgedBook, "dated" | "mandate" | "instruments">): boolean {
  return dated !== undefined || mandate !== undefined || instruments.some(({ leastTicket }) => leastTicket);
}

/** A book that the first release could read keeps that release's default. */
export function defaultStrategyOf(book: Omit<HedgedBook, "strategy">): StrategyName {
  return hasMandate(book) || book.prices || book.errorHorizon ? "efficient" : "min-variance";
}

/** Whether it holds nothing but its `holdings` at go-live. The others go on from the positions that history led to. */
export const startsFromHoldings = (book: HedgedBook): boolean =>
  book.holdings !== undefined || hasMandate(book) || book.strategy === "efficient" || book.fills === "required";

/** The book as the baselines trade it. Swaps that age would pile up if they were bought daily. */
export const baselineBook = (book: HedgedBook): HedgedBook =>
  book.dated && book.rebalance === "daily" ? { ...book, rebalance: "monthly" } : book;

/** The longest tenor that the book's model and its factor regressions may look at. */
export const longestEstimationTenor = (book: HedgedBook): Years =>
  book.estimateOn === "liquid" ? longestTradableTenor(book) : Number.POSITIVE_INFINITY;

/** The model whose decay a book needs, if any, as `ret-dcs@20Y` where it must not look past a tenor. */
export function modelsNeeded(book: HedgedBook): string[] {
  const needsDecay = STRATEGIES[book.strategy].needsDecay || book.extrapolation.rule === "model";
  if (!needsDecay) return [];
  const longest = longestEstimationTenor(book);
  return [Number.isFinite(longest) ? `${book.model}@${tenorLabel(longest)}` : book.model];
}
