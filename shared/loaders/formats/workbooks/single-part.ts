// What is saved as ".xls": Excel's binary format of before 2007, its XML of 2003, or a web page with tables.
import { InputError } from "../../../util/errors.ts";
import { isNumber } from "../../cells/numbers.ts";
import type { Budget } from "../budget.ts";
import type { Grid } from "../grid.ts";
import { checkBytes, LIMITS } from "../limits.ts";
import type { Source } from "../source.ts";
import { checkCompoundFile } from "./compound-file.ts";
import { damagedWorkbook, parseWorkbook } from "./library.ts";
import { sheetGrids } from "./sheets.ts";

const SEARCHED_ROWS = 100;

export async function legacyWorkbookGrids({ name, bytes }: Source, budget: Budget): Promise<Grid[]> {
  checkBytes(name, bytes.length, LIMITS.xlsBytes, "an .xls workbook");
  checkCompoundFile(name, bytes);
  return sheetGrids(name, await parseWorkbook(name, bytes), budget);
}

/** `text` is UTF-8. */
export async function spreadsheetXmlGrids(name: string, text: Buffer, budget: Budget): Promise<Grid[]> {
  checkBytes(name, text.length, LIMITS.markupWorkbookBytes, "a workbook in XML");
  if (!text.subarray(-1000).includes("Workbook>")) throw damagedWorkbook(name);
  return sheetGrids(name, await parseWorkbook(name, text.toString().trimStart()), budget);
}

/** Pages are laid out with tables too, but those hold no columns of numbers. */
function holdsData(grid: Grid): boolean {
  const rows = Array.from({ length: Math.min(grid.rowCount, SEARCHED_ROWS) }, (_, row) => grid.row(row));
  return grid.fault !== undefined || (grid.rowCount > 1 && grid.width > 1 && rows.flat().filter(isNumber).length > 1);
}

/** A sheet for each table of the page. `text` is UTF-8. */
export async function htmlGrids(name: string, text: Buffer, budget: Budget): Promise<Grid[]> {
  checkBytes(name, text.length, LIMITS.htmlBytes, "a web page");
  const page = text.toString();
  const start = page.search(/<table[\s>]/i);
  const hasTable = start >= 0 && /<\/table>/i.test(page);
  // The library takes a text for HTML by its first tag.
  const grids = hasTable ? sheetGrids(name, await parseWorkbook(name, `<html>${page.slice(start)}`), budget) : [];
  if (grids.some(holdsData)) return grids;
  throw new InputError(`${name}: this is a web page. Download the CSV or the workbook that it links to.`);
}
