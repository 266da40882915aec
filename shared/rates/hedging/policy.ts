// How a book is hedged: its strategy, its limits, when it trades, and what it starts from.
import { z } from "zod";
import { dateSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import { type Book, bookSchema, longestTradableTenor } from "../portfolio/book.ts";
import { type Holding, holdingSchema } from "../portfolio/positions.ts";
import { DEFAULT_STRATEGY, STRATEGIES, STRATEGY_NAMES } from "./strategies.ts";

const { lastLiquidPoint, extrapolation, ...leadingKeys } = bookSchema.shape;

/**
 * The order of the keys must stay. The hedger stores a digest of the parsed book's JSON, and would take another order
 * for a changed book.
 */
export const hedgedBookSchema = z.strictObject({
  ...leadingKeys,
  strategy: z.enum(STRATEGY_NAMES).default(DEFAULT_STRATEGY),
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
    .union([z.string(), z.array(holdingSchema)])
    .optional()
    .describe("What is held on the go-live date: a file, or the face values."),
  goLive: dateSchema
    .optional()
    .describe("Earlier hedges are history. Default: the curve's, or its newest day for a new book."),
});

/** As the configuration gives it. The liability and the holdings may be the names of files. */
export type BookEntry = z.infer<typeof hedgedBookSchema>;

/** A book and its policy, with their files read. */
export interface HedgedBook extends Book, Omit<BookEntry, keyof Book | "holdings"> {
  readonly holdings?: readonly Holding[] | undefined;
}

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
