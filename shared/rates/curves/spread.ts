// A tenor, a spread or a butterfly as a market writes it, and the legs that it is made of.
import { total } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { parseTenor, tenorLabel } from "./tenor.ts";
import { type Percent, toBasisPoints, type Years } from "./units.ts";

export interface Leg {
  readonly tenor: Years;
  readonly weight: number;
}

export interface Spread {
  /** The same however it was typed: `10Y`, `2s10s`, `2s5s10s` or `3M/10Y`. */
  readonly label: string;
  /** Shortest first. */
  readonly legs: readonly Leg[];
  /** Of its level. */
  readonly unit: "percent" | "bp";
}

/** By the number of legs: a tenor, the long less the short, and twice the belly less the wings. */
const WEIGHTS: Readonly<Record<number, readonly number[]>> = { 1: [1], 2: [-1, 1], 3: [-1, 2, -1] };
const EXAMPLES = "Write a tenor like 10Y, a spread like 2s10s or 3M/10Y, or a butterfly like 2s5s10s.";
/** `2Y6M` is a tenor everywhere else. Any other run of falling tenors, such as `10Y3M`, may be meant as a spread. */
const YEARS_AND_A_HALF = /^\d+Y ?6M$/i;

function splitLegs(text: string): string[] {
  if (text.includes("/")) return text.split("/");
  return YEARS_AND_A_HALF.test(text) ? [text] : text.split(/(?<=[DWMYS])/i);
}

function parseLegs(text: string): Years[] {
  try {
    // The s of `2s10s` stands for years.
    return splitLegs(text).map((leg) => parseTenor(leg.trim().replace(/s$/i, "Y")));
  } catch {
    throw new InputError(`"${text}" is not a tenor, a spread or a butterfly. ${EXAMPLES}`);
  }
}

function labelOf(tenors: readonly Years[]): string {
  const isInYears = tenors.length > 1 && tenors.every(Number.isInteger);
  return isInYears ? tenors.map((tenor) => `${tenor}s`).join("") : tenors.map(tenorLabel).join("/");
}

/** Reads `10Y`, `2s10s`, `3m10y`, `3M/10Y` or `2s5s10s`, and throws an InputError that gives the cure for any other. */
export function parseSpread(typed: string | number): Spread {
  const text = String(typed).trim();
  const tenors = parseLegs(text);
  const weights = WEIGHTS[tenors.length];
  if (!weights) throw new InputError(`"${text}" has ${tenors.length} legs, and three is the most. ${EXAMPLES}`);
  if (new Set(tenors).size < tenors.length) throw new InputError(`"${text}" has a leg twice. ${EXAMPLES}`);

  const sorted = tenors.toSorted((a, b) => a - b);
  const label = labelOf(sorted);
  if (sorted.some((tenor, i) => tenor !== tenors[i])) {
    throw new InputError(`"${text}" does not have its shortest leg first. Write ${label}.`);
  }
  const legs = tenors.map((tenor, i) => ({ tenor, weight: weights[i]! }));
  return { label, legs, unit: legs.length === 1 ? "percent" : "bp" };
}

export function spreadOfTenor(tenor: Years): Spread {
  return { label: tenorLabel(tenor), legs: [{ tenor, weight: 1 }], unit: "percent" };
}

/** In the spread's own unit. */
export function spreadLevel({ legs, unit }: Spread, rateOf: (tenor: Years) => Percent): number {
  const level = total(legs.map(({ tenor, weight }) => weight * rateOf(tenor)));
  return unit === "bp" ? toBasisPoints(level) : level;
}
