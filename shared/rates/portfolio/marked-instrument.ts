import type { Percent, Years } from "../curves/units.ts";
import type { TradingTerms } from "../instruments/trading-terms.ts";
import type { Leg } from "../pricing/legs.ts";
import type { Valuation } from "../pricing/valuation.ts";
import type { DatedInstrument } from "./dated-instrument.ts";

/** An instrument of a hedge, at one close. */
export interface MarkedInstrument {
  readonly id: string;
  readonly kind: "bond" | "swap" | "future";
  /** The entry of the book's instruments that it is of. For a swap that ages or a future, that is not its id. */
  readonly group: string;
  readonly trading: TradingTerms;
  readonly tenor: Years;
  /** Without a quote today, it is held and not traded. */
  readonly isQuoted: boolean;
  /** One that is not may only be closed. */
  readonly isEligible: boolean;
  /** Of one unit of notional. Its value is what a weight counts: a swap is a par bond here, and a future has its price. */
  readonly perUnit: Valuation;
  /** What is paid for that unit. It is 0 for a future and for a swap at par. */
  readonly value: number;
  /** What any curve can revalue. */
  readonly leg: Leg;
  /** What a dealer quotes: a clean price per 100, or a swap's rate in percent. A unit costs `valuePerPoint` more for each point. */
  readonly quote: { readonly price: number; readonly valuePerPoint: number };
  /** Null for one that has no real dates. */
  readonly dated: DatedInstrument | null;
  /** 100·ln(price), for an instrument that has a price of its own. Null for one that is priced off the curve. */
  readonly logPrice: Percent | null;
}
