// Other ways to see a grid, which copy none of its cells.
import type { Cell, Cells, Grid } from "./grid.ts";

export function topRows(grid: Grid, count: number): Cells[] {
  return Array.from({ length: Math.min(grid.rowCount, count) }, (_, row) => grid.row(row));
}

/** The same shape, with other cells. */
export function withCells(grid: Grid, cell: (row: number, column: number) => Cell): Grid {
  return { ...grid, cell, row: (row) => grid.row(row).map((_, column) => cell(row, column)) };
}
