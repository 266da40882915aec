// A table: the rows of a grid that hold observations, each with its date, and the headings above them.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { getOrCreate } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { parseNumber } from "../cells/numbers.ts";
import type { DateOrder } from "../choices.ts";
import { type Cell, type Grid, type GridRow, isFilled, sampleOf, textOf } from "../formats/grid.ts";
import type { ColumnRoles } from "./column-roles.ts";

/** Titles and headings are looked for in this many rows. */
export const HEADER_DEPTH = 40;

export interface Table {
  readonly grid: Grid;
  /** Tables that lie side by side have the same number. One below another has a higher one. */
  readonly section: number;
  /** Undefined if one date stands for the whole table. */
  readonly dateColumn: number | undefined;
  /** The rows above the first observation, titles included. */
  readonly headings: readonly GridRow[];
  /** Indices into the grid. At least one. */
  readonly rows: readonly number[];
  /** Its columns but the dates', in order. */
  readonly columns: readonly number[];
  /** What the user said of its columns, or what finding the table has shown. */
  readonly roles: ColumnRoles;
  dateOf(row: number): IsoDate;
  /** Set when the dates depended on them. */
  readonly dateOrder: DateOrder | undefined;
  readonly timezone: string | undefined;
  readonly notes: readonly string[];
}

/** The grid holds no curve at all, like a workbook's page of notes. Another sheet may still hold one. */
export class NoTableError extends InputError {}

/** Captions of heading rows that say where a series comes from, and not what it is. */
const METADATA_CAPTION =
  /updat|publi|source|quelle|fuente|stand vom|fr[eé][qc]u?en|freq|time.?format|format der zeit|decimals|dezimal|comment|remark|bemerk|^notes?\b|multiplier|^coupon$|^maturity date$/i;
/** A legend's codes head their columns in one of the last heading rows. */
const ROWS_OF_CODES = 8;

type HeadedTable = Pick<Table, "headings" | "dateColumn">;

const looksLikeDate = (cell: Cell) => /\d{4}/.test(textOf(cell)) || isTextDate(cell);

/** A row's caption stands above the dates, or left of them. */
function isMetadata({ headings, dateColumn }: HeadedTable, row: GridRow): boolean {
  const caption = dateColumn === undefined ? "" : textOf(row.cells[dateColumn]) || textOf(row.cells[0]);
  if (!METADATA_CAPTION.test(caption)) return false;
  // The dates' own heading may be "Publication date".
  const headsDates = row === headings.at(-1) && /date|datum|fecha/i.test(caption) && !row.cells.some(looksLikeDate);
  return !headsDates;
}

/** The heading rows that may say what the column below each cell holds. An entry of a legend speaks of another. */
export function describingRows(table: HeadedTable): GridRow[] {
  const rowOfCode = new Map<string, number>();
  for (const { cells, index } of table.headings.slice(-ROWS_OF_CODES)) {
    for (const cell of cells.slice(1)) rowOfCode.set(textOf(cell), index);
  }
  const isLegendEntry = ({ cells: [code, text], index }: GridRow) =>
    isFilled(text) && /\p{L}.*\d/u.test(textOf(code)) && (rowOfCode.get(textOf(code)) ?? index) > index;
  return table.headings.filter((row) => !isMetadata(table, row) && !isLegendEntry(row));
}

/** The heading nearest to a column's cells. A row of metadata counts only if there is no other. */
export function headingOf(table: HeadedTable, column: number): string {
  const isHeaded = ({ cells }: GridRow) => isFilled(cells[column]);
  const row = table.headings.findLast((some) => isHeaded(some) && !isMetadata(table, some));
  return textOf((row ?? table.headings.findLast(isHeaded))?.cells[column]);
}

/** The columns whose heading has one of these words. An underscore counts as a space. */
export function columnsHeaded(table: Table, words: RegExp): number[] {
  return table.columns.filter((column) => words.test(headingOf(table, column).replaceAll("_", " ")));
}

export function cellsIn({ grid }: Pick<Table, "grid">, rows: readonly number[], column: number): Cell[] {
  return rows.map((row) => grid.cell(row, column));
}

/** At most `most` of a column's distinct cells, in the order in which they first occur. */
export function distinctCells({ grid, rows }: Table, column: number, most = Number.POSITIVE_INFINITY): Cell[] {
  const cells = new Set<Cell>();
  for (const row of rows) {
    cells.add(grid.cell(row, column));
    if (cells.size >= most) break;
  }
  return [...cells];
}

const MOST_SERIES = 50_000;

/** Rows by a text of theirs, in the order of its first occurrence. Throws before too many groups fill the memory. */
export function rowsByText(
  { grid }: Table,
  rows: readonly number[],
  textAt: (row: number) => string,
): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const row of rows) {
    getOrCreate(groups, textAt(row), () => []).push(row);
    checkSeriesCount(grid, groups.size);
  }
  return groups;
}

export function checkSeriesCount({ name }: Grid, count: number): void {
  if (count <= MOST_SERIES) return;
  throw new InputError(
    `${name}: its rows would make over ${MOST_SERIES} series. If a column was mistaken, name the dates, tenors and rates, as in --columns "#1=date,#2=tenor,#3=rate".`,
  );
}

const SAMPLED_ROWS = 50;

/** Whether at least half of a column's values are numbers. */
export function isNumericColumn({ grid, rows }: Table, column: number): boolean {
  const values: number[] = [];
  const addValueIn = (row: number) => {
    const value = parseNumber(grid.cell(row, column));
    if (value !== null) values.push(value);
  };
  sampleOf(rows, SAMPLED_ROWS).forEach(addValueIn);
  // A sample can miss the values of a column that is mostly empty.
  if (values.length <= 2 && rows.length > SAMPLED_ROWS) {
    for (let i = 0; i < rows.length && values.length < SAMPLED_ROWS; i++) addValueIn(rows[i]!);
  }
  return values.length > 0 && values.filter(Number.isNaN).length <= values.length / 2;
}

/** Whether a column only numbers the rows. */
export function isRowCounter({ grid, rows }: Table, column: number): boolean {
  const valueAt = (i: number) => parseNumber(grid.cell(rows[i]!, column)) ?? Number.NaN;
  const start = valueAt(0);
  return rows.length > 1 && Number.isInteger(start) && rows.every((_, i) => valueAt(i) - i === start);
}

/** Whether it is the first column, and numbers the rows as pandas and R do. A title above it is not its heading. */
export function isIndexColumn(table: Table, column: number): boolean {
  const { grid, rows } = table;
  const startsCount = /^[01]$/.test(textOf(grid.cell(rows[0]!, column)));
  return column === 0 && (rows.length > 1 ? isRowCounter(table, column) : startsCount);
}

export function hasRepeatedDates({ dateOf }: Table, rows: readonly number[]): boolean {
  const dates = new Set<IsoDate>();
  return rows.some((row) => dates.size === dates.add(dateOf(row)).size);
}
