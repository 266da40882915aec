// A file's bytes to grids. Archives are opened, and each file's format is told from its content, never its name.

import { InputError } from "../../util/errors.ts";
import { fullBudget, gunzip, type UnpackBudget, unzip } from "./archives.ts";
import { delimitedGrid } from "./delimited.ts";
import { checkSize, type Grid, widthOf } from "./grid.ts";
import { jsonGrid } from "./json.ts";
import { LIMITS } from "./limits.ts";
import type { Source } from "./source.ts";
import { decodeText, startsWith } from "./text.ts";
import { workbookGrids } from "./workbook.ts";
import { xmlGrid } from "./xml.ts";

const GZIP_SIGNATURE = [0x1f, 0x8b];
const ZIP_SIGNATURE = [0x50, 0x4b, 3, 4];
const UNSUPPORTED_FORMATS = [
  {
    signature: [0xd0, 0xcf, 0x11, 0xe0],
    advice: "this is a legacy .xls or a password-protected workbook. Save it as .xlsx or CSV.",
  },
  { signature: [0x25, 0x50, 0x44, 0x46], advice: "this is a PDF. Download the table as CSV or .xlsx." },
  { signature: [0x50, 0x41, 0x52, 0x31], advice: "this is a Parquet file. Export it as CSV." },
];

/** Members of a zip that are passed over: hidden files, documentation and folders. */
const NOT_DATA = /(^|\/)(__MACOSX\/|\.|readme|licen[cs]e|notes?\.)|\.(pdf|md|html?|docx?|png)$|\/$/i;

const looksLikeJson = (start: string) => /^(\{|\[\s*[[{\]])/.test(start);

/** Some CSV exports have headings such as `<DATE>,<CLOSE>`, which are no tags. */
const looksLikeXml = (start: string) => /^<[?!\w][^,;\t>]*[\s>]/.test(start) && !/^<\w+>[,;\t]/.test(start);

async function textGrid({ name, bytes }: Source): Promise<Grid> {
  const text = decodeText(bytes);
  if (text.trim() === "") throw new InputError(`${name}: the file is empty.`);

  const start = text.slice(0, 4096).trimStart();
  if (start.includes("\0")) {
    throw new InputError(`${name}: this is not text. Give CSV, xlsx, JSON or XML, plain or in zip or gzip.`);
  }
  if (looksLikeJson(start)) return jsonGrid(name, text);
  if (looksLikeXml(start)) return xmlGrid(name, text.trimStart());
  return delimitedGrid(name, text);
}

/** A zip is either a workbook or an archive of other files. */
async function openZip(source: Source, budget: UnpackBudget, depth: number): Promise<Grid[][]> {
  const { name } = source;
  const members = unzip(source, () => true, budget);
  if (members["xl/workbook.xml"]) return [await workbookGrids(name, members)];
  // OpenDocument, and Excel's binary .xlsb.
  if (members["content.xml"] || members["xl/workbook.bin"]) {
    throw new InputError(`${name}: this kind of workbook is not read. Save it as .xlsx or CSV.`);
  }

  const byPath = Object.entries(members).sort(([a], [b]) => (a < b ? -1 : 1));
  const files: Grid[][] = [];
  for (const [path, bytes] of byPath) {
    if (NOT_DATA.test(path)) continue;
    const inner = await open({ name: `${name}: ${path}`, bytes }, budget, depth + 1);
    files.push(...inner);
  }
  if (files.length === 0) throw new InputError(`${name}: the archive holds no table.`);
  return files;
}

async function open(source: Source, budget: UnpackBudget, depth: number): Promise<Grid[][]> {
  const { name, bytes } = source;
  const unsupported = UNSUPPORTED_FORMATS.find(({ signature }) => startsWith(bytes, signature));
  if (unsupported) throw new InputError(`${name}: ${unsupported.advice}`);
  if (depth > LIMITS.archiveDepth) {
    throw new InputError(`${name}: archives lie more than ${LIMITS.archiveDepth} deep. Unpack it first.`);
  }

  if (startsWith(bytes, GZIP_SIGNATURE)) return open({ name, bytes: gunzip(source, budget) }, budget, depth + 1);
  if (startsWith(bytes, ZIP_SIGNATURE)) return openZip(source, budget, depth);

  const grid = await textGrid(source);
  checkSize(name, { columns: widthOf(grid.rows) });
  return [[grid]];
}

/** A list of grids for each file in the source: one grid for a text file, and one per sheet for a workbook. */
export function openSource(source: Source): Promise<Grid[][]> {
  return open(source, fullBudget(), 0);
}
