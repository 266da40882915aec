// Other ways to see a grid, which copy none of its cells.
import { type Cell, type Cells, type Grid, gridOfCells } from "./grid.ts";

export function topRows(grid: Grid, count: number): Cells[] {
  return Array.from({ length: Math.min(grid.rowCount, count) }, (_, row) => grid.row(row));
}

/** The same shape, with other cells. */
export function withCells(grid: Grid, cell: (row: number, column: number) => Cell): Grid {
  const row = (index: number) => grid.row(index).map((_, column) => cell(index, column));
  return gridOfCells({ rowCount: grid.rowCount, width: grid.width, cell, row }, grid);
}
