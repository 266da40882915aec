// A file's bytes to grids: archives are opened, and each member is read by what it holds, never by its name.
import { Gunzip, unzipSync, zipSync } from "fflate";
import { dateOf } from "../../rates/dates/dates.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { delimitedGrid } from "./delimited.ts";
import { jsonGrid, xmlGrid } from "./documents.ts";
import { type Cell, checkSize, type Grid, widthOf } from "./grid.ts";
import { LIMITS, megabytes } from "./limits.ts";
import type { Source } from "./source.ts";
import { decodeText, startsWith } from "./text.ts";

const REFUSED = [
  [[0xd0, 0xcf, 0x11, 0xe0], "this is a legacy .xls or a password-protected workbook. Save it as .xlsx or CSV."],
  [[0x25, 0x50, 0x44, 0x46], "this is a PDF. Download the table as CSV or .xlsx."],
  [[0x50, 0x41, 0x52, 0x31], "this is a Parquet file. Export it as CSV."],
] as const;
const NOT_DATA = /(^|\/)(__MACOSX\/|\.|readme|licen[cs]e|notes?\.)|\.(pdf|md|html?|docx?|png)$|\/$/i;

/** What may still be unpacked from one file. */
interface Allowance {
  bytes: number;
}

function spend(name: string, allowance: Allowance, bytes: number): void {
  allowance.bytes -= bytes;
  if (allowance.bytes < 0) {
    throw new InputError(
      `${name}: it unpacks to over the limit of ${megabytes(LIMITS.unpackedBytes)}. Split it by date.`,
    );
  }
}

function unpacking<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the archive is damaged or cut off (${messageOf(error)}). Download it again.`);
  }
}

/** Fed in small pieces, so that the limit is met long before memory runs out. */
function gunzip({ name, bytes }: Source, allowance: Allowance): Uint8Array {
  const chunks: Uint8Array[] = [];
  const stream = new Gunzip((chunk) => {
    spend(name, allowance, chunk.length);
    chunks.push(chunk);
  });
  for (let at = 0; at < bytes.length; at += 16_384) {
    stream.push(bytes.subarray(at, at + 16_384), at + 16_384 >= bytes.length);
  }
  return Buffer.concat(chunks);
}

export function unzip(
  { name, bytes }: Source,
  isWanted = (_member: string) => true,
  allowance: Allowance = { bytes: LIMITS.unpackedBytes },
) {
  let entries = 0;
  const filter = (member: { name: string; originalSize: number }) => {
    if (++entries > LIMITS.archiveEntries) {
      throw new InputError(`${name}: it holds over ${LIMITS.archiveEntries} files. Unpack those you need.`);
    }
    if (isWanted(member.name)) spend(name, allowance, member.originalSize);
    return isWanted(member.name);
  };
  return unpacking(name, () => unzipSync(bytes, { filter }));
}

const columnName = (column: number): string =>
  (column >= 26 ? columnName(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
const sheetCell = (cell: unknown): Cell =>
  cell instanceof Date
    ? Number.isNaN(cell.getTime())
      ? null
      : dateOf(cell)
    : typeof cell === "boolean"
      ? String(cell)
      : (cell as Cell);

/** A sheet that reaches one far cell would be laid out in full. */
function checkExtent(name: string, xml: Uint8Array): void {
  let rows = 0;
  let letters = "";
  for (const [, column = "", row] of Buffer.from(xml)
    .toString("latin1")
    .matchAll(/ r="([A-Z]*)(\d+)"(?![^<>]*\/>)/g)) {
    rows = Math.max(rows, Number(row));
    if (column.length > letters.length || (column.length === letters.length && column > letters)) letters = column;
  }
  const columns = [...letters].reduce((count, letter) => 26 * count + letter.charCodeAt(0) - 64, 0);
  checkSize(name, { rows, columns, cells: rows * columns });
}

async function workbook(name: string, members: Record<string, Uint8Array>): Promise<Grid[]> {
  for (const [path, xml] of Object.entries(members)) {
    if (path.startsWith("xl/worksheets/")) checkExtent(name, xml);
  }
  const { default: readWorkbook } = await import("read-excel-file/universal");
  // Packed again without compression, so that the sizes that were checked are the sizes that it gets.
  const sheets = await readWorkbook(zipSync(members, { level: 0 }).buffer as ArrayBuffer).catch((error) => {
    throw new InputError(
      `${name}: the workbook cannot be read (${messageOf(error).slice(0, 120)}). Save it again, or as CSV.`,
    );
  });
  return sheets.map(({ sheet, data }) => ({
    name: `${name}, sheet "${sheet}"`,
    sheet,
    rows: data.map((row) => row.map(sheetCell)),
    place: (row, column) => `cell ${columnName(column)}${row + 1}`,
  }));
}

async function textGrid({ name, bytes }: Source): Promise<Grid> {
  const text = decodeText(bytes);
  const start = text.slice(0, 4096).trimStart();
  if (text.trim() === "") throw new InputError(`${name}: the file is empty.`);
  if (start.includes("\0")) {
    throw new InputError(`${name}: this is not text. Give CSV, xlsx, JSON or XML, plain or in zip or gzip.`);
  }
  if (/^(\{|\[\s*[[{\]])/.test(start)) return jsonGrid(name, text);
  return /^<[?!\w][^,;\t>]*[\s>]/.test(start) && !/^<\w+>[,;\t]/.test(start)
    ? xmlGrid(name, text.trimStart())
    : delimitedGrid(name, text);
}

/** A list of grids for each file inside: one for a text file, and a workbook's sheets. */
export async function openSource(
  source: Source,
  allowance: Allowance = { bytes: LIMITS.unpackedBytes },
  depth = 0,
): Promise<Grid[][]> {
  const { name, bytes } = source;
  const refusal = REFUSED.find(([mark]) => startsWith(bytes, mark));
  if (refusal) throw new InputError(`${name}: ${refusal[1]}`);
  if (depth > LIMITS.archiveDepth) {
    throw new InputError(`${name}: archives lie more than ${LIMITS.archiveDepth} deep. Unpack it first.`);
  }
  if (startsWith(bytes, [0x1f, 0x8b])) {
    return openSource({ name, bytes: unpacking(name, () => gunzip(source, allowance)) }, allowance, depth + 1);
  }
  if (!startsWith(bytes, [0x50, 0x4b, 3, 4])) {
    const grid = await textGrid(source);
    checkSize(name, { columns: widthOf(grid.rows) });
    return [[grid]];
  }
  const members = unzip(source, undefined, allowance);
  if (members["xl/workbook.xml"]) return [await workbook(name, members)];
  if (members["content.xml"] || members["xl/workbook.bin"]) {
    throw new InputError(`${name}: this kind of workbook is not read. Save it as .xlsx or CSV.`);
  }
  const files: Grid[][] = [];
  for (const member of Object.keys(members)
    .sort()
    .filter((path) => !NOT_DATA.test(path))) {
    files.push(...(await openSource({ name: `${name}: ${member}`, bytes: members[member]! }, allowance, depth + 1)));
  }
  if (files.length === 0) throw new InputError(`${name}: the archive holds no table.`);
  return files;
}
