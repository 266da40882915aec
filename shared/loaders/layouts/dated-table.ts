// A grid's dated rows, with the headings above them.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { findDateColumn, HEADER_DEPTH, type OrderHints, readDates } from "../cells/date-column.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber, parseNumber } from "../cells/numbers.ts";
import type { DateOrder } from "../choices.ts";
import {
  type Cell,
  type Cells,
  cellError,
  excerptOf,
  type Grid,
  type GridRow,
  gridOfRows,
  isFilled,
  lastTextIn,
  sampleOf,
  textOf,
  widthOf,
} from "../formats/grid.ts";

export interface DatedRow extends GridRow {
  readonly date: IsoDate;
}

export interface DatedTable {
  readonly grid: Grid;
  readonly dateColumn: number;
  /** The rows above the first date, titles included. */
  readonly headings: readonly Cells[];
  /** At least one. */
  readonly rows: readonly DatedRow[];
  /** Every column but the dates'. */
  readonly columns: readonly number[];
  readonly dateOrder: DateOrder | undefined;
  readonly notes: readonly string[];
}

/** The grid holds no curve at all, like a workbook's page of notes. Another sheet may still hold one. */
export class NoTableError extends InputError {}

/** The heading nearest to a column's cells. */
export const headingOf = ({ headings }: DatedTable, column: number): string => lastTextIn(headings, column);

/** Whether at least half of a column's values are numbers. */
export function isNumericColumn({ rows }: DatedTable, column: number): boolean {
  const valuesIn = (some: readonly DatedRow[]) =>
    some.map(({ cells }) => parseNumber(cells[column])).filter((value) => value !== null);
  const sampled = valuesIn(sampleOf(rows, 50));
  // A sample can miss the values of a column that is mostly empty.
  const values = sampled.length > 2 ? sampled : valuesIn(rows);
  return values.length > 0 && values.filter(Number.isNaN).length <= values.length / 2;
}

const YEAR_HEADING = /^(year|jahr|ann[eé]e|a[nñ]o|年)$/i;
const MONTH_HEADING = /^(month|monat|mois|m[eê]s|月)$/i;
const DAY_HEADING = /^(day|tag|jour|d[ií]a|日)$/i;
/** The start of a row that sums up or annotates the rows above it. */
const SUMMARY =
  /^(#|avg|average|mean|median|min|max|total|sum|std|high|low|count|change|source|note|mittel|moyenne|m[eé]dia)/i;

const columnMatching = (row: Cells, pattern: RegExp) => row.findIndex((cell) => pattern.test(textOf(cell)));
const hasMatch = (row: Cells, pattern: RegExp) => columnMatching(row, pattern) >= 0;

/** Joins columns headed year, month and perhaps day into one date, which takes the year's place. */
function withJoinedDates(grid: Grid): Grid {
  const top = grid.rows.slice(0, HEADER_DEPTH);
  const heading = top.find((row) => hasMatch(row, YEAR_HEADING) && hasMatch(row, MONTH_HEADING));
  if (!heading || hasMatch(heading, /date/i)) return grid;

  const partColumns = [YEAR_HEADING, MONTH_HEADING, DAY_HEADING]
    .map((pattern) => columnMatching(heading, pattern))
    .filter((column) => column >= 0);
  const yearColumn = firstOf(partColumns);
  const rows = grid.rows.map((row) => {
    const date = row === heading ? "date" : partColumns.map((column) => textOf(row[column])).join("-");
    return row.map((cell, column) => {
      if (column === yearColumn) return date;
      return partColumns.includes(column) ? null : cell;
    });
  });
  return gridOfRows(rows, grid);
}

/** Shifts a heading that lacks its first cell. R writes none above the dates, and spaces cannot show an empty one. */
function alignedHeading(heading: Cells, firstRow: Cells, grid: Grid): Cells {
  const cells = grid.isSpaced && heading[0] === "#" ? heading.slice(1) : heading;
  const isOneShort = cells.length === firstRow.length - 1 && isFilled(firstRow.at(-1));
  const followsRowNumbers = /^date$/i.test(textOf(cells[0])) && /^\d{1,4}$/.test(textOf(firstRow[0]));
  return isOneShort && (parseLabel(cells[0]) || followsRowNumbers) ? ["", ...cells] : cells;
}

/** Headings and the dated rows below them. */
interface Section {
  readonly headings: Cells[];
  readonly rows: DatedRow[];
}

const cellsBeside = (cells: Cells, dateColumn: number) => cells.filter((_, column) => column !== dateColumn);
const namesTenor = (cell: Cell) => !isNumber(cell) && parseLabel(cell)?.kind === "tenor";

/** Throws if a row without a date looks like data, since passing over it would silently lose a day. */
function checkIsNotData(grid: Grid, { cells, index }: GridRow, dateColumn: number, section: Section): void {
  const dateText = textOf(cells[dateColumn]);
  const numbers = cellsBeside(cells, dateColumn).filter(isNumber);
  const [firstRow] = section.rows;
  // Above the first date, whole numbers may be tenors, so it takes decimals and something like a date.
  const looksLikeData = firstRow
    ? numbers.length > 0 && !SUMMARY.test(dateText) && cells.length > firstRow.cells.length / 2
    : numbers.some((cell) => /\d[.,]\d/.test(String(cell))) && /^\d.*\d$/.test(dateText);
  if (!looksLikeData) return;

  const fault = dateText ? `${excerptOf(dateText)} is not a date` : "the date is missing";
  throw cellError(grid, index, dateColumn, `${fault}. Correct or remove the row.`);
}

/** A new section starts where other headings follow dated rows. */
function splitIntoSections(grid: Grid, dateColumn: number, dates: readonly (IsoDate | undefined)[]): Section[] {
  const sections: Section[] = [{ headings: [], rows: [] }];
  for (const [index, cells] of grid.rows.entries()) {
    const section = lastOf(sections);
    const hasRows = section.rows.length > 0;
    const date = dates[index];
    const precedesDate = dates[index + 1] !== undefined;

    if (date) {
      // A date alone above the headings is a title.
      const isTitle = !hasRows && !precedesDate && !cellsBeside(cells, dateColumn).some(isNumber);
      if (!isTitle) section.rows.push({ date, cells, index });
      continue;
    }
    if (!cells.some(isFilled)) continue;
    const repeatsHeading = hasRows && section.headings.some((heading) => String(heading) === String(cells));
    if (repeatsHeading) continue;

    const isTenorHeading = precedesDate && cellsBeside(cells, dateColumn).some(namesTenor);
    if (!isTenorHeading) checkIsNotData(grid, { cells, index }, dateColumn, section);
    if (!hasRows) section.headings.push(cells);
    else if (isTenorHeading) sections.push({ headings: [cells], rows: [] });
  }
  return sections.filter(({ rows }) => rows.length > 0);
}

/** At least one table. There are more where files were pasted one below the other, each with its own headings. */
export function datedTables(original: Grid, hints: OrderHints): DatedTable[] {
  const grid = withJoinedDates(original);
  const dateColumn = findDateColumn(grid);
  if (dateColumn === undefined) {
    throw new NoTableError(`${grid.name}: no dates were found. The table needs a column of dates, such as 2024-01-31.`);
  }

  const { dates, order, notes } = readDates(grid, dateColumn, hints);
  const sections = splitIntoSections(grid, dateColumn, dates);
  if (sections.length === 0) throw new NoTableError(`${grid.name}: no dated row holds a number.`);

  return sections.map((section) => {
    const { rows } = section;
    const width = widthOf(rows.map(({ cells }) => cells));
    const columns = [...Array(width).keys()].filter((column) => column !== dateColumn);
    const nearestHeadings = section.headings.slice(-HEADER_DEPTH);
    const headings = nearestHeadings.map((heading) => alignedHeading(heading, firstOf(rows).cells, grid));
    return { grid, dateColumn, headings, rows, columns, dateOrder: order, notes };
  });
}
