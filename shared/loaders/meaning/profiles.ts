// What a recognised layout says about its numbers. A profile adds conventions only; one reader reads every file.
import { CONTINUOUS_ZERO, type Compounding, type Convention } from "../../rates/curves/convention.ts";
import type { DateOrder, Unit } from "../choices.ts";

export interface Profile {
  readonly name: string;
  readonly convention: Convention;
  readonly unit?: Unit;
  readonly dateOrder?: DateOrder;
  /** What the layout does not say of its convention. */
  readonly assumes?: "compounding";
  /** A stored curve that has read such files in another way goes on doing so. */
  readonly yieldsToFirstFile?: boolean;
}

const SEARCHED_CHARACTERS = 20_000;

const couponsOf = (quote: "par" | "swap", frequency: number): Convention => ({
  quote,
  frequency,
  interpolation: "flat-forward",
});

const SEMIANNUAL_PAR = couponsOf("par", 2);
const BUSINESS_252: Convention = { quote: "zero", compounding: "business-252" };

const ZERO = /(?<![a-z])(zero|spot)(?![a-z])/i;

function zeroRates(compounding: Compounding, words: RegExp): Profile & { readonly pattern: RegExp } {
  return {
    name: "a heading that says zero rates, and their compounding",
    pattern: new RegExp(`^(?=.*${ZERO.source})(?=.*(?:${words.source}))`, "is"),
    convention: { quote: "zero", compounding },
  };
}

/** The first that matches counts, so publishers come before words that any heading may have. */
const PROFILES: readonly (Profile & { readonly pattern: RegExp })[] = [
  {
    name: "US Treasury",
    pattern: /\b(?:\d+ Mo\b.*\b\d+ Yr|X\d+\.Mo\b.*\bX\d+\.Yr)\b|\bBC_\d+(MONTH|YEAR)/,
    convention: SEMIANNUAL_PAR,
    unit: "percent",
    dateOrder: "mdy",
  },
  {
    name: "US Treasury bills",
    pattern: /\d WEEKS (BANK DISCOUNT|COUPON EQUIVALENT)/,
    convention: SEMIANNUAL_PAR,
    unit: "percent",
    dateOrder: "mdy",
    yieldsToFirstFile: true,
  },
  {
    name: "Federal Reserve H.15",
    pattern: /\bD?GS\d|RIFLGFC|Treasury.{0,30}constant maturity/i,
    convention: SEMIANNUAL_PAR,
    unit: "percent",
  },
  { name: "Federal Reserve par yields", pattern: /SVENPY\d/, convention: SEMIANNUAL_PAR, unit: "percent" },
  { name: "Federal Reserve zero rates", pattern: /SVENY\d/, convention: CONTINUOUS_ZERO, unit: "percent" },
  {
    name: "Japan's Ministry of Finance",
    pattern: /^Interest Rate\b.*\(Unit ?: ?%\)|国債金利|基準日/,
    convention: SEMIANNUAL_PAR,
    unit: "percent",
  },
  { name: "ECB par yields", pattern: /\bPY_\d/, convention: couponsOf("par", 1), unit: "percent" },
  { name: "ECB", pattern: /SV_C_YM|\bSR_\d/, convention: CONTINUOUS_ZERO, unit: "percent" },
  {
    name: "Bank of England",
    pattern: /UK .{0,30}spot curve|^\d\. spot/i,
    convention: CONTINUOUS_ZERO,
    unit: "percent",
  },
  { name: "Bundesbank par yields", pattern: /BBSIS\.\w\.I\.ZAR/, convention: couponsOf("par", 1), unit: "percent" },
  {
    name: "Bundesbank",
    pattern: /BBSIS\.\w\.I\.ZST|BBK01\.W/,
    convention: { quote: "zero", compounding: "annual" },
    unit: "percent",
  },
  { name: "Bank of Canada benchmarks", pattern: /BD\.CDN\.\d/, convention: SEMIANNUAL_PAR, unit: "percent" },
  { name: "Bank of Canada zero rates", pattern: /\bZC\d{3,4}YR/, convention: CONTINUOUS_ZERO, unit: "decimal" },
  {
    name: "EIOPA",
    pattern: /_LLP_\d+_EXT_\d+_UFR|^RFR_spot/,
    convention: { quote: "zero", compounding: "annual" },
    unit: "decimal",
    dateOrder: "dmy",
  },
  { name: "ANBIMA", pattern: /\bETTJ\b/, convention: BUSINESS_252, unit: "percent", dateOrder: "dmy" },
  {
    name: "Cboe's Treasury yields",
    pattern: /(?<![A-Z])(?:FVX|TNX|TYX)(?![A-Z])/,
    convention: SEMIANNUAL_PAR,
  },
  {
    name: "a heading that says bond-equivalent yields",
    pattern: /(?:coupon|bond)[ _.-]?equivalent/i,
    convention: SEMIANNUAL_PAR,
    yieldsToFirstFile: true,
  },
  {
    name: "a heading that says discount factors",
    pattern: /discount[ _]?factor|\bdiscount$/i,
    convention: { quote: "discount" },
  },
  zeroRates("semiannual", /semi.?annual|half.?yearly/),
  zeroRates("annual", /annual(?:ly)?.compound|compounded annually|effective annual|annual effective/),
  zeroRates("continuous", /continuous/),
  { name: "a heading that says zero rates", pattern: ZERO, convention: CONTINUOUS_ZERO, assumes: "compounding" },
  { name: "a heading that says swap rates", pattern: /(?<![a-z])swaps?(?![a-z])/i, convention: couponsOf("swap", 1) },
  {
    name: "a heading that says par yields",
    pattern: /(?<![a-z])par[ _](yield|rate|curve)|\bpar$/i,
    convention: SEMIANNUAL_PAR,
  },
];

/** Brazil's convention. It is recognised by the unit of the tenors. */
export const BRAZIL: Profile = { name: "tenors in business days", convention: BUSINESS_252 };

/** It is recognised by the words of every series, since a bill's yield often stands beside it. */
export const BANK_DISCOUNT: Profile = {
  name: "a heading that says bank discount",
  convention: { quote: "zero", compounding: "bank-discount" },
};

/** The profile of the first of these texts that has one. */
export function recogniseProfile(...texts: string[]): Profile | undefined {
  for (const text of texts) {
    const profile = PROFILES.find(({ pattern }) => pattern.test(text.slice(0, SEARCHED_CHARACTERS)));
    if (profile) return profile;
  }
  return undefined;
}
