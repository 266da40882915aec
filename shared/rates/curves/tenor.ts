import { InputError } from "../../util/errors.ts";
import { DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import type { Years } from "./units.ts";

const UNITS_PER_YEAR = { D: DAYS_PER_YEAR, W: DAYS_PER_YEAR / 7, M: MONTHS_PER_YEAR, Y: 1 } as const;
const HALF_MONTHS_PER_YEAR = 2 * MONTHS_PER_YEAR;
/** Just under an hour. */
const SNAP_DISTANCE: Years = 1e-4;

/** Snaps to a half month when within an hour of one, so that 0.0833 and 1/12 are the same tenor. */
export function canonicalTenor(tenor: Years): Years {
  const snapped = Math.round(tenor * HALF_MONTHS_PER_YEAR) / HALF_MONTHS_PER_YEAR;
  return Math.abs(tenor - snapped) < SNAP_DISTANCE ? snapped : tenor;
}

/** A tenor as typed in options and configuration: `3M`, `10Y`, `2Y6M`, `1W`, `90D`, or a number of years. */
export function parseTenor(text: string | number): Years {
  const typed = String(text).trim().toUpperCase();
  const label = /^[\d.]+$/.test(typed) ? `${typed}Y` : typed;
  if (!/^((\d+\.?\d*|\.\d+) ?[DWMY])+$/.test(label)) {
    throw new InputError(
      `"${text}" is not a tenor. Write it like 3M, 10Y or 2Y6M, or as years; it cannot be negative.`,
    );
  }

  let years = 0;
  for (const [, count, unit] of label.matchAll(/([\d.]+) ?([DWMY])/g)) {
    years += Number(count) / UNITS_PER_YEAR[unit as keyof typeof UNITS_PER_YEAR];
  }
  return canonicalTenor(years);
}

/** A comma-separated list, ascending and without repeats. */
export function parseTenors(text: string): Years[] {
  return ascending(text.split(",").map(parseTenor));
}

/** Sorted, and without repeats. */
export const ascending = (tenors: Iterable<Years>): Years[] => [...new Set(tenors)].sort((a, b) => a - b);

const isWhole = (count: number) => Math.abs(count - Math.round(count)) < 1e-9;

/** As a market would write it: `10Y`, `2.5Y`, `18M`, `1.5M` or `7D`, and otherwise years to four decimals. */
export function tenorLabel(tenor: Years): string {
  if (isWhole(tenor)) return `${Math.round(tenor)}Y`;

  const halfMonths = tenor * HALF_MONTHS_PER_YEAR;
  if (isWhole(halfMonths)) {
    const readsBetterInYears = tenor > 2 && isWhole(tenor * 2);
    return readsBetterInYears ? `${tenor}Y` : `${Math.round(halfMonths) / 2}M`;
  }

  const days = tenor * DAYS_PER_YEAR;
  if (tenor < 1 && isWhole(days)) return `${Math.round(days)}D`;
  return `${Number(tenor.toFixed(4))}Y`;
}

/** A week is 7/365 or 1/(365/7) of a year, by how it was written, and the two differ in their last digit. */
const isSameTenor = (a: Years, b: Years) => Math.abs(a - b) < 1e-9;

export const isAmong = (tenors: readonly Years[], tenor: Years): boolean =>
  tenors.some((other) => isSameTenor(other, tenor));

/** The tenor with the last digit that it has among the quoted ones, so that it compares equal. */
export const asQuoted = (quoted: readonly Years[], tenor: Years): Years =>
  quoted.find((other) => isSameTenor(other, tenor)) ?? tenor;

export function sameTenors(a: readonly Years[], b: readonly Years[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i]) return false;
  }
  return true;
}

/** Curves move alike over equal distances on this scale. The half year keeps the bills close together. */
export const logTenor = (tenor: Years): number => Math.log(tenor + 0.5);
