// When each cash flow is due: on a date, in a calendar year, or after a tenor.
import { LONGEST_TENOR } from "../../rates/curves/check.ts";
import type { Years } from "../../rates/curves/units.ts";
import { type IsoDate, yearOf } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { parseDateCell } from "../cells/date-cells.ts";
import { type OrderHints, readDates } from "../cells/date-column.ts";
import { parseLabel } from "../cells/labels.ts";
import { tenorUnitNamedIn, YEARS_PER_UNIT } from "../cells/tenor-units.ts";
import { type Cell, cellError, excerptOf, type GridRow, gridOfRows, textOf } from "../formats/grid.ts";
import { CALENDAR_YEAR } from "./cash-flow-columns.ts";
import { columnGrid, type HeadedTable } from "./headed-table.ts";

const CENTURY = 100;
const THIS_CENTURY = 2000;
/** No list of payments begins as late as 2080, so one that begins in 80 or later is of the last century. */
const EARLIEST_START = 1980;
const QUARTER: Years = 0.25;

export function readDueTimes(table: HeadedTable, column: number, hints: OrderHints) {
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
function readYearOrTenor(table: HeadedTable, row: GridRow, column: number): { date: IsoDate } | { tenor: Years } {
  const cell = row.cells[column];
  const text = textOf(cell);
  const heading = textOf(table.heading[column]);
  // A calendar year's payments are taken to fall in its middle.
  if (CALENDAR_YEAR.test(text) && !/days/i.test(heading)) return { date: `${text}-07-01` };

  const tenor = tenorIn(cell, heading);
  if (tenor === undefined || tenor > LONGEST_TENOR || text.startsWith("-")) {
    const fault = `${excerptOf(cell)} is neither a date nor a tenor. Write it like 2040-06-30 or 15Y, or remove the row.`;
    throw cellError(table.grid, row.index, column, fault);
  }
  return { tenor };
}
