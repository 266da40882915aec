// What each government bond market, and its overnight-rate swaps, take for granted.
import type { DayCount } from "../dates/day-counts.ts";
import type { MarketName } from "../dates/markets.ts";
import type { BOND_MARKET_NAMES } from "./choices.ts";

export type BondMarket = (typeof BOND_MARKET_NAMES)[number];

/**
 * - `compound`: at the coupons' frequency, over whole and part periods.
 * - `street`: the same, with simple interest in the last period.
 * - `money-market`: the same, with that interest on Act/365.
 * - `simple`: the coupon and the yearly gain to redemption, over the clean price.
 */
export const YIELD_FORMULAS = ["compound", "street", "money-market", "simple"] as const;
export type YieldFormula = (typeof YIELD_FORMULAS)[number];

interface MarketConventions {
  readonly currency: string;
  readonly calendar: MarketName;
  readonly bond: {
    /** In business days, like `exDividendDays`. */
    readonly settlementDays: number;
    readonly frequency: number;
    readonly dayCount: DayCount;
    readonly endOfMonth: boolean;
    /** A trade that settles after the ex-dividend date, this long before the coupon, comes without it. */
    readonly exDividendDays: number;
    readonly yieldFormula: YieldFormula;
  };
  /** The days in the year of a bill's yield. */
  readonly billYear: 360 | 365;
  readonly swap: { readonly settlementDays: number; readonly frequency: number; readonly dayCount: DayCount };
}

const USUAL_BOND = {
  settlementDays: 1,
  frequency: 2,
  dayCount: "act/act",
  endOfMonth: false,
  exDividendDays: 0,
  yieldFormula: "compound",
} as const;

export const BOND_MARKETS: Readonly<Record<BondMarket, MarketConventions>> = {
  us: {
    currency: "USD",
    calendar: "us",
    bond: { ...USUAL_BOND, endOfMonth: true, yieldFormula: "street" },
    billYear: 365,
    swap: { settlementDays: 2, frequency: 1, dayCount: "act/360" },
  },
  uk: {
    currency: "GBP",
    calendar: "uk",
    bond: { ...USUAL_BOND, exDividendDays: 7 },
    billYear: 365,
    swap: { settlementDays: 0, frequency: 1, dayCount: "act/365" },
  },
  euro: {
    currency: "EUR",
    calendar: "target",
    bond: { ...USUAL_BOND, settlementDays: 2, frequency: 1 },
    billYear: 360,
    swap: { settlementDays: 2, frequency: 1, dayCount: "act/360" },
  },
  japan: {
    currency: "JPY",
    calendar: "japan",
    bond: { ...USUAL_BOND, dayCount: "act/365", yieldFormula: "simple" },
    billYear: 365,
    swap: { settlementDays: 2, frequency: 1, dayCount: "act/365" },
  },
  canada: {
    currency: "CAD",
    calendar: "canada",
    bond: { ...USUAL_BOND, dayCount: "act/365-canada", yieldFormula: "money-market" },
    billYear: 365,
    swap: { settlementDays: 1, frequency: 1, dayCount: "act/365" },
  },
};
