// The terms of the instruments that a book may trade. Nothing here knows a day's rates.
import * as z from "zod";
import { tenorSchema } from "../curves/fields.ts";
import { tenorLabel } from "../curves/tenor.ts";
import { CME_FUTURES, DATED_SPECS, withFuturesDefaults } from "./dated-spec.ts";
import { tradingKeys } from "./trading-terms.ts";

const maturity = tenorSchema.pipe(z.number().positive().max(200));

const fullSpecSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("zero"), tenor: maturity, ...tradingKeys }),
  z.strictObject({
    type: z.literal("bond"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(2),
    ...tradingKeys,
  }),
  z.strictObject({
    type: z.literal("swap"),
    tenor: maturity,
    frequency: z.number().int().min(1).max(12).default(1),
    ...tradingKeys,
  }),
  z.strictObject({
    type: z.literal("di1"),
    count: z.number().int().min(1).max(60).default(14).describe("The longest contracts that are eligible."),
    shortest: tenorSchema.default(1).describe("A contract with less time left is closed."),
    ...tradingKeys,
    lot: tradingKeys.lot.default(100_000),
  }),
  ...DATED_SPECS,
]);

/** `10Y` is a zero-coupon bond. `bond:10Y`, `swap:10Y`, `di1`, `future:ZN`, `bonds:FILE` and `holdings` name their types. */
function expandShorthand(shorthand: string | number): unknown {
  const text = String(shorthand);
  if (/^(di1|holdings)$/i.test(text)) return { type: text.toLowerCase() };
  if (!text.includes(":")) return { type: "zero", tenor: shorthand };
  const [type, tenor = ""] = text.split(":");
  if (type === "bonds") return { type, file: text.slice("bonds:".length) };
  if (type !== "future") return { type, tenor };
  const name = tenor.toUpperCase();
  return withFuturesDefaults(Object.hasOwn(CME_FUTURES, name) ? { type, name } : { type, term: name });
}

const shorthandSchema = z.union([z.string(), z.number()]).transform(expandShorthand).pipe(fullSpecSchema);
const shortFuturesSchema = z
  .looseObject({ type: z.literal("future") })
  .transform(withFuturesDefaults)
  .pipe(fullSpecSchema);

export const instrumentEntrySchema = z.union([fullSpecSchema, shorthandSchema, shortFuturesSchema]);

/** One entry of a book's `instruments`. */
export type InstrumentEntry = z.infer<typeof fullSpecSchema>;

/** An entry that needs no calendar. */
export type InstrumentSpec = Extract<InstrumentEntry, { type: "zero" | "bond" | "swap" | "di1" }>;
export type ParSwapSpec = Extract<InstrumentEntry, { type: "swap" }>;

export const isUndated = (entry: InstrumentEntry): entry is InstrumentSpec =>
  ["zero", "bond", "swap", "di1"].includes(entry.type);

/** A strip of futures contracts, each of which shortens daily. */
export type FuturesSpec = Extract<InstrumentSpec, { type: "di1" }>;

/** A zero-coupon bond, par bond or par swap, which has the same tenor every day. */
export type ConstantMaturitySpec = Exclude<InstrumentSpec, FuturesSpec>;

export const isFutures = (spec: InstrumentSpec): spec is FuturesSpec => spec.type === "di1";
export const isConstantMaturity = (spec: InstrumentSpec): spec is ConstantMaturitySpec => !isFutures(spec);

/** Its name in holdings, trades and fills. A futures contract goes by its own name. */
export const instrumentId = ({ type, tenor }: ConstantMaturitySpec): string =>
  type === "zero" ? tenorLabel(tenor) : `${type}:${tenorLabel(tenor)}`;

/** The instrument that `instrumentId` gives this name, with the usual terms. */
export function constantMaturityNamed(id: string): ConstantMaturitySpec | undefined {
  const { data } = shorthandSchema.safeParse(id);
  return data && isUndated(data) && isConstantMaturity(data) && instrumentId(data) === id ? data : undefined;
}
