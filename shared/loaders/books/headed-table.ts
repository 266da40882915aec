// A small table whose columns are found by their headings, such as a list of cash flows or of holdings.
import { InputError } from "../../util/errors.ts";
import { openSource } from "../formats/containers.ts";
import { cellError, countFilled, type Grid, type GridRow, gridOfRows, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";

export interface HeadedTable {
  readonly grid: Grid;
  /** The rows above the heading. */
  readonly titles: readonly GridRow[];
  /** Empty if the table has no heading row. */
  readonly heading: readonly string[];
  /** The cells of a line of units under the heading. */
  readonly units?: readonly string[];
  readonly rows: readonly GridRow[];
  /** The lines of words among and under its rows, such as footnotes. */
  readonly remarks?: readonly GridRow[];
}

/** It comes along when a table is copied from a document. */
const CODE_FENCE = /^```\w*$/;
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

/** The sheets to look for the table in: the one that is named, or else all. */
export async function sheetsOf(source: Source, sheet: string | undefined): Promise<Grid[]> {
  const grids = (await openSource(source)).flat();
  if (sheet === undefined) return grids;
  const chosen = grids.filter((grid) => grid.sheet?.toLowerCase() === sheet.toLowerCase());
  if (chosen.length > 0) return chosen;
  const names = grids.flatMap((grid) => grid.sheet ?? []).join(", ");
  throw new InputError(
    `${source.name} has no sheet "${sheet}". ${names ? `Choose from ${names}.` : "It is no workbook."}`,
  );
}

/** Only one sheet is read, since another may repeat it in other terms. */
export function otherSheetsNote(others: readonly { readonly grid: Grid }[], flag: string): string[] {
  if (others.length === 0) return [];
  const names = others.map(({ grid }) => `"${grid.sheet ?? grid.name}"`).join(", ");
  return [`Only the first sheet with such a table is read, and not ${names}. ${flag} chooses another.`];
}

/** An unquoted 1,000 in a CSV file becomes two cells. */
export function checkRowLengths({ grid, heading, rows }: HeadedTable): void {
  const cure = "Write amounts without thousands marks, or quote them.";
  for (const { cells, index } of rows) {
    if (heading.length > 0 && cells.slice(heading.length).some(isFilled)) {
      throw cellError(grid, index, heading.length, `the row has more cells than the heading. ${cure}`);
    }
    // Where the last columns were empty, the row is not too long.
    const split = cells.findIndex(
      (cell, column) => /^-?[1-9]\d{0,2}$/.test(textOf(cell)) && /^000(\.\d+)?$/.test(textOf(cells[column + 1])),
    );
    if (split >= 0) throw cellError(grid, index, split, `an amount seems to be split over two cells. ${cure}`);
  }
}

/** By its heading, or by its number from 1. */
export function columnNamed({ grid, heading }: Pick<HeadedTable, "grid" | "heading">, name: string): number {
  const index = heading.findIndex((text) => wordsOf(text).replaceAll(" ", "") === wordsOf(name).replaceAll(" ", ""));
  if (index >= 0) return index;
  if (/^[1-9]\d{0,3}$/.test(name.trim())) return Number(name) - 1;
  throw new InputError(
    `${grid.name} has no column "${name.trim()}". Choose from ${heading.filter(Boolean).join(", ")}, or give its number.`,
  );
}

/** One column of these rows as a grid of its own, so that no title or total is taken for one of its cells. */
export function columnGrid({ grid, rows }: Pick<HeadedTable, "grid" | "rows">, column: number): Grid {
  const place = (row: number) => grid.place(rows[row]!.index, column);
  const cells = rows.map((row) => [row.cells[column]]);
  return gridOfRows(cells, { name: grid.name, place });
}
