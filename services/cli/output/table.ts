import type { Section } from "../../../shared/reports/page.ts";
import { print, printable } from "./output.ts";

type Cell = string | number | boolean | null | undefined;

interface Column {
  readonly width: number;
  readonly isNumeric: boolean;
}

/** Also matches an empty cell, the dash of a missing value, and a rate with the mark of its source. */
const NUMERIC_CELL = /^[-+]?[\d.,]*(e[-+]?\d+)?[% ^~*]?$/;

export function printSections(sections: readonly Section[]): void {
  for (const { title, headings, rows } of sections) {
    print(`${printable(title)}:`);
    printTable(headings, rows);
    print("");
  }
}

/** Columns of numbers are set to the right, the others to the left. */
export function printTable(headings: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const body = rows.map((row) => row.map(cellText));
  const columns = headings.map((heading, i) => measureColumn(heading, body, i));
  const lines = [headings, ...body].map((row) => formatRow(row, columns));
  print(lines.join("\n"));
}

const cellText = (cell: Cell) => printable(String(cell ?? "-"));

function measureColumn(heading: string, body: readonly (readonly string[])[], index: number): Column {
  const cells = body.map((row) => row[index] ?? "");
  return {
    width: cells.reduce((widest, cell) => Math.max(widest, cell.length), heading.length),
    isNumeric: cells.every((cell) => NUMERIC_CELL.test(cell)),
  };
}

function formatRow(row: readonly string[], columns: readonly Column[]): string {
  const cells = columns.map(({ width, isNumeric }, i) => {
    const cell = row[i] ?? "";
    return isNumeric ? cell.padStart(width) : cell.padEnd(width);
  });
  return cells.join("  ").trimEnd();
}
