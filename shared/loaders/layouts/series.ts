// A dated table's numbers as series, each with its tenor and the curve it belongs to.

import { firstOf, groupBy } from "../../util/collections.ts";
import type { Label } from "../cells/labels.ts";
import { isMissingValueCode, parseNumber } from "../cells/numbers.ts";
import { cellError, excerptOf, textOf } from "../formats/grid.ts";
import { type DatedRow, type DatedTable, headingOf, isNumericColumn } from "./dated-table.ts";

export interface Series {
  /** What tells its curve from others in the file. */
  readonly curve: string;
  readonly label: Label;
  /** Its own heading, or its name in a long table. */
  readonly title: string;
  /** Its values are in this column of these rows. */
  readonly column: number;
  readonly rows: readonly DatedRow[];
  /** Set for a futures contract, whose tenor is read row by row as a bare number. */
  readonly contract?: { readonly name: string; tenorOn(row: DatedRow): number | null };
}

/** The series that a table holds, when it is read as wide or as long. */
export interface Layout {
  readonly series: readonly Series[];
  /** The text that may name the unit of bare tenors. */
  readonly tenorHeading: string;
  readonly usedColumns: readonly number[];
}

/** Headings of columns that annotate a row, and so never name a curve. */
const ANNOTATION = /status|flag|conf|comment|note|updat/i;
const MOST_NAME_COLUMNS = 50;

function differIn(rows: readonly DatedRow[], column: number): boolean {
  const first = firstOf(rows).cells[column];
  return rows.some(({ cells }) => cells[column] !== first);
}

/**
 * A table's rows by the name of their curve. Rows with the same key, such as the same date, must belong to different
 * curves. The name is made of the text columns that it takes to tell such rows apart, and is empty if it takes none.
 */
export function rowsByCurve(
  table: DatedTable,
  usedColumns: readonly number[],
  keyOf: (row: DatedRow) => string,
): Map<string, readonly DatedRow[]> {
  const couldNameCurves = (column: number) =>
    !usedColumns.includes(column) && !ANNOTATION.test(headingOf(table, column)) && !isNumericColumn(table, column);
  const candidates = table.columns.filter(couldNameCurves).slice(0, MOST_NAME_COLUMNS);

  const nameColumns: number[] = [];
  const nameOf = ({ cells }: DatedRow) => nameColumns.map((column) => textOf(cells[column])).join(" ");
  const findClashes = () => {
    const groups = groupBy(table.rows, (row) => `${keyOf(row)} ${nameOf(row)}`);
    return [...groups.values()].filter((rows) => rows.length > 1);
  };

  let clashes = candidates.length > 0 ? findClashes() : [];
  for (const column of candidates) {
    if (!clashes.some((rows) => differIn(rows, column))) continue;
    nameColumns.push(column);
    clashes = findClashes();
  }
  return nameColumns.length === 0 ? new Map([["", table.rows]]) : groupBy(table.rows, nameOf);
}

/** Visits each value that is not missing. Throws at a cell that is not a number. */
export function forEachValue(
  { grid }: DatedTable,
  { rows, column }: Pick<Series, "rows" | "column">,
  visit: (value: number, row: DatedRow) => void,
): void {
  for (const row of rows) {
    const cell = row.cells[column];
    const value = parseNumber(cell);
    if (value === null || isMissingValueCode(value)) continue;
    if (!Number.isFinite(value)) {
      const fault = `${excerptOf(cell)} is not a number. Correct it, or leave the cell empty.`;
      throw cellError(grid, row.index, column, fault);
    }
    visit(value, row);
  }
}
