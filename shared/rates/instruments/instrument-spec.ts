// The terms of the instruments that a book may trade. Nothing here knows a day's rates.
import { z } from "zod";
import { tenorSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";

const tradingTerms = {
  lot: z.number().positive().optional().describe("Face value of one contract. Positions are whole lots."),
  costBp: z.number().min(0).optional().describe("Of the value traded. Default: the book's."),
  costPerLot: z.number().min(0).default(0),
};
const maturity = tenorSchema.pipe(z.number().positive().max(200));

const fullSpecSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("zero"), tenor: maturity, ...tradingTerms }),
  z.strictObject({
    type: z.literal("bond"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(2),
    ...tradingTerms,
  }),
  z.strictObject({
    type: z.literal("swap"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(1),
    ...tradingTerms,
  }),
  z.strictObject({
    type: z.literal("di1"),
    count: z.number().int().min(1).max(60).default(14).describe("The longest contracts that are eligible."),
    shortest: tenorSchema.default(1).describe("A contract with less time left is closed."),
    ...tradingTerms,
    lot: tradingTerms.lot.default(100_000),
  }),
]);

/** `10Y` is a zero-coupon bond; `bond:10Y`, `swap:10Y` and `di1` are short for those types. */
function expandShorthand(shorthand: string | number): unknown {
  const text = String(shorthand);
  if (/^di1$/i.test(text)) return { type: "di1" };
  if (!text.includes(":")) return { type: "zero", tenor: shorthand };
  const [type, tenor] = text.split(":");
  return { type, tenor };
}

const shorthandSchema = z.union([z.string(), z.number()]).transform(expandShorthand).pipe(fullSpecSchema);

export const instrumentSpecSchema = z.union([fullSpecSchema, shorthandSchema]);
export type InstrumentSpec = z.infer<typeof fullSpecSchema>;

/** A strip of futures contracts, each of which shortens daily. */
export type FuturesSpec = Extract<InstrumentSpec, { type: "di1" }>;

/** A zero-coupon bond, par bond or par swap, which has the same tenor every day. */
export type ConstantMaturitySpec = Exclude<InstrumentSpec, FuturesSpec>;

export const isFutures = (spec: InstrumentSpec): spec is FuturesSpec => spec.type === "di1";
export const isConstantMaturity = (spec: InstrumentSpec): spec is ConstantMaturitySpec => !isFutures(spec);

/** Bonds are paid for. Swaps and futures cost nothing to enter. */
export const isFunded = ({ type }: InstrumentSpec): boolean => type === "zero" || type === "bond";

/** Its name in holdings, trades and fills. A futures contract goes by its own name. */
export const instrumentId = ({ type, tenor }: ConstantMaturitySpec): string =>
  type === "zero" ? tenorLabel(tenor) : `${type}:${tenorLabel(tenor)}`;

/** The number of contracts, or null for an instrument that has no lot size. */
export const lotsOf = ({ lot }: InstrumentSpec, notional: number): number | null => (lot ? notional / lot : null);
