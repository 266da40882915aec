// What a table says of one column, and of all of them.

import { isTextDate } from "../cells/date-cells.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cell, countFilled, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import { describingRows, HEADER_DEPTH, headingOf, isNumericColumn, type Table } from "../tables/table.ts";
import { mergedTextAt } from "./label-row.ts";
import { legendOf } from "./legend.ts";

/** A longer text is a note, which may mention anything. */
const LONGEST_DESCRIPTION = 200;
const MOST_TEXT_COLUMNS = 60;

const isDescription = (cell: Cell) =>
  isFilled(cell) && textOf(cell).length <= LONGEST_DESCRIPTION && !isNumber(cell) && !isTextDate(cell);

/** The heading rows, divided into those that head columns and the titles and legends that speak of the whole table. */
export function divideHeadings(table: Table): { columnRows: GridRow[]; titleRows: GridRow[] } {
  const rows = describingRows(table).slice(-HEADER_DEPTH);
  const last = rows.at(-1);
  const firstNumeric = table.columns.find((column) => isNumericColumn(table, column)) ?? 0;
  const codes = new Set(last?.cells.map(textOf));

  function headsColumns(row: GridRow): boolean {
    if (row === last) return true;
    const isLegendEntry =
      isFilled(row.cells[0]) && codes.has(textOf(row.cells[0])) && textOf(last?.cells[0]) !== textOf(row.cells[0]);
    const reachesFurther = table.columns.some((column) => column > firstNumeric && isFilled(row.cells[column]));
    return !isLegendEntry && reachesFurther;
  }
  const columnRows = rows.filter(headsColumns);
  const isTitle = (row: GridRow) =>
    !columnRows.includes(row) && !codes.has(textOf(row.cells.find(isFilled))) && countFilled(row.cells) <= 3;
  return { columnRows, titleRows: rows.filter(isTitle) };
}

/** The lines above a table that speak of all of it. */
export function titlesOf(table: Table): string[] {
  const own = new Set([table.dateColumn, ...table.columns]);
  const lines = divideHeadings(table).titleRows.map(({ cells }) =>
    cells.filter((cell, column) => own.has(column) && isDescription(cell)),
  );
  return lines.map((cells) => cells.map(textOf).join(" ")).filter(Boolean);
}

/** Gives the text above a column in every heading row, and its entry in the legend. */
export function columnDescriber(table: Table): (column: number) => string {
  const { columnRows } = divideHeadings(table);
  const legend = legendOf(table);
  // Only a row with gaps between its texts has merged cells. A full row's gap is a series without a description.
  const numeric = table.columns.filter((column) => isNumericColumn(table, column));
  const hasMergedCells = ({ cells }: GridRow) =>
    numeric.filter((column) => isFilled(cells[column])).length <= numeric.length / 2 + 0.5;
  const merged = new Set(columnRows.slice(0, -1).filter(hasMergedCells));

  return (column) => {
    const above = columnRows.map((row) =>
      merged.has(row) ? mergedTextAt(table, row.cells, column) : row.cells[column],
    );
    return [...above, ...legend(headingOf(table, column))].filter(isDescription).map(textOf).join(" ");
  };
}

/** Gives the text in a row's columns of words. */
export function rowDescriber(table: Table, usedColumns: readonly number[]): (row: number) => string {
  const isAnnotation = (column: number) => /comment|note|source|compil|status|flag/i.test(headingOf(table, column));
  const others = table.columns.filter((column) => !usedColumns.includes(column)).slice(0, MOST_TEXT_COLUMNS);
  const columns = others.filter((column) => !isAnnotation(column) && !isNumericColumn(table, column));
  return (row) =>
    columns
      .map((column) => table.grid.cell(row, column))
      .filter(isDescription)
      .map(textOf)
      .join(" ");
}
