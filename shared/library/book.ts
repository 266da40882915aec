// A book as the library's callers give it.
import * as z from "zod";
import { bookOf } from "../loaders/books/book.ts";
import { type CashFlowOptions, type CashFlowsRead, readCashFlows as readFlows } from "../loaders/books/cash-flows.ts";
import { type HoldingsOptions, type HoldingsRead, readHoldings as readPositions } from "../loaders/books/holdings.ts";
import type { ZeroCurve } from "../rates/curves/curve.ts";
import { dateSchema } from "../rates/curves/fields.ts";
import { type HedgedBook, hedgedBookSchema, positionsSchema } from "../rates/hedging/policy.ts";
import { leftOutSchema, marketSchema } from "../rates/instruments/security-spec.ts";
import type { MarketData } from "../rates/portfolio/book-valuer.ts";
import { InputError } from "../util/errors.ts";
import { checkedDays } from "./checked-days.ts";
import { parsedOptions } from "./options.ts";

/** A dated bond, bill, strip, swap or future, an amount of cash, or a `Holding` of one of the hedge's instruments. */
export type Position = z.input<typeof positionsSchema>[number];

type FileKeys = "holdingsColumns" | "holdingsSheet" | "dateFormat";

/**
 * A book, with the keys and defaults that it has in the configuration. No file is read, so a liability is a tenor or a
 * list of cash flows.
 */
export type BookOptions = Omit<
  z.input<typeof hedgedBookSchema>,
  "id" | "curve" | "model" | "goLive" | "rebalance" | "holdings" | "limits" | "fills" | FileKeys
> & {
  /** What is held: a list, or what `readHoldings` gives. Default: nothing. */
  readonly holdings?: readonly Position[] | HoldingsRead;
  /** Per year, for `factor-neutral` and `mse-optimal`: a filtered day's `nextDecays[0]`. Default: 0.7308. */
  readonly decay?: number;
};

const holdingsReadSchema = z.object({
  positions: positionsSchema,
  leftOut: z.array(leftOutSchema),
  date: dateSchema.optional(),
  market: marketSchema.optional(),
  notes: z.array(z.string()),
});

export function checkedBook(
  days: readonly ZeroCurve[],
  options: BookOptions,
): { book: HedgedBook; market: MarketData[] } {
  const { decay, holdings: given, ...terms } = { ...options };
  const entry = parsedOptions(hedgedBookSchema, { id: "book", ...terms });
  const isList = Array.isArray(given) || typeof given !== "object";
  const holdingsSchema = isList ? positionsSchema.optional() : holdingsReadSchema;
  const { holdings } = parsedOptions(z.object({ holdings: holdingsSchema }), { holdings: given });
  if (decay !== undefined && !(decay > 0 && Number.isFinite(decay))) {
    throw new InputError("decay: expected a positive number.");
  }
  return { book: bookOf({ ...entry, holdings }), market: checkedDays(days).map((zero) => ({ zero, decay })) };
}

function sourceOf(content: Uint8Array | string) {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  if (!(bytes instanceof Uint8Array)) throw new InputError("content: expected a file's text or its bytes.");
  return { name: "the file", bytes };
}

const text = z.string().optional();
const fileOptionsSchema = z.object({ columns: text, sheet: text, dateFormat: text });
const holdingsOptionsSchema = fileOptionsSchema.extend({ market: marketSchema.optional() });
const cashFlowOptionsSchema = fileOptionsSchema.extend({
  column: text,
  rows: text,
  unit: z.number().positive().optional(),
});

/**
 * Reads a custodian's, a fund's or a central bank's list of holdings.
 *
 * @param content - A CSV file or a workbook.
 * @returns The positions, the rows that cannot be valued, and the file's date. It can be passed as `holdings`.
 * @throws {InputError} If no table of holdings is found, or a cell cannot be read. The promise is rejected with it.
 *
 * @example
 * const holdings = await readHoldings("id,coupon,maturity,face\nT 2050,1.25,2050-05-15,1000000");
 */
export const readHoldings = async (
  content: Uint8Array | string,
  options: HoldingsOptions = {},
): Promise<HoldingsRead> => readPositions(sourceOf(content), parsedOptions(holdingsOptionsSchema, options));

/**
 * Reads a liability's cash flows, as an actuary supplies them.
 *
 * @param content - A CSV file or a workbook.
 * @returns The `flows`, which can be passed as `liability`, and notes on what was inferred or left out.
 * @throws {InputError} If the dates or the amounts cannot be told. The promise is rejected with it.
 *
 * @example
 * const { flows } = await readCashFlows(readFileSync("pension.xlsx"), { column: "Pensioners" });
 */
export const readCashFlows = async (
  content: Uint8Array | string,
  options: CashFlowOptions = {},
): Promise<CashFlowsRead> => readFlows(sourceOf(content), parsedOptions(cashFlowOptionsSchema, options));
