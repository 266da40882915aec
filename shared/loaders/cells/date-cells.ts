// What one cell says of a date. Which part is the day is decided for a whole column, in date-column.ts.

import { DAY_MS, dateOf, fromDayNumber, type IsoDate } from "../../rates/dates/dates.ts";
import { firstOf } from "../../util/collections.ts";
import type { Cell } from "../formats/grid.ts";

export type DateParts = readonly [number, number, number];

/** A cell that has the form of a date. It may still be no real date, such as 30 February. */
export interface WrittenDate {
  /** Year, month and day; or, if `isAmbiguous`, the three numbers as they were written. A year may have two digits. */
  readonly parts: DateParts;
  /** The cell does not show the order of its parts, as in 01/02/2024. */
  readonly isAmbiguous?: boolean;
  /** A plain number, which could as well be something else. */
  readonly isNumeric?: boolean;
  /** A month without a day. It is dated the 1st. */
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
/** The year before each Japanese era's first. */
const ERAS: Readonly<Record<string, number>> = { s: 1925, h: 1988, r: 2018, 昭和: 1925, 平成: 1988, 令和: 2018 };

const TIME =
  /(?:t|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[a-z]{1,3}t|(?:gmt|utc)?[-+]\d\d(?::?\d\d)?)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/;
const THREE_NUMBERS = /^(\d{1,4})[-/.年년 ] ?(\d{1,2})[-/.月월 ] ?(\d{1,4})[.日일]?$/;
const ERA_DATE = /^([shr]|昭和|平成|令和) ?(\d{1,2}|元)[./年-](\d{1,2})[./月-](\d{1,2})日?$/;
const YEAR_AND_MONTH = /^((?:18|19|20)\d\d)(?:[-/年:]|-?m)(\d{1,2})月?$/;
const MONTH_AND_YEAR = /^(\d\d?)[-/]((?:19|20)\d\d)$/;
/** YYYYMM or YYYYMMDD. */
const COMPACT_DATE = /^(?:18|19|20)\d\d(?:\d\d){1,2}(?:\.0+)?$/;

/** Spreadsheets count days from the end of 1899. The range that is accepted runs from 1927 to 2119. */
const SERIAL = { of1970: 25_569, least: 10_000, limit: 80_000 };
const LONGEST_MONTH_NAME = 10;

/** Two-digit years run from `firstYear`, for a hundred years. */
export function fullYear(year: number, firstYear = 1950): number {
  if (year >= 100) return year;
  return firstYear + ((year + 100 - (firstYear % 100)) % 100);
}

export const partsOf = (date: IsoDate) => date.split("-").map(Number) as [number, number, number];
export const wholeMonth = (year: number, month: number): WrittenDate => ({ parts: [year, month, 1], isMonth: true });

function fromCompactDate(value: number): WrittenDate {
  const hasDay = value >= 1e6;
  if (!hasDay) return { ...wholeMonth(Math.floor(value / 100), value % 100), isNumeric: true };
  return { parts: [Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100], isNumeric: true };
}

/** Seconds or milliseconds since 1970. Only midnight UTC counts, or any large number would be a date. */
function fromTimestamp(value: number): WrittenDate | undefined {
  const size = Math.abs(value);
  const milliseconds = size < 4e9 ? value * 1000 : value;
  const isTimestamp = size > 1e8 && size < 4e12 && milliseconds % DAY_MS === 0;
  return isTimestamp ? { parts: partsOf(dateOf(new Date(milliseconds))), isNumeric: true } : undefined;
}

function fromNumber(text: string): WrittenDate | undefined {
  const value = Number(text);
  if (COMPACT_DATE.test(text)) return fromCompactDate(value);
  if (value >= SERIAL.least && value < SERIAL.limit) {
    const date = fromDayNumber(Math.floor(value) - SERIAL.of1970);
    return { parts: partsOf(date), isNumeric: true };
  }
  return fromTimestamp(value);
}

function fromThreeNumbers(match: RegExpExecArray): WrittenDate | undefined {
  const first = match[1]!;
  const third = match[3]!;
  const parts = [Number(first), Number(match[2]), Number(third)] as const;
  if (first.length === 4) return third.length <= 2 ? { parts } : undefined;
  const couldEndInYear = third.length === 2 || third.length === 4;
  return first.length <= 2 && couldEndInYear ? { parts, isAmbiguous: true } : undefined;
}

function fromEraDate([, era = "", year, month, day]: RegExpExecArray): WrittenDate {
  // An era's first year is written 元.
  const yearOfEra = Number(year) || 1;
  return { parts: [ERAS[era]! + yearOfEra, Number(month), Number(day)] };
}

/** 1 for January. */
function monthNamed(word: string): number | undefined {
  if (word.length > LONGEST_MONTH_NAME) return undefined;
  const index = MONTHS.findIndex((start) => start.test(word));
  return index < 0 ? undefined : index + 1;
}

/** Such as "2 jan 2024", "january 2nd, 2024", "2024-jan-02" or "jan-24". */
function fromMonthName(text: string): WrittenDate | undefined {
  const withoutFillers = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b| de /g, " ");
  const words: string[] = withoutFillers.match(/\p{L}+|\d+/gu) ?? [];
  const names = words.filter((word) => !/^\d/.test(word));
  const numbers = words.filter((word) => /^\d/.test(word));
  const month = names.length === 1 ? monthNamed(firstOf(names)) : undefined;
  const areDayOrYear = numbers.every((digits) => digits.length <= 2 || digits.length === 4);
  const [first, second] = numbers;
  if (month === undefined || first === undefined || numbers.length > 2 || !areDayOrYear) return undefined;

  if (second === undefined) {
    // Two digits are a year only after the month: "24 jan" is a day without a year.
    const isYear = first.length === 4 || (first.length === 2 && words[1] === first);
    return isYear ? wholeMonth(Number(first), month) : undefined;
  }
  if (first.length === 4) return { parts: [Number(first), month, Number(second)] };
  return { parts: [Number(second), month, Number(first)] };
}

/** In lower case, and without a weekday or a time of day. */
function normalised(text: string): string {
  // Most dates need none of this, and a long file has many.
  if (/^[\d/-]+$/.test(text)) return text;
  const lowerCase = text.normalize("NFKC").trim().toLowerCase();
  return lowerCase.replace(/^'/, "").replace(TIME, "").replace(WEEKDAY, "");
}

export function parseDateCell(cell: Cell): WrittenDate | undefined {
  const written = String(cell ?? "");
  if (written.length < 5 || written.length > 60) return undefined;
  const text = normalised(written);

  const threeNumbers = THREE_NUMBERS.exec(text);
  if (threeNumbers) return fromThreeNumbers(threeNumbers);
  if (/^-?\d+(\.\d+)?$/.test(text)) return fromNumber(text);

  const eraDate = ERA_DATE.exec(text);
  if (eraDate) return fromEraDate(eraDate);

  const yearFirst = YEAR_AND_MONTH.exec(text);
  if (yearFirst) return wholeMonth(Number(yearFirst[1]), Number(yearFirst[2]));
  const monthFirst = MONTH_AND_YEAR.exec(text);
  if (monthFirst) return wholeMonth(Number(monthFirst[2]), Number(monthFirst[1]));

  return fromMonthName(text);
}

export const isDate = (cell: Cell): boolean => parseDateCell(cell) !== undefined;

/** A date that cannot be mistaken for a number. */
export function isTextDate(cell: Cell): boolean {
  const date = parseDateCell(cell);
  return date !== undefined && !date.isNumeric;
}
