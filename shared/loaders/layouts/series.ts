// A table's numbers as series, each with its tenor and the curve it belongs to.

import type { Label } from "../cells/labels.ts";
import { isMissingValueCode, parseNumber } from "../cells/numbers.ts";
import { type Cell, cellError, excerptOf, sampleOf, textOf } from "../formats/grid.ts";
import type { Table } from "../tables/table.ts";

export interface Series {
  readonly table: Table;
  /** What tells its curve from others in the file. */
  readonly curve: string;
  readonly label: Label;
  /** Its own heading, or its name in a long table. */
  readonly title: string;
  /** Whatever else the file says of this series alone: other headings, a legend, the text in its rows. */
  readonly description: string;
  /** Its values are in this column of these rows. */
  readonly column: number;
  readonly rows: readonly number[];
  /** The text that may name the unit of a bare tenor. */
  readonly tenorHeading: string;
  /** Why it is read only when it is asked for. */
  readonly passedOver?: string | undefined;
  /** Set for a futures contract or a bond, whose tenor is read row by row as a bare number. */
  readonly contract?: {
    readonly name: string;
    /** The tenor comes from a date of maturity. */
    readonly countsDays: boolean;
    tenorOn(row: number): number | null;
  };
}

/** Rows of a table that belong to no series, in the columns of values. */
export interface UnreadRows {
  readonly name: string;
  readonly reason: string;
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

export function supersededRows(rows: readonly number[], columns: readonly number[]): UnreadRows {
  return { name: "earlier vintages or times", reason: LATER_VINTAGE, rows, columns };
}

export const LATER_VINTAGE = "a later quote for the same day replaces it";

/** The series that a table holds, when it is read in one way. */
export interface Layout {
  readonly series: readonly Series[];
  /** The columns of tenors, maturities and names, and the heading rows of tenors. */
  readonly keyColumns: readonly number[];
  readonly keyRows?: readonly number[];
  readonly unread?: readonly UnreadRows[];
  readonly notes?: readonly string[];
}

/** A word such as "holiday", or a code such as −99.99, where a number could stand. */
function marksMissing(value: number, cell: Cell): boolean {
  return Number.isNaN(value) ? !/\d/.test(textOf(cell)) : isMissingValueCode(value);
}

/** Visits each value that is not missing, and each mark of a missing one. Throws at a cell that is a broken number. */
export function forEachValue(
  { table: { grid }, rows, column }: Pick<Series, "table" | "rows" | "column">,
  visit: (value: number, row: number) => void,
  visitMark?: (row: number) => void,
): void {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const cell = grid.cell(row, column);
    const value = parseNumber(cell);
    if (value === null) continue;
    if (marksMissing(value, cell)) {
      visitMark?.(row);
    } else if (Number.isFinite(value)) {
      visit(value, row);
    } else {
      throw cellError(grid, row, column, `${excerptOf(cell)} is not a number. Correct it, or leave the cell empty.`);
    }
  }
}

/** The series' numbers on at most `count` rows, by row. Whatever is no number is passed over. */
export function sampledValues({ table, rows, column }: Series, count: number): Map<number, number> {
  const values = new Map<number, number>();
  for (const row of sampleOf(rows, count)) {
    const value = parseNumber(table.grid.cell(row, column));
    if (value !== null && Number.isFinite(value) && !isMissingValueCode(value)) values.set(row, value);
  }
  return values;
}

/** Everything that is said of a series, with a space for each underscore. */
export const wordsOf = ({ curve, title, description }: Series): string =>
  `${curve} ${title} ${description}`.replaceAll("_", " ");
