// Reads a column of dates, and decides from all of them which part is the day.

import { dateIn, daysBetween, daysInMonth, type IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { DateOrder } from "../choices.ts";
import { type Cell, cellError, excerptOf, type Grid } from "../formats/grid.ts";
import { LIMITS } from "../formats/limits.ts";
import { fullYear, parseDateCell, type WrittenDate } from "./date-cells.ts";

const ORDER_NAMES = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** The order that `--date-format` states, if it was given. */
export function statedDateOrder(format: string | undefined): DateOrder | undefined {
  if (format === undefined) return undefined;
  // In strftime, %b is the month's name.
  const letters = format.toLowerCase().replaceAll("b", "m").match(/[ymd]/g);
  const order = [...new Set(letters)].join("");
  if (order === "ymd" || order === "dmy" || order === "mdy") return order;
  throw new InputError(`--date-format "${format}" is not understood. Write it like DD/MM/YYYY, MM/DD/YY or ymd.`);
}

/** Where the year, the month and the day stand among a date's three numbers. */
const PLACES = {
  ymd: { year: 0, month: 1, day: 2 },
  dmy: { year: 2, month: 1, day: 0 },
  mdy: { year: 2, month: 0, day: 1 },
} as const;

const placesIn = ({ isAmbiguous }: WrittenDate, order: DateOrder) => PLACES[isAmbiguous ? order : "ymd"];

function isInCalendar(written: WrittenDate, order: DateOrder, firstYear?: number): boolean {
  const places = placesIn(written, order);
  const year = fullYear(written.parts[places.year], firstYear);
  const month = written.parts[places.month];
  const day = written.parts[places.day];
  if (year < 1000 || month < 1 || month > 12 || day < 1) return false;
  return !(day > 28 && day > daysInMonth(year, month));
}

/** Undefined if there is no such date in the calendar. */
function toIsoDate(written: WrittenDate, order: DateOrder, firstYear?: number): IsoDate | undefined {
  if (!isInCalendar(written, order, firstYear)) return undefined;
  const { parts } = written;
  const places = placesIn(written, order);
  return dateIn(fullYear(parts[places.year], firstYear), parts[places.month], parts[places.day]);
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
function inferOrder(
  ambiguous: readonly WrittenDate[],
  { usual, publishers, spansYears }: OrderHints,
): DateOrder | undefined {
  const orders = ["mdy", "dmy", "ymd"] as const;
  const failures = orders.map((order) => ambiguous.filter((date) => !isInCalendar(date, order)).length);
  const fewestFailures = Math.min(...failures);
  const best = orders.filter((_, i) => failures[i] === fewestFailures);
  // If no order reads every date, the caller reports the first that fails.
  if (best.length === 1 || fewestFailures > 0) return best[0];
  if (usual && best.includes(usual)) return usual;
  if (publishers && best.includes(publishers)) {
    // A spreadsheet may have turned them round: 05/10, 06/10 and 07/10 are more likely three days than three months.
    const other = publishers === "dmy" ? "mdy" : "dmy";
    const isCloser = best.includes(other) && 5 * spanInDays(ambiguous, other) < spanInDays(ambiguous, publishers);
    return isCloser ? undefined : publishers;
  }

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
  /** What the curve's earlier files use. It counts when the column leaves the order open. */
  readonly usual?: DateOrder | undefined;
  /** What the file's publisher uses. It counts next, unless the other order is much likelier. */
  readonly publishers?: DateOrder | undefined;
  /** Two-digit years run from here. Default: 1950, which suits the dates of observations. */
  readonly firstYear?: number | undefined;
  /** They are payments or maturities, so 31/12/25 and 31/12/26 are not two days in a row. */
  readonly spansYears?: boolean | undefined;
}

export interface DateColumn {
  /** For each row of the grid: its date, if it has one. */
  readonly dates: readonly (IsoDate | undefined)[];
  /** Set when the dates depended on it. */
  readonly order: DateOrder | undefined;
  readonly hasShortYears: boolean;
  readonly notes: string[];
}

/** A column by its distinct cells, since a long table repeats each date many times. */
export interface DistinctCells {
  readonly grid: Grid;
  readonly column: number;
  /** Each with the first row that has it. */
  readonly cells: readonly { readonly cell: Cell; readonly row: number }[];
  /** By row, the index of its cell. */
  readonly indices: Uint32Array;
}

export function distinctCellsOf(grid: Grid, column: number): DistinctCells {
  const indexOfCell = new Map<Cell, number>();
  const cells: { cell: Cell; row: number }[] = [];
  const indices = new Uint32Array(grid.rowCount);
  for (let row = 0; row < grid.rowCount; row++) {
    const cell = grid.cell(row, column);
    const index = indexOfCell.get(cell) ?? cells.length;
    indices[row] = index;
    if (index < cells.length) continue;
    if (index === LIMITS.dates) {
      const fault = `the column is over the limit of ${LIMITS.dates} dates or times.`;
      throw cellError(grid, row, column, `${fault} Keep one a day.`);
    }
    indexOfCell.set(cell, index);
    cells.push({ cell, row });
  }
  return { grid, column, cells, indices };
}

function adviceOnOrder(ambiguous: readonly WrittenDate[]): string {
  const fits = (order: DateOrder) => ambiguous.every((date) => isInCalendar(date, order));
  if (fits("dmy") && fits("mdy")) {
    return "could be day first or month first, and no other date settles it. Give --date-format DD/MM/YYYY or MM/DD/YYYY.";
  }
  return `could have its year first or last. Give --date-format YY/MM/DD or ${fits("dmy") ? "DD/MM/YY" : "MM/DD/YY"}.`;
}

export function readDates(grid: Grid, column: number, hints: OrderHints): DateColumn {
  return readDistinctDates(distinctCellsOf(grid, column), hints, parseDateCell);
}

export function readDistinctDates(
  { grid, column, cells, indices }: DistinctCells,
  hints: OrderHints,
  parse: typeof parseDateCell,
): DateColumn {
  const parsed = cells.map(({ cell }) => parse(cell));
  const distinct = parsed.filter((written) => written !== undefined);

  const ambiguous = distinct.filter(({ isAmbiguous }) => isAmbiguous);
  const order = ambiguous.length > 0 ? (hints.stated ?? inferOrder(ambiguous, hints)) : undefined;
  const open = order ? undefined : cells.find((_, i) => parsed[i]?.isAmbiguous);
  if (open) throw cellError(grid, open.row, column, `${excerptOf(open.cell)} ${adviceOnOrder(ambiguous)}`);

  const distinctDates = cells.map(({ cell, row }, i) => {
    const written = parsed[i];
    const date = written && toIsoDate(written, order ?? "ymd", hints.firstYear);
    if (date || !written) return date;
    const how = order && written.isAmbiguous ? `, read ${ORDER_NAMES[order]} like the others` : "";
    const fault = `${excerptOf(cell)} is not a real date${how}.`;
    throw cellError(grid, row, column, `${fault} Correct it, or check --date-format.`);
  });

  const dates = new Array<IsoDate | undefined>(grid.rowCount);
  for (let row = 0; row < dates.length; row++) dates[row] = distinctDates[indices[row]!];
  const hasShortYears = distinct.some((written) => written.parts[placesIn(written, order ?? "ymd").year] < 100);
  return { dates, order, hasShortYears, notes: notesOn(distinct, order) };
}
