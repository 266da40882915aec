// In what amounts an instrument is traded, and what that costs.
import * as z from "zod";

/** The order of the keys is part of a stored format: see `hedgedBookSchema`. */
export const tradingKeys = {
  lot: z.number().positive().optional().describe("Face value of one contract. Trades are whole lots."),
  costBp: z.number().min(0).optional().describe("Of the value traded. Default: the book's."),
  costPerLot: z.number().min(0).default(0),
  costYieldBp: z.number().min(0).optional().describe("The distance from mid, in bp of yield. Default: the book's."),
  leastTicket: z.number().positive().optional().describe("The least face of a trade. Default: the mandate's."),
};

export const tradingTermsSchema = z.object(tradingKeys);
export type TradingTerms = z.infer<typeof tradingTermsSchema>;

/** Without the other keys of an instrument's entry. */
export function tradingTermsOf({ lot, costBp, costPerLot, costYieldBp, leastTicket }: TradingTerms): TradingTerms {
  return { lot, costBp, costPerLot, costYieldBp, leastTicket };
}

/** The number of contracts, or null for an instrument that has no lot size. */
export const lotsOf = ({ lot }: TradingTerms, notional: number): number | null => (lot ? notional / lot : null);
