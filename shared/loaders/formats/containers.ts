// A file's bytes to grids. Archives are opened, and each file's format is told from its content, never its name.

import { InputError } from "../../util/errors.ts";
import { type Budget, fullBudget, spendCells } from "./budget.ts";
import { delimitedGrid } from "./delimited.ts";
import { type Grid, withLeftOut } from "./grid.ts";
import type { LeftOut } from "./left-out.ts";
import { checkBytes, LIMITS } from "./limits.ts";
import type { Source } from "./source.ts";
import { startsWith, unicodeText } from "./text.ts";

const GZIP_SIGNATURE = [0x1f, 0x8b];
const ZIP_SIGNATURE = [0x50, 0x4b, 3, 4];
const PARQUET_SIGNATURE = [0x50, 0x41, 0x52, 0x31];
/** A compound file, or the bare records of Excel 2 to 8, which some exporters write. */
const XLS_SIGNATURES = [
  [0xd0, 0xcf, 0x11, 0xe0],
  [0x09, 0, 4, 0],
  [0x09, 2],
  [0x09, 4],
  [0x09, 8],
];
const PDF_SIGNATURE = [0x25, 0x50, 0x44, 0x46];

const otherFormats = () => import("./other-formats.ts");

const HIDDEN = /(^|\/)(__MACOSX\/|\.|_SUCCESS$)|\/$/;
const DOCUMENTATION = /(^|\/)(readme|licen[cs]e|notes?\.)|\.(pdf|md|html?|docx?|png|jpe?g)$/i;

const looksLikeJson = (start: string) => /^(\{|\[\s*[[{\]])/.test(start);

/** Some CSV exports have headings such as `<DATE>,<CLOSE>`, which are no tags. */
const looksLikeXml = (start: string) => /^<[?!\w][^,;\t>]*[\s>]/.test(start) && !/^<\w+>[,;\t]/.test(start);

/** A table that is saved as ".xls" often lacks the page around it. */
function looksLikeHtml(start: string): boolean {
  const startsLikeFragment = /^<(meta|style|head|body|div|table)[\s>]/i.test(start);
  return /<(!doctype html|html)[\s>]/i.test(start) || (startsLikeFragment && /<(tr|style|meta)[\s>]/i.test(start));
}

function spendOnTree(grid: Grid, budget: Budget): Grid[] {
  spendCells(grid.name, budget, { rows: grid.rowCount, cells: grid.rowCount * grid.width }, LIMITS.parsedCells);
  return [grid];
}

async function markupGrids(name: string, text: Buffer, start: string, budget: Budget): Promise<Grid[]> {
  const { htmlGrids, spreadsheetXmlGrids, xmlGrid } = await otherFormats();
  if (looksLikeHtml(start)) return htmlGrids(name, text, budget);
  if (/<(\w+:)?Workbook\s[^>]*office:spreadsheet/.test(start)) return spreadsheetXmlGrids(name, text, budget);
  checkBytes(name, text.length, LIMITS.xmlBytes, "XML");
  return spendOnTree(await xmlGrid(name, text.toString().trimStart()), budget);
}

/** The file's own bytes if they are UTF-8, or else a converted copy. */
async function utf8Of({ name, bytes }: Source, budget: Budget): Promise<Buffer> {
  const text = unicodeText(bytes);
  if (text.encoding === "utf8") return text.buffer;
  const { convertedToUtf8 } = await otherFormats();
  return convertedToUtf8(name, text, budget);
}

async function textGrids(source: Source, budget: Budget): Promise<Grid[]> {
  const { name } = source;
  const text = await utf8Of(source, budget);
  const firstMark = text.findIndex((byte) => byte > 0x20 || byte === 0);
  const start = firstMark < 0 ? "" : text.toString("utf8", firstMark, firstMark + 4096).trimStart();
  if (start === "") throw new InputError(`${name}: the file is empty.`);
  if (start.includes("\0")) {
    throw new InputError(
      `${name}: this is not text. Give CSV, xlsx, xls, Parquet, JSON or XML, plain or in zip or gzip.`,
    );
  }

  if (looksLikeXml(start)) return markupGrids(name, text, start, budget);
  if (!looksLikeJson(start)) return [delimitedGrid(name, text, budget)];
  checkBytes(name, text.length, LIMITS.jsonBytes, "JSON");
  const { jsonGrid } = await otherFormats();
  return spendOnTree(jsonGrid(name, text.toString().trimStart()), budget);
}

/** A zip is either a workbook or an archive of other files. */
async function openZip(source: Source, budget: Budget, depth: number): Promise<Grid[][]> {
  const { name } = source;
  const formats = await otherFormats();
  const sizes = formats.memberSizes(source);
  if (formats.isOfficeOpenXml(sizes)) return [await formats.officeOpenXmlGrids(source, sizes, budget)];
  if (formats.isOpenDocument(sizes)) return [await formats.openDocumentGrids(source, sizes, budget)];

  const visible = [...sizes.keys()].filter((path) => !HIDDEN.test(path)).sort();
  const members = formats.unzip(source, (path) => !HIDDEN.test(path) && !DOCUMENTATION.test(path), budget);
  const files: Grid[][] = [];
  const passedOver: LeftOut[] = [];
  for (const path of visible) {
    const bytes = members[path];
    const member = `${name}: ${path}`;
    if (bytes) files.push(...(await open({ name: member, bytes }, budget, depth + 1)));
    else passedOver.push({ kind: "file", name: member, reason: "its name is that of a document or a picture" });
  }

  const [[first, ...sheets] = [], ...others] = files;
  if (!first) throw new InputError(`${name}: the archive holds no table.`);
  return [[withLeftOut(first, passedOver), ...sheets], ...others];
}

async function open(source: Source, budget: Budget, depth: number): Promise<Grid[][]> {
  const { name, bytes } = source;
  if (startsWith(bytes, PDF_SIGNATURE)) {
    throw new InputError(`${name}: this is a PDF. Download the table as CSV or .xlsx.`);
  }
  if (depth > LIMITS.archiveDepth) {
    throw new InputError(`${name}: archives lie more than ${LIMITS.archiveDepth} deep. Unpack it first.`);
  }

  if (startsWith(bytes, GZIP_SIGNATURE)) {
    const { gunzip } = await otherFormats();
    return open({ name, bytes: gunzip(source, budget) }, budget, depth + 1);
  }
  if (startsWith(bytes, ZIP_SIGNATURE)) return openZip(source, budget, depth);
  if (startsWith(bytes, PARQUET_SIGNATURE)) {
    const { parquetGrid } = await otherFormats();
    return [[await parquetGrid(source, budget)]];
  }
  if (XLS_SIGNATURES.some((signature) => startsWith(bytes, signature))) {
    const { legacyWorkbookGrids } = await otherFormats();
    return [await legacyWorkbookGrids(source, budget)];
  }
  return [await textGrids(source, budget)];
}

/**
 * A list of grids for each file in the source: one grid for a text file, and one per sheet for a workbook. The first
 * grid of an archive lists the members that were passed over. Files that are read together share a `budget`.
 */
export function openSource(source: Source, budget = fullBudget([source])): Promise<Grid[][]> {
  return open(source, budget, 0);
}
