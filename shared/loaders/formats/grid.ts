// What every file format is turned into: rows of cells.
import { InputError } from "../../util/errors.ts";
import type { LeftOut } from "./left-out.ts";
import { LIMITS } from "./limits.ts";

export type Cell = string | number | null | undefined;
export type Cells = readonly Cell[];

/** Rows of cells, whatever container they came in. */
export interface Grid {
  /** What messages call it. */
  readonly name: string;
  /** The sheet's name, if the grid is part of a workbook. */
  readonly sheet?: string;
  /** Why a sheet could not be read, as a whole message with its cure. Such a grid has no rows. */
  readonly fault?: string;
  /** Built when first asked for, and only for a small grid. A spread of the grid does not copy it. */
  readonly rows: readonly Cells[];
  readonly rowCount: number;
  /** The length of its longest row. */
  readonly width: number;
  /** Undefined outside the grid. A large grid makes its cells on demand, so they are best not kept. */
  cell(row: number, column: number): Cell;
  /** As many cells as the file has in that row. */
  row(row: number): Cells;
  /** What its file holds that is in no grid. */
  readonly leftOut?: readonly LeftOut[];
  /** Its cells were separated by spaces, so a short row does not say which cell it lacks. */
  readonly isSpaced?: boolean;
  /** A cell's place in the terms of its file, such as "line 3, column 2" or "cell B3". */
  place(row: number, column: number): string;
}

/** A row that remembers its index in the grid, for messages. */
export interface GridRow {
  readonly cells: Cells;
  readonly index: number;
}

const LONGEST_EXCERPT = 60;

export const textOf = (cell: Cell): string => String(cell ?? "").trim();
export const isFilled = (cell: Cell): boolean => textOf(cell) !== "";
export const countFilled = (cells: Cells): number => cells.filter(isFilled).length;

/** The start of a cell's text in quotation marks, for a message. */
export const excerptOf = (cell: Cell): string => `"${textOf(cell).slice(0, LONGEST_EXCERPT)}"`;

export const widthOf = (rows: readonly Cells[]): number =>
  rows.reduce((widest, row) => Math.max(widest, row.length), 0);

/** A column's last text in these rows. Of heading rows, it is the heading nearest to the data. */
export function lastTextIn(rows: readonly Cells[], column: number): string {
  const row = rows.findLast((cells) => isFilled(cells[column]));
  return textOf(row?.[column]);
}

export function cellError(grid: Grid, row: number, column: number, fault: string): InputError {
  return new InputError(`${grid.name}, ${grid.place(row, column)}: ${fault}`);
}

export function checkSize(name: string, size: { rows?: number; columns?: number; cells?: number }): void {
  for (const kind of ["rows", "columns", "cells"] as const) {
    if ((size[kind] ?? 0) > LIMITS[kind]) {
      throw new InputError(`${name}: the table is over the limit of ${LIMITS[kind]} ${kind}. Split it.`);
    }
  }
}

type GridCells = Pick<Grid, "rowCount" | "width" | "cell" | "row">;
type AboutGrid = Omit<Grid, "rows" | keyof GridCells>;

export function gridOfRows(rows: readonly Cells[], about: AboutGrid): Grid {
  const cells: GridCells = {
    rowCount: rows.length,
    width: widthOf(rows),
    cell: (row, column) => rows[row]?.[column],
    row: (row) => rows[row] ?? [],
  };
  return gridOfCells(cells, about);
}

function allRows(name: string, { rowCount, width, row }: GridCells): Cells[] {
  if (rowCount > LIMITS.listRows || rowCount * width > LIMITS.listCells) {
    throw new InputError(
      `${name}: the table is over the limit of ${LIMITS.listRows} rows or ${LIMITS.listCells} cells for anything but a curve. Keep only the rows and columns that are needed.`,
    );
  }
  return Array.from({ length: rowCount }, (_, index) => row(index));
}

/** A grid that makes its cells on demand. */
export function gridOfCells(cells: GridCells, about: AboutGrid): Grid {
  let rows: readonly Cells[] | undefined;
  const get = () => {
    rows ??= allRows(about.name, cells);
    return rows;
  };
  return Object.defineProperty({ ...about, ...cells }, "rows", { get, enumerable: false }) as Grid;
}

export function withLeftOut(grid: Grid, leftOut: readonly LeftOut[]): Grid {
  if (leftOut.length === 0) return grid;
  const { rowCount, width, cell, row } = grid;
  return gridOfCells({ rowCount, width, cell, row }, { ...grid, leftOut: [...(grid.leftOut ?? []), ...leftOut] });
}

/** Every one of its rows is as long as the grid is wide. */
export function rectangularGrid(rowCount: number, width: number, cell: Grid["cell"], about: AboutGrid): Grid {
  const row = (index: number) => {
    const length = index >= 0 && index < rowCount ? width : 0;
    return Array.from({ length }, (_, column) => cell(index, column));
  };
  return gridOfCells({ rowCount, width, cell, row }, about);
}

export function transposed(grid: Grid): Grid {
  checkSize(grid.name, { cells: grid.width * grid.rowCount });
  const about = { ...grid, place: (row: number, column: number) => grid.place(column, row) };
  return rectangularGrid(grid.width, grid.rowCount, (row, column) => grid.cell(column, row), about);
}

/** At most `count` items, evenly spread and starting with the first. */
export function sampleOf<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]!);
}

/** The first `head` items, and a sample of the rest. */
export function headAndSampleOf<Item>(items: readonly Item[], head: number, count: number): Item[] {
  return [...items.slice(0, head), ...sampleOf(items.slice(head), count)];
}
