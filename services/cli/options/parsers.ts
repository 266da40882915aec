// Parsers of the flags' values. Keep this light: `--help` loads it.
import { InvalidArgumentError } from "commander";
import { parseTenors } from "../../../shared/rates/curves/tenor.ts";
import { type IsoDate, isIsoDate } from "../../../shared/rates/dates/dates.ts";
import { messageOf } from "../../../shared/util/errors.ts";

/** Makes a parser's error into commander's, which names the flag. */
export function parsedBy<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const tenorList = parsedBy(parseTenors);

export function nameList(text: string): string[] {
  const parts = text.split(",").map((part) => part.trim());
  const names = [...new Set(parts)].filter((name) => name !== "");
  if (names.length === 0) throw new InvalidArgumentError("Give one or more names, separated by commas.");
  return names;
}

export function isoDate(text: string): IsoDate {
  if (!isIsoDate(text)) throw new InvalidArgumentError("Write a real date as YYYY-MM-DD.");
  return text;
}

export function numberIn(least: number, most: number, kind: "number" | "whole number" = "number") {
  return (text: string): number => {
    // Number("") would be 0.
    const value = text.trim() === "" ? Number.NaN : Number(text);
    const isInRange = value >= least && value <= most;
    const isOfKind = kind === "number" || Number.isInteger(value);
    if (isInRange && isOfKind) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${least} to ${most}.`);
  };
}

/** As 0.8 or 80%. */
export function shareIn(least: number, most: number) {
  return (text: string): number => numberIn(least, most)(text.replace(/^([\d.]+) ?%$/, "$1e-2"));
}

export const wholeNumberIn = (least: number, most: number) => numberIn(least, most, "whole number");

export const randomSeed = wholeNumberIn(0, 2 ** 32 - 1);

/** The probability within a forecast's bands. */
export const bandLevel = numberIn(0.01, 0.999);

/** Collects the values of a flag that may be repeated. */
export const eachValue = (value: string, earlier: string[] = []): string[] => [...earlier, value];
