// A small table whose columns are found by their headings, such as a list of cash flows.

import { firstOf } from "../../util/collections.ts";
import { openSource } from "../formats/containers.ts";
import { cellError, countFilled, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";

export interface HeadedTable {
  readonly grid: Grid;
  /** Empty if the table has no heading row. */
  readonly heading: readonly string[];
  /** The rows below the heading, without blank lines, comments and totals. */
  readonly rows: readonly GridRow[];
}

type HeadingTest = (texts: readonly string[]) => boolean;

const SEARCHED_ROWS = 30;
const COMMENT_OR_TOTAL = /^(#|total|sum\b|summe|source|note)/i;

function isData({ cells }: GridRow): boolean {
  const firstText = textOf(cells.find(isFilled));
  return firstText !== "" && !COMMENT_OR_TOTAL.test(firstText);
}

function dataRowsFrom(grid: Grid, start: number): GridRow[] {
  const rows = grid.rows.map((cells, index) => ({ cells, index }));
  return rows.slice(start).filter(isData);
}

/** An unquoted 1,000 in a CSV file becomes two cells. */
function checkRowLengths({ grid, heading, rows }: HeadedTable): void {
  const tooLong = rows.find(({ cells }) => cells.slice(heading.length).some(isFilled));
  if (!tooLong) return;
  const fault = "the row has more cells than the heading. Write amounts without thousands marks, or quote them.";
  throw cellError(grid, tooLong.index, heading.length, fault);
}

/** The first sheet that has such a heading row, or else the first sheet, taken as having none. */
export async function readHeadedTable(source: Source, isHeading: HeadingTest): Promise<HeadedTable> {
  const grids = firstOf(await openSource(source));
  for (const grid of grids) {
    for (const [index, cells] of grid.rows.slice(0, SEARCHED_ROWS).entries()) {
      const heading = cells.map(textOf);
      if (countFilled(cells) <= 1 || !isHeading(heading)) continue;
      const table = { grid, heading, rows: dataRowsFrom(grid, index + 1) };
      checkRowLengths(table);
      return table;
    }
  }
  const grid = firstOf(grids);
  return { grid, heading: [], rows: dataRowsFrom(grid, 0) };
}

/** The first column whose heading has these words, other than those that are `taken`. */
export function findColumn(
  { heading }: HeadedTable,
  words: RegExp,
  taken: readonly (number | undefined)[] = [],
): number | undefined {
  const index = heading.findIndex((text, column) => words.test(text) && !taken.includes(column));
  return index < 0 ? undefined : index;
}
