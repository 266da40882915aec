// What a recognised layout says about its numbers. A profile adds conventions only; one reader reads every file.
import { CONTINUOUS_ZERO, type Convention } from "../../rates/curves/convention.ts";
import type { DateOrder, Unit } from "../choices.ts";

export interface Profile {
  readonly name: string;
  /** Tried on the titles of the chosen series, and then on all the text above the table. */
  readonly pattern: RegExp;
  readonly convention: Convention;
  readonly unit?: Unit;
  readonly dateOrder?: DateOrder;
}

export const coupons = (quote: "par" | "swap", frequency: number): Convention => ({
  quote,
  frequency,
  interpolation: "flat-forward",
});
const BONDS = coupons("par", 2);
const unit = "percent";

const PROFILES: readonly Profile[] = [
  {
    name: "US Treasury",
    pattern: /\b\d+ Mo\b.*\b\d+ Yr\b|\bBC_\d+(MONTH|YEAR)/,
    convention: BONDS,
    unit,
    dateOrder: "mdy",
  },
  {
    name: "Federal Reserve H.15",
    pattern: /\bD?GS\d|RIFLGFC|Treasury.{0,30}constant maturity/i,
    convention: BONDS,
    unit,
  },
  { name: "Federal Reserve par yields", pattern: /SVENPY\d/, convention: BONDS, unit },
  { name: "Federal Reserve zero rates", pattern: /SVENY\d/, convention: CONTINUOUS_ZERO, unit },
  {
    name: "Japan's Ministry of Finance",
    pattern: /^Interest Rate\b.*\(Unit ?: ?%\)|国債金利|基準日/,
    convention: BONDS,
    unit,
  },
  { name: "ECB par yields", pattern: /\bPY_\d/, convention: coupons("par", 1), unit },
  { name: "ECB", pattern: /SV_C_YM|\bSR_\d/, convention: CONTINUOUS_ZERO, unit },
  { name: "Bank of England", pattern: /UK .{0,30}spot curve|^\d\. spot/i, convention: CONTINUOUS_ZERO, unit },
  { name: "Bundesbank par yields", pattern: /BBSIS\.\w\.I\.ZAR/, convention: coupons("par", 1), unit },
  {
    name: "Bundesbank",
    pattern: /BBSIS\.\w\.I\.ZST|BBK01\.W/,
    convention: { quote: "zero", compounding: "annual" },
    unit,
  },
  { name: "Bank of Canada benchmarks", pattern: /BD\.CDN\.\d/, convention: BONDS, unit },
  { name: "Bank of Canada zero rates", pattern: /\bZC\d{3,4}YR/, convention: CONTINUOUS_ZERO, unit: "decimal" },
  {
    name: "a heading that says discount factors",
    pattern: /discount[ _]?factor|\bdiscount$/i,
    convention: { quote: "discount" },
  },
  { name: "a heading that says zero rates", pattern: /(?<![a-z])(zero|spot)(?![a-z])/i, convention: CONTINUOUS_ZERO },
  { name: "a heading that says swap rates", pattern: /(?<![a-z])swaps?(?![a-z])/i, convention: coupons("swap", 1) },
  { name: "a heading that says par yields", pattern: /(?<![a-z])par[ _](yield|rate|curve)|\bpar$/i, convention: BONDS },
];

export const BRAZIL: Profile = {
  name: "tenors in business days",
  pattern: /^du$/,
  convention: { quote: "zero", compounding: "business-252" },
};

export function profileOf(...texts: string[]): Profile | undefined {
  for (const text of texts) {
    const profile = PROFILES.find(({ pattern }) => pattern.test(text.slice(0, 20_000)));
    if (profile) return profile;
  }
  return undefined;
}
