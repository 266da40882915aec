// An .xlsx workbook to one grid per sheet.
import { zipSync } from "fflate";
import { dateOf } from "../../rates/dates/dates.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { type Cell, checkSize, type Grid, gridOfRows } from "./grid.ts";

const LETTERS = 26;
const CODE_OF_A = 65;
/** The reference of a row or cell that has content, such as r="12" or r="AB12". */
const REFERENCE = / r="([A-Z]*)(\d+)"(?![^<>]*\/>)/g;

/** 0 is A, and 26 is AA. */
function columnName(column: number): string {
  const prefix = column >= LETTERS ? columnName(Math.floor(column / LETTERS) - 1) : "";
  return prefix + String.fromCharCode(CODE_OF_A + (column % LETTERS));
}

/** A is 1, and AA is 27. */
function columnNumber(letters: string): number {
  let number = 0;
  for (const letter of letters) number = LETTERS * number + letter.charCodeAt(0) - CODE_OF_A + 1;
  return number;
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : dateOf(value);
  return typeof value === "boolean" ? String(value) : (value as Cell);
}

/** The library allocates every cell up to the furthest one, so one far cell could exhaust memory. */
function checkExtent(name: string, sheetXml: Uint8Array): void {
  const text = Buffer.from(sheetXml).toString("latin1");
  let rows = 0;
  let columns = 0;
  for (const [, letters = "", row] of text.matchAll(REFERENCE)) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(columns, columnNumber(letters));
  }
  checkSize(name, { rows, columns, cells: rows * columns });
}

/** `members` are the files of the workbook's zip, by path. */
export async function workbookGrids(name: string, members: Record<string, Uint8Array>): Promise<Grid[]> {
  for (const [path, xml] of Object.entries(members)) {
    if (path.startsWith("xl/worksheets/")) checkExtent(name, xml);
  }

  const { default: readWorkbook } = await import("read-excel-file/universal");
  // Packed again without compression, so that the library gets exactly the bytes whose size was checked.
  const repacked = zipSync(members, { level: 0 }).buffer as ArrayBuffer;
  const sheets = await readWorkbook(repacked).catch((error) => {
    throw new InputError(
      `${name}: the workbook cannot be read (${messageOf(error).slice(0, 120)}). Save it again, or as CSV.`,
    );
  });

  return sheets.map(({ sheet, data }) => {
    const rows = data.map((row) => row.map(cellOf));
    const place = (row: number, column: number) => `cell ${columnName(column)}${row + 1}`;
    return gridOfRows(rows, { name: `${name}, sheet "${sheet}"`, sheet, place });
  });
}
