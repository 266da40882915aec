// A small table whose columns are found by their headings, such as a list of cash flows or of holdings.
import { InputError } from "../../util/errors.ts";
import { isWrittenAmount } from "../cells/amounts.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { parsePrice } from "../cells/fractions.ts";
import {
  type Cell,
  cellError,
  countFilled,
  type Grid,
  type GridRow,
  gridOfRows,
  isFilled,
  textOf,
} from "../formats/grid.ts";
import { withFirstRows } from "../formats/preview.ts";

export interface HeadedTable {
  readonly grid: Grid;
  /** The rows above the heading. */
  readonly titles: readonly GridRow[];
  /** Empty if the table has no heading row. */
  readonly heading: readonly string[];
  /** The index of that row in the grid. */
  readonly headingRow?: number | undefined;
  /** The cells of a line of units under the heading. */
  readonly units?: readonly string[];
  readonly rows: readonly GridRow[];
  /** The lines of words among and under its rows, such as footnotes. */
  readonly remarks?: readonly GridRow[];
  /** The rows that add up others. */
  readonly totals?: readonly GridRow[];
}

/** It comes along when a table is copied from a document. */
const CODE_FENCE = /^```\w*$/;
const HEADING_DEPTH = 10;
const LONGEST_UNIT = 20;
const UNIT =
  /^[^\p{L}\d]*(usd|gbp|eur|jpy|cad)?[^\p{L}\d]*(in )?(000s?|k|mm?|mn|bn|thousands|millions|percent|per 100|years)?[)\]]?$/iu;

/** A column may be headed #, a row numbered #12, and a spreadsheet's cell may have failed with #REF!. */
export function isComment({ cells }: Pick<GridRow, "cells">): boolean {
  const text = textOf(cells.find(isFilled));
  if (!text.startsWith("#")) return CODE_FENCE.test(text);
  const isNumbering = /^#\d*$/.test(text) && countFilled(cells) > 2;
  const isFailure = /^#(n\/a|[a-z/0]+[!?]|#+)$/i.test(text) && countFilled(cells) > 1;
  return !isNumbering && !isFailure;
}

/** Without blank lines and comments. Where no other row is a heading, a comment may be one, as in "# months,amount". */
export function filledRows(grid: Grid, isHeading: (row: GridRow) => boolean = () => false): GridRow[] {
  const filled = grid.rows.map((cells, index) => ({ cells, index })).filter((row) => firstTextOf(row) !== "");
  const rows = filled.filter((row) => !isComment(row));
  if (rows.length === filled.length || rows.some(isHeading)) return rows;

  const above = filled.filter(({ index }) => index < (rows[0]?.index ?? 0));
  const heading = above.map(uncommented).findLast(isHeading);
  return heading ? [heading, ...rows] : rows;
}

function uncommented({ cells, index }: GridRow): GridRow {
  return { cells: cells.map((cell) => textOf(cell).replace(/^#+\s*/, "")), index };
}

export const firstTextOf = ({ cells }: GridRow): string => textOf(cells.find(isFilled));

/** In lower case, with spaces between its words however they were joined. */
export const wordsOf = (heading: string): string =>
  heading
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .replace(/[\s_]+/g, " ")
    .toLowerCase()
    .trim();

/** Takes a line such as "%, £000" from the top of the rows. */
export function withUnitRow(table: HeadedTable): HeadedTable {
  const [first, ...rows] = table.rows;
  const units = first?.cells.map(textOf);
  const isUnitRow = units?.every((text) => text.length <= LONGEST_UNIT && UNIT.test(text));
  return units && isUnitRow ? { ...table, units, rows } : table;
}

/** As in a line of units. */
export const isZeros = (cell: Cell): boolean => /^\D*000\D*$/.test(textOf(cell));

/** An amount, a rate or a price, and no date. */
export const isFigure = (cell: Cell): boolean =>
  (isWrittenAmount(cell) || Number.isFinite(parsePrice(cell))) && !isZeros(cell) && !isTextDate(cell);

/** The word may stand in any column of its row. */
export const saysTotal = ({ cells }: GridRow): boolean =>
  cells.some((cell) => /^((grand|sub)[ -]?)?totals?:?$/i.test(textOf(cell)));

/** The index of each column. */
export function columnsIn({ heading, rows }: Pick<HeadedTable, "heading" | "rows">): number[] {
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), heading.length);
  return [...Array(width).keys()];
}

/** A refusal that is about how the table is laid out shows its first rows. */
export const layoutError = (grid: Grid, message: string): InputError =>
  withFirstRows(grid, new InputError(message + separatorCure(grid)));

/** Commas between thousands may outnumber the real separator, which then stays within a heading. */
function separatorCure(grid: Grid): string {
  if (grid.sheet !== undefined) return "";
  const starts = Array.from({ length: HEADING_DEPTH }, (_, row) => textOf(grid.cell(row, 0)));
  const [mark] = starts.flatMap((text) => /(?<=\p{L})[\t;|](?=\p{L})/u.exec(text) ?? []);
  if (!mark) return "";
  const line = mark === "\t" ? '"sep=" and a tab' : `"sep=${mark}"`;
  return ` The cells seem to be split in the wrong places. A first line of ${line} sets the separator.`;
}

/** Where `read` fails and no cell of its column `fits`, the column holds something else, and `cure` names another. */
export function readColumn<Result>(
  { grid, rows }: Pick<HeadedTable, "grid" | "rows">,
  { column, fits, cure }: { column: number; fits: (cell: Cell) => boolean; cure: () => string },
  read: () => Result,
): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || rows.some(({ cells }) => fits(cells[column]))) throw error;
    throw layoutError(grid, `${error.message} ${cure()}`);
  }
}

/** An unquoted 1,000 in a CSV file becomes two cells. */
export function checkRowLengths({ grid, heading, rows }: HeadedTable): void {
  const cure = "Write amounts without thousands marks, or quote them.";
  for (const { cells, index } of rows) {
    if (heading.length > 0 && cells.slice(heading.length).some(isFilled)) {
      const fault = `the row has more cells than the heading. ${cure} If it is a column, give it a heading.`;
      throw layoutError(grid, cellError(grid, index, heading.length, fault).message);
    }
    // Where the last columns were empty, the row is not too long.
    const split = cells.findIndex(
      (cell, column) => /^-?[1-9]\d{0,2}$/.test(textOf(cell)) && /^000(\.\d+)?$/.test(textOf(cells[column + 1])),
    );
    if (split < 0) continue;
    throw layoutError(
      grid,
      cellError(grid, index, split, `an amount seems to be split over two cells. ${cure}`).message,
    );
  }
}

/** For columns that are given by number. Its rows begin with the first that has a figure in one of `figures`. */
export function numberedTable(grid: Grid, figures: readonly number[]): HeadedTable {
  const all = filledRows(grid);
  const isRow = ({ cells }: GridRow) => countFilled(cells) > 1 && figures.some((column) => isFigure(cells[column]));
  const start = Math.max(0, all.findIndex(isRow));
  return { grid, titles: all.slice(0, start), heading: [], rows: all.slice(start) };
}

/** One column of these rows as a grid of its own, so that no title or total is taken for one of its cells. */
export function columnGrid({ grid, rows }: Pick<HeadedTable, "grid" | "rows">, column: number): Grid {
  const place = (row: number) => grid.place(rows[row]!.index, column);
  const cells = rows.map((row) => [row.cells[column]]);
  return gridOfRows(cells, { name: grid.name, place });
}
