// Numbers and times as the page shows them.
import { getOrCreate } from "../../../shared/util/collections.ts";

/** Stands for a number that there is not. */
export const MISSING = "–";

export type MaybeNumber = number | null | undefined;

const formats = new Map<string, Intl.NumberFormat>();

function formatted(value: MaybeNumber, digits: number, signDisplay: "negative" | "exceptZero"): string {
  if (typeof value !== "number") return MISSING;
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay };
  return getOrCreate(formats, signDisplay + digits, () => new Intl.NumberFormat("en-US", options)).format(value);
}

export const fixed = (value: MaybeNumber, digits: number) => formatted(value, digits, "negative");

/** With a plus sign too. */
export const signed = (value: MaybeNumber, digits: number) => formatted(value, digits, "exceptZero");

export const money = (value: MaybeNumber) => fixed(value, 0);

/** Of a share: 0.953 is 95.3%. */
export const percent = (share: MaybeNumber, digits = 1) =>
  typeof share === "number" ? `${fixed(100 * share, digits)}%` : MISSING;

const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** For a sentence: 73,062 or 1.25 million. */
export function roundAmount(amount: number): string {
  const size = Math.abs(Number(amount.toPrecision(3)));
  if (size >= 1e9) return `${THREE_DIGITS.format(amount / 1e9)} billion`;
  if (size >= 1e6) return `${THREE_DIGITS.format(amount / 1e6)} million`;
  return money(amount);
}

/** The decimals that the values need, between two bounds. Treasury yields have two, and their moves in bp none. */
export function digitsFor(values: readonly MaybeNumber[], least: number, most: number): number {
  const known = values.filter((value) => typeof value === "number");
  for (let digits = least; digits < most; digits++) {
    if (known.every((value) => Math.abs(value - Number(value.toFixed(digits))) < 1e-7)) return digits;
  }
  return most;
}

const DAY_NAMES = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** 31 Dec 2024. */
export function shortDate(date: string): string {
  const day = new Date(date);
  return `${day.getUTCDate()} ${MONTH_NAMES[day.getUTCMonth()]} ${day.getUTCFullYear()}`;
}

/** Tuesday 31 Dec 2024. */
export const longDate = (date: string) => `${DAY_NAMES[new Date(date).getUTCDay()]} ${shortDate(date)}`;

/** An ISO instant as 2024-01-31 18:30. */
export const toMinute = (instant: string) => instant.slice(0, "YYYY-MM-DDTHH:MM".length).replace("T", " ");

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** "a, b and c". */
export function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

/** 169M or 22.52K. */
export const compact = (amount: number) => COMPACT.format(amount);
