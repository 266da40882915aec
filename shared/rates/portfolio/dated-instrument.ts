// A listed bond, an ageing swap or a futures contract that a hedge may hold.
import * as z from "zod";
import { dayNumber, monthOf } from "../dates/dates.ts";
import { bondOf } from "../instruments/bond.ts";
import { bondSchema, futureSchema, swapSchema } from "../instruments/security-spec.ts";
import { swapScheduleOf } from "../instruments/swap.ts";
import { tradingTermsSchema } from "../instruments/trading-terms.ts";
import type { HeldBond, HeldFuture, HeldSwap } from "./securities.ts";

/** All that is needed to value and trade it, whatever becomes of the book's instruments. It is stored and published. */
export const datedTermsSchema = z.object({
  security: z.discriminatedUnion("type", [bondSchema, swapSchema, futureSchema]).describe("Its amount is a token 1."),
  spread: z.number().describe("Over the zero curve, in percent."),
  group: z.string().describe("The entry of the book's instruments that it is of, as swap:10Y or future:ZN."),
  trading: tradingTermsSchema,
  isStandIn: z
    .literal(true)
    .optional()
    .describe("A future whose real bond is not known. Its price is not the market's."),
});
export type DatedTerms = z.infer<typeof datedTermsSchema>;

export interface DatedInstrument {
  readonly terms: DatedTerms;
  /** With a face of 1. */
  readonly unit: HeldBond | HeldSwap | HeldFuture;
}

/** The terms must state the market, and a swap's start and rate. */
export function datedInstrumentOf(terms: DatedTerms): DatedInstrument {
  const { security, spread } = terms;
  const { id, market = "us" } = security;
  if (security.type === "swap") {
    const { start, rate } = security;
    if (!start || rate === "par") throw new RangeError(`The swap ${id} has not been struck.`);
    const swap = { ...swapScheduleOf(security, { market }, start), rate, fixing: null };
    return { terms, unit: { type: "swap", id, face: 1, swap } };
  }
  if (security.type !== "future") {
    return { terms, unit: { type: security.type, id, face: 1, bond: bondOf(security, { market }), spread } };
  }
  const bond = bondOf({ ...security, type: "bond" }, { market });
  const { conversionFactor = 1 } = security;
  const delivery = dayNumber(security.delivery);
  return { terms, unit: { type: "future", id, face: 1, bond, spread, delivery, conversionFactor } };
}

/** As a dealer would ask for it. */
export function describeDated({ security, isStandIn }: DatedTerms): string {
  if (security.type === "swap") return `swap from ${security.start} to ${security.maturity} at ${security.rate}%`;
  const bond = `${security.coupon}% ${security.maturity}`;
  if (security.type !== "future") return `${security.type} ${bond}`;
  return `future for ${monthOf(security.delivery)}, valued on ${isStandIn ? "a stand-in bond" : "the bond"} ${bond}`;
}
