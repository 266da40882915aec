// A legend: rows above or below a table that give each series' code its description.

import { lastOf } from "../../util/collections.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cell, type Cells, countFilled, isFilled, textOf } from "../formats/grid.ts";
import type { Table } from "../tables/table.ts";

const SEARCHED_FOOTER_ROWS = 200;
const MOST_CELLS = 5;
/** Such as "V39051: 2-year yield", in one cell. */
const CODE_AND_TEXT = /^(\S+?) ?(?::|=| - ) ?(\S.*)$/;

function entryOf(cells: Cells): string[] {
  const texts = cells.filter(isFilled).map(textOf);
  const [first = ""] = texts;
  return texts.length === 1 ? (CODE_AND_TEXT.exec(first)?.slice(1) ?? []) : texts;
}

/** Gives the texts that stand beside a code in the table's legend, or none. */
export function legendOf({ grid, headings, rows }: Table): (code: Cell) => string[] {
  const end = Math.min(grid.rowCount, lastOf(rows) + 1 + SEARCHED_FOOTER_ROWS);
  const footers = Array.from({ length: end - lastOf(rows) - 1 }, (_, i) => grid.row(lastOf(rows) + 1 + i));
  const lines = [...headings.slice(0, -1).map(({ cells }) => cells), ...footers];

  const legend = new Map<string, string[]>();
  for (const cells of lines) {
    if (countFilled(cells) > MOST_CELLS) continue;
    const [code, ...texts] = entryOf(cells);
    const descriptions = texts.filter((text) => !isNumber(text));
    if (code && descriptions.length > 0 && !legend.has(code)) legend.set(code, descriptions);
  }
  // JSON adds the name of the value's field to the code, as in "V39051.v".
  return (code) => legend.get(textOf(code)) ?? legend.get(textOf(code).replace(/\.\w+$/, "")) ?? [];
}
