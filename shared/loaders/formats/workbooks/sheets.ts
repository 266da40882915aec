// A parsed workbook's sheets as grids. One that cannot be read says why, and does not stop the others.
import type { CellObject } from "@e965/xlsx";
import { total } from "../../../math/statistics.ts";
import { InputError } from "../../../util/errors.ts";
import { type Budget, spendCells } from "../budget.ts";
import { type Cells, checkSize, type Grid, gridOfRows, isFilled } from "../grid.ts";
import { LIMITS } from "../limits.ts";
import { cellReaderOf } from "./cells.ts";
import { damagedWorkbook, type Workbook } from "./library.ts";

const LETTERS = 26;
const CODE_OF_A = 65;
const NO_CELLS: Cells = [];

/** 0 is A, and 26 is AA. */
function columnName(column: number): string {
  const prefix = column >= LETTERS ? columnName(Math.floor(column / LETTERS) - 1) : "";
  return prefix + String.fromCharCode(CODE_OF_A + (column % LETTERS));
}

/** A is 1, and AA is 27. */
export function columnNumber(letters: string): number {
  let number = 0;
  for (const letter of letters) number = LETTERS * number + letter.charCodeAt(0) - CODE_OF_A + 1;
  return number;
}

const place = (row: number, column: number) => `cell ${columnName(column)}${row + 1}`;
export const sheetTitle = (file: string, sheet: string): string => `${file}, sheet "${sheet}"`;

export const damagedSheet = (title: string): InputError =>
  new InputError(`${title}: the sheet is damaged or cut off. Save the workbook again, or the sheet as CSV.`);

/** A grid without rows, which carries the message of an `InputError`. Any other error is thrown on. */
export function faultyGrid(file: string, sheet: string, error: unknown): Grid {
  if (!(error instanceof InputError)) throw error;
  return gridOfRows([], { name: sheetTitle(file, sheet), sheet, place, fault: error.message });
}

function rowsOf(title: string, workbook: Workbook, sheet: string, budget: Budget): Cells[] {
  const parsed = Object.hasOwn(workbook.sheets, sheet) ? workbook.sheets[sheet] : undefined;
  if (!parsed) throw damagedSheet(title);
  // Both the list of rows and each row have holes where the sheet is empty.
  const written: (CellObject[] | undefined)[] = parsed["!data"] ?? [];
  checkSize(title, { rows: written.length });
  const lengths = Array.from(written, (row) => row?.length ?? 0);
  checkSize(title, { columns: lengths.reduce((widest, length) => Math.max(widest, length), 0) });
  spendCells(title, budget, { rows: written.length, cells: total(lengths) }, LIMITS.parsedCells);

  const cellOf = cellReaderOf(workbook);
  const rows = Array.from(written, (row) => (row ? Array.from(row, cellOf) : NO_CELLS));
  return rows.slice(0, rows.findLastIndex((row) => row.some(isFilled)) + 1);
}

export function sheetGrid(file: string, workbook: Workbook, sheet: string, budget: Budget): Grid {
  const name = sheetTitle(file, sheet);
  try {
    return gridOfRows(rowsOf(name, workbook, sheet, budget), { name, sheet, place });
  } catch (error) {
    return faultyGrid(file, sheet, error);
  }
}

export function sheetGrids(file: string, workbook: Workbook, budget: Budget): Grid[] {
  if (workbook.names.length === 0) throw damagedWorkbook(file);
  return workbook.names.map((sheet) => sheetGrid(file, workbook, sheet, budget));
}
