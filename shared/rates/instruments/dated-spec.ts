// The entries of a book's instruments that have real dates: listed bonds, bond futures, and the holdings themselves.
import * as z from "zod";
import { dateSchema, nameSchema, tenorSchema } from "../curves/fields.ts";
import type { Percent } from "../curves/units.ts";
import { type BondSpec, bondSchema, futureSchema } from "./security-spec.ts";
import { tradingKeys } from "./trading-terms.ts";

/** Of the bond that stands in for the cheapest to deliver. */
const USUAL_COUPON: Percent = 4;
const USUAL_CONTRACT_SIZE = 100_000;

/** CME's Treasury futures. Each term is that of the shortest deliverable bond, which is the cheapest below 6%. */
export const CME_FUTURES: Readonly<Record<string, { term: string; contractSize: number }>> = {
  ZT: { term: "21M", contractSize: 200_000 },
  ZF: { term: "50M", contractSize: 100_000 },
  ZN: { term: "78M", contractSize: 100_000 },
  TN: { term: "113M", contractSize: 100_000 },
  ZB: { term: "15Y", contractSize: 100_000 },
  UB: { term: "25Y", contractSize: 100_000 },
};

const { lot: _, ...costKeys } = tradingKeys;

const futuresSeriesSchema = z.strictObject({
  type: z.literal("future"),
  name: nameSchema.describe("A contract is named by this, its month's letter and its year, as ZNH25."),
  term: tenorSchema.pipe(z.number().min(1).max(50)).describe("Of the bond to be delivered, at the delivery."),
  coupon: futureSchema.shape.coupon.default(USUAL_COUPON).describe("Of that bond."),
  contractSize: futureSchema.shape.contractSize.default(USUAL_CONTRACT_SIZE),
  deliverables: z
    .array(futureSchema.pick({ delivery: true, coupon: true, maturity: true, conversionFactor: true }))
    .max(200)
    .optional()
    .describe("The bond to be delivered into the contract of each month, where it is known."),
  ...costKeys,
});

const listedBondSchema = z.strictObject({
  ...bondSchema.omit({ type: true, face: true }).shape,
  type: z.literal("listed"),
  priceDate: dateSchema.optional().describe("Default: the holdings' date."),
  ...tradingKeys,
});

const bondListSchema = z.strictObject({
  type: z.literal("bonds"),
  file: z.string().min(1).describe("With the columns id, coupon, maturity and optionally price."),
  priceDate: dateSchema.optional().describe("Default: the file's, or the holdings' date."),
  ...tradingKeys,
});

const tradableHoldingsSchema = z.strictObject({ type: z.literal("holdings"), ...tradingKeys });

export const DATED_SPECS = [futuresSeriesSchema, listedBondSchema, bondListSchema, tradableHoldingsSchema] as const;

/** Quarterly contracts on one kind of bond, of which the nearest is traded. */
export type FuturesSeries = z.infer<typeof futuresSeriesSchema>;
export type ListedBond = z.infer<typeof listedBondSchema>;
export type BondList = z.infer<typeof bondListSchema>;

/** A contract of CME's may be given by its name alone, and any other by its term alone. */
export function withFuturesDefaults(entry: unknown): unknown {
  if (typeof entry !== "object" || entry === null || !("type" in entry) || entry.type !== "future") return entry;
  if ("name" in entry) return { ...CME_FUTURES[String(entry.name)], ...entry };
  return "term" in entry ? { name: `F${entry.term}`, ...entry } : entry;
}

/** Its terms alone, with a face of 1. */
export function bondSpecOf(entry: ListedBond): BondSpec {
  return bondSchema.strip().parse({ ...entry, type: "bond", face: 1, price: undefined });
}
