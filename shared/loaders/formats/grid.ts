import { InputError } from "../../util/errors.ts";
import { LIMITS } from "./limits.ts";

export type Cell = string | number | null | undefined;

/** Rows of cells, whatever container they came in. */
export interface Grid {
  /** What messages call it. */
  readonly name: string;
  readonly sheet?: string;
  readonly rows: readonly (readonly Cell[])[];
  /** Its cells were told apart by spaces, so a short row does not say which cell it lacks. */
  readonly isSpaced?: boolean;
  /** A cell's place, as its file counts. */
  place(row: number, column: number): string;
}

const LONGEST_SHOWN = 60;

export const textOf = (cell: Cell): string => String(cell ?? "").trim();
export const shown = (cell: Cell): string => `"${textOf(cell).slice(0, LONGEST_SHOWN)}"`;
export const widthOf = (rows: Grid["rows"]): number => rows.reduce((widest, row) => Math.max(widest, row.length), 0);

export const faultAt = (grid: Grid, row: number, column: number, fault: string) =>
  new InputError(`${grid.name}, ${grid.place(row, column)}: ${fault}`);

export function checkSize(name: string, size: { rows?: number; columns?: number; cells?: number }): void {
  for (const kind of ["rows", "columns", "cells"] as const) {
    if ((size[kind] ?? 0) > LIMITS[kind]) {
      throw new InputError(`${name}: the table is over the limit of ${LIMITS[kind]} ${kind}. Split it.`);
    }
  }
}

export function transposed(grid: Grid): Grid {
  const width = widthOf(grid.rows);
  checkSize(grid.name, { cells: width * grid.rows.length });
  const rows = Array.from({ length: width }, (_, column) => grid.rows.map((row) => row[column]));
  return { ...grid, rows, place: (row, column) => grid.place(column, row) };
}

/** About `count` items, evenly spread, with the first. */
export const sampleOf = <Item>(items: readonly Item[], count: number): readonly Item[] =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]!);
