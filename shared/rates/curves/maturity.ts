// Where a curve is read. Keep this light: `--help` loads it.
import { InputError } from "../../util/errors.ts";
import { type IsoDate, isIsoDate } from "../dates/dates.ts";
import { parseTenor } from "./tenor.ts";
import type { Years } from "./units.ts";

/** A tenor in years, or a date. */
export type Maturity = Years | IsoDate;

/** `15Y`, a number of years, or `2030-06-30`. */
export function parseMaturity(typed: string | number): Maturity {
  if (typeof typed === "number") return typed;
  const text = String(typed).trim();
  if (isIsoDate(text)) return text;
  if (/\d[-/]\d/.test(text)) throw new InputError(`"${text}" is not a real date. Write it as YYYY-MM-DD.`);
  return parseTenor(text);
}

/** A comma-separated list, in its own order. */
export const parseMaturities = (text: string): Maturity[] => text.split(",").map(parseMaturity);
