// What a fund allows its hedge to do, and the prices that `efficient` puts on doing it.
import * as z from "zod";

const money = z.number().min(-1e15).max(1e15);
const name = z.string().min(1).max(200);

const positionLimitSchema = z
  .strictObject({ min: money.optional(), max: money.optional() })
  .refine(({ min, max }) => min === undefined || max === undefined || min <= max, "min is above max");

export const mandateSchema = z
  .strictObject({
    locked: z.array(name).describe("Holdings and instruments that are never traded."),
    shortBonds: z.boolean().describe("Default: false for a book with dated instruments."),
    positions: z.record(name, positionLimitSchema).describe("The least and most net face, by instrument."),
    cash: z
      .union([money.nonnegative(), z.literal("holdings")])
      .describe("What may be spent on bonds: an amount, or the holdings' cash. Default: no limit."),
    lot: money.positive().describe("Of every bond and swap that states none."),
    leastTicket: money.positive().describe("The least face of a trade, unless it closes a position."),
    hedgeRatio: z.number().min(0).max(2).describe("The share of the liabilities' DV01 to offset, as 0.8."),
    hedgeRatioBand: z.number().min(0.001).max(1).describe("How far the ratio may be from that. Default: 0.02."),
  })
  .partial();
export type Mandate = z.infer<typeof mandateSchema>;

export const DEFAULT_HEDGE_RATIO_BAND = 0.02;

/** Each is the share of half the book's variance that a position or a trade of the book's size must remove. */
export interface Prices {
  readonly gross: number;
  readonly trading: number;
}

export const DEFAULT_PRICES: Prices = { gross: 0.001, trading: 0.001 };

const price = z.number().min(0).max(1);

/** None has a default here, since one would change the digest of every stored book. */
export const mandateKeys = {
  swaps: z
    .enum(["ageing", "constant-maturity"])
    .optional()
    .describe("Default: ageing, in a book with dated holdings or instruments."),
  costYieldBp: z.number().min(0).optional().describe("The distance from mid, in bp of yield, beside `costBp`."),
  mandate: mandateSchema.optional(),
  prices: z
    .strictObject({ gross: price.optional(), trading: price.optional() })
    .optional()
    .describe("Of efficient. Higher prices mean smaller positions and fewer trades."),
  errorHorizon: z.enum(["day", "month"]).optional().describe("The error that efficient minimises. Default: a day's."),
  fills: z
    .enum(["assumed", "required"])
    .optional()
    .describe("With `required`, a trade counts only once it has a fill. Default: assumed."),
};

export function pricesOf({
  prices,
}: {
  readonly prices?: { [Key in keyof Prices]?: number | undefined } | undefined;
}): Prices {
  return { gross: prices?.gross ?? DEFAULT_PRICES.gross, trading: prices?.trading ?? DEFAULT_PRICES.trading };
}
