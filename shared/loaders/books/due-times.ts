// When each cash flow is due: on a date, in a calendar year, or after a tenor.
import { LONGEST_TENOR } from "../../rates/curves/check.ts";
import type { Years } from "../../rates/curves/units.ts";
import { type IsoDate, yearOf } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { isTextDate, parseDateCell } from "../cells/date-cells.ts";
import { type OrderHints, readDates } from "../cells/date-column.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { tenorUnitNamedIn, YEARS_PER_UNIT } from "../cells/tenor-units.ts";
import { type Cell, type Cells, cellError, excerptOf, type GridRow, gridOfRows, textOf } from "../formats/grid.ts";
import type { CashFlowColumns } from "./cash-flow-columns.ts";
import { CALENDAR_YEAR, type CashFlowTable } from "./cash-flow-table.ts";
import { columnGrid, type HeadedTable, layoutError } from "./headed-table.ts";

const CENTURY = 100;
const THIS_CENTURY = 2000;
/** No list of payments begins as late as 2080, so one that begins in 80 or later is of the last century. */
const EARLIEST_START = 1980;
const QUARTER: Years = 0.25;

/** A spreadsheet may format a column of years as it does the amounts. */
const GROUPED_YEAR = /^(1[,.' ]9|2[,.' ][01])\d\d(\.00)?$/;

/** Its column of due times says all by itself: with the stated unit as its heading, and with a year's month and day. */
export function withWholeDates(table: CashFlowTable, { due, dueUnit, stated }: CashFlowColumns) {
  const { heading, rows } = table;
  const withDues = (dueOf: (cells: Cells) => Cell) =>
    rows.map((row) => ({ ...row, cells: withItem(row.cells, due, dueOf(row.cells)) }));
  if (dueUnit) return { table: { ...table, heading: withItem(heading, due, dueUnit) }, dateParts: [] };
  if (!/year/i.test(heading[due] ?? "")) return { table, dateParts: [] };

  if (rows.length > 1 && rows.every(({ cells }) => GROUPED_YEAR.test(textOf(cells[due])))) {
    const years = withDues((cells) => textOf(cells[due]).replace(/\D/, ""));
    return { table: { ...table, rows: years }, dateParts: [] };
  }
  const partNamed = (words: RegExp) => heading.findIndex((text, at) => words.test(text) && !stated.includes(at));
  const dateParts = [partNamed(/^month$/i), partNamed(/^day$/i)].filter((column) => column >= 0);
  const dateOf = (cells: Cells) => [due, ...dateParts].map((column) => textOf(cells[column])).join("-");
  const isDated = ({ cells }: GridRow) => CALENDAR_YEAR.test(textOf(cells[due])) && isTextDate(dateOf(cells));
  if (partNamed(/^month$/i) >= 0 && rows.every(isDated))
    return { table: { ...table, rows: withDues(dateOf) }, dateParts };

  if (!stated.includes(due)) checkNotSplit(table, due, partNamed(/^(month|quarter)$/i));
  return { table, dateParts: [] };
}

/** A row may be shorter than its table. */
function withItem<Item extends Cell>(items: readonly Item[], at: number, item: Item): (Item | "")[] {
  const length = Math.max(items.length, at + 1);
  return Array.from({ length }, (_, i) => (i === at ? item : (items[i] ?? "")));
}

/** A year that has a row for each month would otherwise have all its payments on one day. */
function checkNotSplit({ grid, heading, rows }: HeadedTable, due: number, part: number): void {
  const countIn = (column: number) => new Set(rows.map(({ cells }) => cells[column])).size;
  if (part < 0 || !/^year$/i.test(heading[due] ?? "") || countIn(due) === rows.length) return;
  const name = textOf(heading[part]);
  const countsOn = countIn(part) === rows.length && rows.every(({ cells }) => isNumber(cells[part]));
  const option = countsOn
    ? `"${name}=${name.toLowerCase()}s" counts them from the start`
    : `"${heading[due]}=date" pays each year's on one day`;
  throw layoutError(
    grid,
    `${grid.name}: the dates are split over "${heading[due]}" and "${name}". Give them in one column, like 2040-06-30. Otherwise --liability-columns ${option}.`,
  );
}

export function readDueTimes(table: CashFlowTable, column: number, hints: OrderHints) {
  checkNoFinancialYears(table, column);
  const heading = textOf(table.heading[column]);
  // 10950 days would pass for a spreadsheet's date.
  const countsDays = tenorUnitNamedIn(heading)?.endsWith("days");
  const grid = columnGrid(table, column);
  const rows = grid.rows.map(([cell]) => (countsDays && parseDateCell(cell)?.isNumeric ? [] : [cell]));
  const datesFrom = (firstYear: number) =>
    readDates(gridOfRows(rows, grid), 0, { ...hints, firstYear, spansYears: true });

  const first = datesFrom(THIS_CENTURY);
  const { dates, order, hasShortYears } = first.hasShortYears ? datesFrom(firstYearOf(yearsOf(first.dates))) : first;
  const times = table.rows.map((row, i) => {
    const date = dates[i];
    return date ? { date } : readYearOrTenor(table, row, column);
  });

  const notes: string[] = [];
  const years = yearsOf(dates).sort((a, b) => a - b);
  if (hasShortYears) notes.push(`Two-digit years are read as ${firstOf(years)} to ${lastOf(years)}.`);
  if (grid.rows.some(([cell]) => parseDateCell(cell)?.isMonth)) notes.push("Months without a day are dated the 1st.");
  const hasYears = grid.rows.some(([cell]) => CALENDAR_YEAR.test(textOf(cell)));
  if (hasYears && /\bend|\bto\b|financial|fiscal/i.test(heading)) {
    notes.push(`Each "${heading}" is taken for a calendar year, and paid on 1 July. Write dates for other days.`);
  }
  return { times, order, notes };
}

const yearsOf = (dates: readonly (IsoDate | undefined)[]) => dates.flatMap((date) => (date ? yearOf(date) : []));

/** From where two-digit years run, given how they read in this century. Payments lie ahead, so 70 is usually 2070. */
function firstYearOf(years: readonly number[]): number {
  const falls = [...years.keys()].filter((i) => i > 0 && years[i]! < years[i - 1]!);
  const isLatestFirst = falls.length > 1 && years.every((year, i) => i === 0 || year <= years[i - 1]!);
  if (firstOf(years) >= EARLIEST_START + CENTURY && !isLatestFirst) return EARLIEST_START;

  // A list in order may pass from 99 to 00.
  const [turn] = falls;
  const passesCentury = falls.length === 1 && years[turn! - 1]! - years[turn!]! >= 0.8 * CENTURY;
  return passesCentury && lastOf(years) < firstOf(years) ? firstOf(years) : THIS_CENTURY;
}

/** 2010/11 would pass for November 2010. */
function checkNoFinancialYears({ grid, rows }: HeadedTable, column: number): void {
  const isFinancialYear = ({ cells }: GridRow) => {
    const [, year, next] = /^(\d{4})[-/](\d\d)$/.exec(textOf(cells[column])) ?? [];
    return (Number(year) + 1) % CENTURY === Number(next);
  };
  if (!rows.every(isFinancialYear)) return;
  const { cells, index } = firstOf(rows);
  const fault = `${excerptOf(cells[column])} is a financial year, which does not say when it is paid.`;
  throw cellError(grid, index, column, `${fault} Write the day of payment, like 2040-09-30.`);
}

/** A bare number counts years, unless its heading names another unit. */
function tenorIn(cell: Cell, heading: string): Years | undefined {
  const label = parseLabel(cell);
  if (label?.kind === "tenor") return label.tenor;
  if (label?.kind !== "bare") return undefined;
  if (/^quarters?$/i.test(heading)) return label.count * QUARTER;
  const unit = /^month$/i.test(heading) ? "months" : tenorUnitNamedIn(heading);
  return label.count * YEARS_PER_UNIT[unit ?? "years"];
}

/** When a flow is due whose cell is not a date: in a calendar year, or after a tenor. */
function readYearOrTenor(table: CashFlowTable, row: GridRow, column: number): { date: IsoDate } | { tenor: Years } {
  const cell = row.cells[column];
  const text = textOf(cell);
  const heading = textOf(table.heading[column]);
  // A calendar year's payments are taken to fall in its middle.
  if (CALENDAR_YEAR.test(text) && !/days|^months$/i.test(heading)) return { date: `${text.slice(0, 4)}-07-01` };

  const tenor = tenorIn(cell, heading);
  if (tenor === undefined || tenor > LONGEST_TENOR || text.startsWith("-")) {
    const fault = `${excerptOf(cell)} is neither a date nor a tenor. Write it like 2040-06-30 or 15Y, or remove the row.`;
    const above = table.rows.filter(({ index }) => index < row.index);
    const range = above.length > 0 ? `${firstOf(above).index + 1}-${lastOf(above).index + 1}` : undefined;
    const cure = range && !table.across ? ` --liability-rows ${range} reads those above it.` : "";
    throw cellError(table.grid, row.index, column, fault + cure);
  }
  return { tenor };
}
