// A table: the rows of a grid that hold observations, each with its date, and the headings above them.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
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
  /updat|publi|source|quelle|fuente|stand vom|freq|time.?format|format der zeit|decimals|dezimal|comment|remark|bemerk|^notes?\b/i;

/** The heading rows that may say what a column holds. */
export function describingRows({ headings, columns }: Pick<Table, "headings" | "columns">): GridRow[] {
  const captionOf = ({ cells }: GridRow) =>
    cells
      .slice(0, columns[0] ?? 0)
      .map(textOf)
      .join(" ")
      .trim();
  return headings.filter((row, i) => {
    const caption = captionOf(row);
    // The dates' own heading may be "Publication date".
    const headsDates = i === headings.length - 1 && /date|datum|fecha/i.test(caption) && !row.cells.some(looksLikeDate);
    return headsDates || !METADATA_CAPTION.test(caption);
  });
}

const looksLikeDate = (cell: Cell) => /\d{4}/.test(textOf(cell));

/** The heading nearest to a column's cells. */
export function headingOf({ headings }: Pick<Table, "headings">, column: number): string {
  return textOf(headings.findLast(({ cells }) => isFilled(cells[column]))?.cells[column]);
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

export function hasRepeatedDates({ dateOf }: Table, rows: readonly number[]): boolean {
  const dates = new Set<IsoDate>();
  return rows.some((row) => dates.size === dates.add(dateOf(row)).size);
}
