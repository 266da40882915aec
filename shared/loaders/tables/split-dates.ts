// Dates that are split over columns headed year, month and perhaps day.

import { type Cells, type Grid, textOf } from "../formats/grid.ts";
import { topRows, withCells } from "../formats/views.ts";
import { HEADER_DEPTH } from "./table.ts";

const YEAR_HEADING = /^(year|jahr|ann[eé]e|a[nñ]o|年)$/i;
const MONTH_HEADING = /^(month|monat|mois|m[eê]s|月)$/i;
const DAY_HEADING = /^(day|tag|jour|d[ií]a|日)$/i;

const columnMatching = (row: Cells, pattern: RegExp) => row.findIndex((cell) => pattern.test(textOf(cell)));
const hasMatch = (row: Cells, pattern: RegExp) => columnMatching(row, pattern) >= 0;

/** The grid with each row's whole date in the year's place, and its month and day empty. */
export function withJoinedDates(grid: Grid): Grid {
  const top = topRows(grid, HEADER_DEPTH);
  const headingRow = top.findIndex((row) => hasMatch(row, YEAR_HEADING) && hasMatch(row, MONTH_HEADING));
  const heading = top[headingRow];
  if (!heading || hasMatch(heading, /date/i)) return grid;

  const yearColumn = columnMatching(heading, YEAR_HEADING);
  const partColumns = [YEAR_HEADING, MONTH_HEADING, DAY_HEADING]
    .map((pattern) => columnMatching(heading, pattern))
    .filter((column) => column >= 0);
  function dateIn(row: number): string {
    if (row === headingRow) return "date";
    const parts = partColumns.map((column) => textOf(grid.cell(row, column)));
    return parts.filter(Boolean).join("-");
  }
  return withCells(grid, (row, column) => {
    if (column === yearColumn) return dateIn(row);
    return partColumns.includes(column) ? null : grid.cell(row, column);
  });
}
