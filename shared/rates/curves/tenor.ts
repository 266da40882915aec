import { InputError } from "../../util/errors.ts";
import type { Years } from "./units.ts";

const PER_YEAR = { D: 365, W: 365 / 7, M: 12, Y: 1 } as const;

/** Snaps to a half month when within an hour of one, so that 0.0833 and 1/12 are the same tenor. */
export function canonicalTenor(tenor: Years): Years {
  const snapped = Math.round(tenor * 24) / 24;
  return Math.abs(tenor - snapped) < 1e-4 ? snapped : tenor;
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
    years += Number(count) / PER_YEAR[unit as keyof typeof PER_YEAR];
  }
  return canonicalTenor(years);
}

/** A comma-separated list, ascending and without repeats. */
export function parseTenors(text: string): Years[] {
  return ascending(text.split(",").map(parseTenor));
}

export const ascending = (tenors: Iterable<Years>): Years[] => [...new Set(tenors)].sort((a, b) => a - b);

export function tenorLabel(tenor: Years): string {
  const isWhole = (count: number) => Math.abs(count - Math.round(count)) < 1e-9;
  if (isWhole(tenor)) return `${Math.round(tenor)}Y`;
  if (isWhole(tenor * 24)) return tenor > 2 && isWhole(tenor * 2) ? `${tenor}Y` : `${Math.round(tenor * 24) / 2}M`;
  if (tenor < 1 && isWhole(tenor * 365)) return `${Math.round(tenor * 365)}D`;
  return `${Number(tenor.toFixed(4))}Y`;
}
