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

/** The first rows with anything in them. Below a long preamble, the last few give way to the start of the rates. */
function shownRows(grid: Grid): number[] {
  const top = [...Array(Math.min(grid.rowCount, SEARCHED_ROWS)).keys()];
  const cellsIn = (row: number) => [...Array(SHOWN.columns).keys()].map((column) => grid.cell(row, column));
  const filled = top.filter((row) => cellsIn(row).some(isFilled));
  const firstRates = filled.findIndex((row) => cellsIn(row).some((cell) => /^-?\d+[.,]\d+ ?%?$/.test(textOf(cell))));
  if (firstRates < SHOWN.rows - 1) return filled.slice(0, SHOWN.rows);
  const half = SHOWN.rows / 2;
  return [...filled.slice(0, half), ...filled.slice(firstRates - half / 2, firstRates + half / 2)];
}

/** Each line starts with its row's number, and the first numbers the columns. Empty for an empty grid. */
function firstRowsOf(grid: Grid): string[] {
  const filled = shownRows(grid);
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
