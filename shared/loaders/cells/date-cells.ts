// What one cell says of a date. Which part is the day is decided for a whole column, in date-column.ts.
import { dateOf, fromDayNumber } from "../../rates/dates/dates.ts";
import type { Cell } from "../formats/grid.ts";

export interface Written {
  /** Year, month and day; or, when `isOpen`, the three numbers as they were written. */
  readonly parts: readonly [number, number, number];
  readonly isOpen?: boolean;
  /** A plain number, which could as well be something else. */
  readonly isNumeric?: boolean;
  readonly isMonth?: boolean;
}

/** The first letters in English, German, French, Spanish, Portuguese, Italian and Dutch. */
const MONTHS = [
  /^(jan|jän|ene|gen)/,
  /^f[eé][bv]/,
  /^(mar|mär|mrz|maa|mrt)/,
  /^a[pvb]r/,
  /^(ma[yig]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|ao[uû]|ago)/,
  /^se[pt]/,
  /^o[ckut]t/,
  /^nov/,
  /^d[eéi][czs]/,
];
/** The year before each era's first. */
const ERAS: Readonly<Record<string, number>> = { s: 1925, h: 1988, r: 2018, 昭和: 1925, 平成: 1988, 令和: 2018 };
const TIME = /(?:t|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d:?\d\d)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
const SERIAL_OF_1970 = 25_569;

/** Two-digit years run from 1950 to 2049. */
export const fullYear = (year: number): number => (year >= 100 ? year : year + (year < 50 ? 2000 : 1900));

const partsOf = (date: string) => date.split("-").map(Number) as [number, number, number];

function numeric(text: string): Written | undefined {
  const value = Number(text);
  const isYearFirst = /^(?:18|19|20)\d\d(?:\d\d){1,2}(?:\.0+)?$/.test(text);
  if (isYearFirst && value < 1e6) {
    return { parts: [Math.floor(value / 100), value % 100, 1], isNumeric: true, isMonth: true };
  }
  if (isYearFirst) {
    return { parts: [Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100], isNumeric: true };
  }
  if (value >= 10_000 && value < 80_000) {
    return { parts: partsOf(fromDayNumber(Math.floor(value) - SERIAL_OF_1970)), isNumeric: true };
  }
  // Seconds or milliseconds since 1970, at midnight UTC.
  const unit = Math.abs(value) < 4e9 ? 1000 : 1;
  const isInstant = Math.abs(value) > 1e8 && Math.abs(value) < 4e12 && (value * unit) % 86_400_000 === 0;
  return isInstant ? { parts: partsOf(dateOf(new Date(value * unit))), isNumeric: true } : undefined;
}

function withMonthName(text: string): Written | undefined {
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b| de /g, " ").match(/\p{L}+|\d+/gu) ?? [];
  const names = words.filter((word) => !/^\d/.test(word));
  const numbers = words.filter((word) => /^\d/.test(word));
  const month = names.length === 1 && names[0]!.length <= 10 ? 1 + MONTHS.findIndex((name) => name.test(names[0]!)) : 0;
  const [a = "", b] = numbers;
  if (month === 0 || numbers.length > 2 || numbers.some((digits) => digits.length === 3 || digits.length > 4)) {
    return undefined;
  }
  if (b === undefined) {
    return a.length === 4 || (a.length === 2 && words[1] === a)
      ? { parts: [fullYear(Number(a)), month, 1], isMonth: true }
      : undefined;
  }
  return { parts: a.length === 4 ? [Number(a), month, Number(b)] : [fullYear(Number(b)), month, Number(a)] };
}

export function writtenDate(cell: Cell): Written | undefined {
  const raw = String(cell ?? "");
  if (raw.length < 5 || raw.length > 60) return undefined;
  const text = /^[\d/-]+$/.test(raw)
    ? raw
    : raw.normalize("NFKC").trim().toLowerCase().replace(/^'/, "").replace(TIME, "").replace(WEEKDAY, "");
  const three = /^(\d{1,4})[-/.年년 ] ?(\d{1,2})[-/.月월 ] ?(\d{1,4})[.日일]?$/.exec(text);
  if (three) {
    const [, a, b, c] = three as unknown as [string, string, string, string];
    const parts = [Number(a), Number(b), Number(c)] as const;
    if (a.length === 4) return c.length <= 2 ? { parts } : undefined;
    return a.length <= 2 && c.length % 2 === 0 ? { parts, isOpen: true } : undefined;
  }
  if (/^-?\d+(\.\d+)?$/.test(text)) return numeric(text);
  const era = /^([shr]|昭和|平成|令和) ?(\d{1,2}|元)[./年-](\d{1,2})[./月-](\d{1,2})日?$/.exec(text);
  if (era) return { parts: [ERAS[era[1]!]! + (Number(era[2]) || 1), Number(era[3]), Number(era[4])] };
  const month =
    /^((?:18|19|20)\d\d)(?:[-/年:]|-?m)(\d{1,2})月?$/.exec(text)?.slice(1) ??
    /^(\d\d?)[-/]((?:19|20)\d\d)$/.exec(text)?.slice(1).reverse();
  return month ? { parts: [Number(month[0]), Number(month[1]), 1], isMonth: true } : withMonthName(text);
}
