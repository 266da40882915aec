// A grid's first rows as text, so that a refusal can show what was seen.
import { InputError } from "../../util/errors.ts";
import { type Cell, type Grid, isFilled, textOf } from "./grid.ts";

const SHOWN = { rows: 8, columns: 7, characters: 22 };
/** Blank rows are passed over, but only so many. */
const SEARCHED_ROWS = 200;

function shortened(cell: Cell): string {
  // A control character could rewrite the terminal.
  const text = textOf(cell).replace(/[\p{Cc}\s]+/gu, " ");
  return text.length > SHOWN.characters ? `${text.slice(0, SHOWN.characters - 1)}…` : text;
}

/** Each line starts with its row's number, and the first numbers the columns. Empty for an empty grid. */
function firstRowsOf(grid: Grid): string[] {
  const top = [...Array(Math.min(grid.rowCount, SEARCHED_ROWS)).keys()];
  const filled = top.filter((row) => grid.row(row).some(isFilled)).slice(0, SHOWN.rows);
  if (filled.length === 0) return [];

  const columns = [...Array(Math.min(grid.width, SHOWN.columns)).keys()];
  const numbering = ["", ...columns.map((column) => `#${column + 1}`)];
  const cells = filled.map((row) => [String(row + 1), ...columns.map((column) => shortened(grid.cell(row, column)))]);
  const table = [numbering, ...cells];
  const widths = numbering.map((_, i) => Math.max(...table.map((line) => line[i]?.length ?? 0)));
  const more = grid.width > SHOWN.columns ? " | …" : "";
  return table.map((line) => {
    const padded = line.map((text, i) => text.padEnd(widths[i] ?? 0));
    return `  ${padded.join(" | ")}${more}`.trimEnd();
  });
}

/** The same refusal, followed by the grid's first rows. */
export function withFirstRows(grid: Grid, error: InputError): InputError {
  const lines = firstRowsOf(grid);
  if (lines.length === 0) return error;
  return new InputError(`${error.message}\nThe first rows, as they were read:\n${lines.join("\n")}`);
}
