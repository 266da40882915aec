// An OpenDocument workbook (.ods), which has all its sheets in one part.
import { zipSync } from "fflate";
import { unzip } from "../archives.ts";
import type { Budget } from "../budget.ts";
import type { Grid } from "../grid.ts";
import { checkBytes, LIMITS, overLimit } from "../limits.ts";
import type { Source } from "../source.ts";
import { bufferOf } from "../text.ts";
import { parseWorkbook } from "./library.ts";
import { sheetGrids } from "./sheets.ts";

const FORMAT = "an OpenDocument workbook";
const CONTENT = "content.xml";
const PARTS = [CONTENT, "styles.xml", "META-INF/manifest.xml"];
const ROW_OR_CELL = /<table:(?:covered-)?table-(row|cell)(?=[\s/>])([^<>]*)>/g;

export const isOpenDocument = (sizes: ReadonlyMap<string, number>): boolean =>
  sizes.has(CONTENT) && sizes.has("META-INF/manifest.xml");

/** A row or cell may say that it repeats, and the library then makes every copy. */
function checkCells(name: string, content: Uint8Array): void {
  let cells = 0;
  let rowCopies = 1;
  let column = 0;
  let filledWidth = 0;
  for (const [, kind, attributes = ""] of bufferOf(content).toString("latin1").matchAll(ROW_OR_CELL)) {
    const copies = Number(/-repeated="(\d+)"/.exec(attributes)?.[1] ?? 1);
    if (kind === "row") {
      rowCopies = copies;
      column = 0;
      filledWidth = 0;
      continue;
    }
    column += copies;
    if (attributes.endsWith("/") && !attributes.includes("value")) continue;
    cells += rowCopies * (column - filledWidth);
    filledWidth = column;
  }
  if (cells > LIMITS.sheetCells) throw overLimit(name, `${LIMITS.sheetCells} cells`, FORMAT);
}

export async function openDocumentGrids(
  source: Source,
  sizes: ReadonlyMap<string, number>,
  budget: Budget,
): Promise<Grid[]> {
  const { name } = source;
  for (const path of PARTS) checkBytes(name, sizes.get(path) ?? 0, LIMITS.markupWorkbookBytes, FORMAT);
  const parts = unzip(source, (path) => PARTS.includes(path));
  checkCells(name, parts[CONTENT]!);
  // Packed again, so that the library gets exactly the bytes that were checked.
  return sheetGrids(name, await parseWorkbook(name, zipSync(parts, { level: 0 })), budget);
}
