// Finds a table's dates, and decides from all of them which part is the day.

import { dateIn, daysBetween, daysInMonth, type IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { DateOrder } from "../choices.ts";
import {
  type Cell,
  type Cells,
  cellError,
  countFilled,
  excerptOf,
  type Grid,
  headAndSampleOf,
  lastTextIn,
  widthOf,
} from "../formats/grid.ts";
import { type DateParts, fullYear, parseDateCell, type WrittenDate } from "./date-cells.ts";

const DATE_WORDS = /date|datum|\bdata\b|period|fecha|time|month|\bday\b|^d$|as.?of|日|날짜/i;
/** Headings of dates that are not the date of observation. */
export const OTHER_DATES = /matur|expir|venc|fällig|updat|settle|issue|publi|realtime|release|modif/i;
/** Titles and headings are looked for in this many rows. */
export const HEADER_DEPTH = 40;
const SAMPLED_ROWS = 40;
const SEARCHED_COLUMNS = 200;

const ORDER_NAMES = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** How likely a column is to hold the dates of observation: its number of dates, weighted. 0 rules it out. */
function dateColumnScore(sample: readonly Cells[], column: number): number {
  const parsed = sample.map((row) => parseDateCell(row[column]));
  const dates = parsed.filter((date) => date !== undefined);
  if (dates.length === 0) return 0;

  const firstDatedRow = parsed.findIndex(Boolean);
  const heading = lastTextIn(sample.slice(0, firstDatedRow), column);
  const isOtherDate = OTHER_DATES.test(heading);
  const isNamed = DATE_WORDS.test(heading) && !isOtherDate;

  // Plain numbers are dates only under such a heading, or where they fill most of the first column.
  const areNumeric = dates.every((date) => date.isNumeric);
  const filled = countFilled(sample.slice(firstDatedRow).map((row) => row[column]));
  const fillsFirstColumn = column === 0 && dates.length > 0.7 * filled;
  if (areNumeric && !isNamed && !fillsFirstColumn) return 0;

  let weight = 1;
  if (isNamed) weight *= 2;
  if (isOtherDate) weight *= 0.2;
  if (areNumeric) weight *= 0.7;
  if (firstOf(dates).isMonth) weight *= 0.4;
  return dates.length * weight;
}

/** The column that holds the dates of observation, if there is one. */
export function findDateColumn({ rows }: Grid): number | undefined {
  const sample = headAndSampleOf(rows, HEADER_DEPTH, SAMPLED_ROWS);
  const width = Math.min(widthOf(sample), SEARCHED_COLUMNS);
  const scores = Array.from({ length: width }, (_, column) => dateColumnScore(sample, column));
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.indexOf(best) : undefined;
}

/** The order that `--date-format` states, if it was given. */
export function statedDateOrder(format: string | undefined): DateOrder | undefined {
  if (format === undefined) return undefined;
  // In strftime, %b is the month's name.
  const letters = format.toLowerCase().replaceAll("b", "m").match(/[ymd]/g);
  const order = [...new Set(letters)].join("");
  if (order === "ymd" || order === "dmy" || order === "mdy") return order;
  throw new InputError(`--date-format "${format}" is not understood. Write it like DD/MM/YYYY, MM/DD/YY or ymd.`);
}

function yearMonthDay({ parts, isAmbiguous }: WrittenDate, order: DateOrder): DateParts {
  if (!isAmbiguous || order === "ymd") return parts;
  const [first, second, third] = parts;
  return order === "dmy" ? [third, second, first] : [third, first, second];
}

/** Undefined if there is no such date in the calendar. */
function toIsoDate(written: WrittenDate, order: DateOrder, firstYear?: number): IsoDate | undefined {
  const [writtenYear, month, day] = yearMonthDay(written, order);
  const year = fullYear(writtenYear, firstYear);
  if (year < 1000 || month < 1 || month > 12 || day < 1) return undefined;
  if (day > 28 && day > daysInMonth(year, month)) return undefined;
  return dateIn(year, month, day);
}

/** The days from the earliest date to the latest, in an order that reads them all. */
function spanInDays(written: readonly WrittenDate[], order: DateOrder): number {
  const dates = written.flatMap((date) => toIsoDate(date, order) ?? []).sort();
  return daysBetween(firstOf(dates), lastOf(dates));
}

function isMonthEnd({ parts: [year, month, day] }: WrittenDate): boolean {
  return day === daysInMonth(fullYear(year), month);
}

/** Undefined when both day first and month first fit. */
function inferOrder(ambiguous: readonly WrittenDate[], { usual, spansYears }: OrderHints): DateOrder | undefined {
  const orders = ["mdy", "dmy", "ymd"] as const;
  const failures = orders.map((order) => ambiguous.filter((date) => !toIsoDate(date, order)).length);
  const fewestFailures = Math.min(...failures);
  const best = orders.filter((_, i) => failures[i] === fewestFailures);
  // If no order reads every date, the caller reports the first that fails.
  if (best.length === 1 || fewestFailures > 0) return best[0];
  if (usual && best.includes(usual)) return usual;

  // Two-digit years can nearly always be read first too. The wrong reading scatters the dates over decades.
  const yearLast = best.filter((order) => order !== "ymd");
  const isScattered = (order: DateOrder) => spanInDays(ambiguous, order) > 5 * spanInDays(ambiguous, "ymd");
  if (best.includes("ymd") && yearLast.every(isScattered)) {
    if (!spansYears) return "ymd";
    // Payments are scattered by their nature. But 25/06/30 and 25/07/31 may as well be the ends of two months.
    if (ambiguous.every(isMonthEnd)) return undefined;
  }
  return yearLast.length === 1 ? yearLast[0] : undefined;
}

function notesOn(written: readonly WrittenDate[], order: DateOrder | undefined): string[] {
  const notes: string[] = [];
  if (order) notes.push(`Dates are read ${ORDER_NAMES[order]}.`);
  if (written.some(({ isAmbiguous, parts }) => isAmbiguous && parts[2] < 100)) {
    notes.push("Two-digit years are read as 1950 to 2049.");
  }
  if (written.some(({ isMonth }) => isMonth)) notes.push("Months without a day are dated the 1st.");
  return notes;
}

export interface OrderHints {
  /** What the user said. It always counts. */
  readonly stated?: DateOrder | undefined;
  /** What the curve's earlier files, or the publisher, use. It counts when the column leaves the order open. */
  readonly usual?: DateOrder | undefined;
  /** Two-digit years run from here. Default: 1950, which suits the dates of observations. */
  readonly firstYear?: number | undefined;
  /** They are payments or maturities, so 31/12/25 and 31/12/26 are not two days in a row. */
  readonly spansYears?: boolean | undefined;
}

interface DateColumn {
  /** For each row of the grid: its date, if it has one. */
  readonly dates: readonly (IsoDate | undefined)[];
  /** Set when the dates depended on it. */
  readonly order: DateOrder | undefined;
  readonly hasShortYears: boolean;
  readonly notes: string[];
}

export function readDates(grid: Grid, column: number, hints: OrderHints): DateColumn {
  const cells = grid.rows.map((row) => row[column]);
  // A long table repeats each date, so each distinct cell is parsed once.
  const parsed = new Map<Cell, WrittenDate | undefined>();
  for (const cell of cells) {
    if (!parsed.has(cell)) parsed.set(cell, parseDateCell(cell));
  }
  const distinct = [...parsed.values()].filter((date) => date !== undefined);

  const ambiguous = distinct.filter(({ isAmbiguous }) => isAmbiguous);
  const order = ambiguous.length > 0 ? (hints.stated ?? inferOrder(ambiguous, hints)) : undefined;
  if (ambiguous.length > 0 && !order) {
    const row = cells.findIndex((cell) => parsed.get(cell)?.isAmbiguous);
    const fits = (some: DateOrder) => ambiguous.every((date) => toIsoDate(date, some));
    const advice =
      fits("dmy") && fits("mdy")
        ? "could be day first or month first, and no other date settles it. Give --date-format DD/MM/YYYY or MM/DD/YYYY."
        : `could have its year first or last. Give --date-format YY/MM/DD or ${fits("dmy") ? "DD/MM/YY" : "MM/DD/YY"}.`;
    throw cellError(grid, row, column, `${excerptOf(cells[row])} ${advice}`);
  }

  const dates = cells.map((cell, row) => {
    const written = parsed.get(cell);
    if (!written) return undefined;
    const date = toIsoDate(written, order ?? "ymd", hints.firstYear);
    if (date) return date;
    const how = order && written.isAmbiguous ? `, read ${ORDER_NAMES[order]} like the others` : "";
    const fault = `${excerptOf(cell)} is not a real date${how}.`;
    throw cellError(grid, row, column, `${fault} Correct it, or check --date-format.`);
  });
  const hasShortYears = distinct.some((written) => yearMonthDay(written, order ?? "ymd")[0] < 100);
  return { dates, order, hasShortYears, notes: notesOn(distinct, order) };
}
