// A small table whose columns are found by their headings, such as a list of cash flows or of holdings.
import { InputError } from "../../util/errors.ts";
import { openSource } from "../formats/containers.ts";
import { cellError, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";

export interface HeadedTable {
  readonly grid: Grid;
  /** The rows above the heading. */
  readonly titles: readonly GridRow[];
  /** Empty if the table has no heading row. */
  readonly heading: readonly string[];
  readonly rows: readonly GridRow[];
}

/** Without blank lines and comments. */
export function filledRows(grid: Grid): GridRow[] {
  const rows = grid.rows.map((cells, index) => ({ cells, index }));
  return rows.filter((row) => firstTextOf(row) !== "" && !/^#(\s|\D|$)/.test(firstTextOf(row)));
}

export const firstTextOf = ({ cells }: GridRow): string => textOf(cells.find(isFilled));

/** In lower case, with spaces between its words however they were joined. */
export const wordsOf = (heading: string): string =>
  heading
    .replace(/(?<=[a-z])(?=[A-Z])/g, " ")
    .replace(/[\s_]+/g, " ")
    .toLowerCase()
    .trim();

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
  const tooLong = heading.length > 0 && rows.find(({ cells }) => cells.slice(heading.length).some(isFilled));
  if (!tooLong) return;
  const fault = "the row has more cells than the heading. Write amounts without thousands marks, or quote them.";
  throw cellError(grid, tooLong.index, heading.length, fault);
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
  return {
    name: grid.name,
    rows: rows.map(({ cells }) => [cells[column]]),
    place: (row) => grid.place(rows[row]!.index, column),
  };
}
