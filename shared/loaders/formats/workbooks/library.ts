// SheetJS, which parses every kind of workbook. It takes a while to load, so that waits until there is one.
import type * as SheetJs from "@e965/xlsx";
import { InputError } from "../../../util/errors.ts";
import { bufferOf } from "../text.ts";
import { checkedRecords } from "./xls-records.ts";

export interface Workbook {
  readonly names: readonly string[];
  /** The id by which an .xlsx or .xlsb workbook refers to each sheet's part. */
  readonly partIds: readonly (string | undefined)[];
  /** A sheet that could not be parsed is absent. */
  readonly sheets: Readonly<Record<string, SheetJs.WorkSheet | undefined>>;
  /** Its dates count from 1904, as on early Macs. */
  readonly counts1904: boolean;
  isDateFormat(format: string): boolean;
}

/** Values and number formats only. `raw` leaves the cells of HTML as text, which the library would misread as American. */
const OPTIONS: SheetJs.ParsingOptions = {
  dense: true,
  raw: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  cellFormula: false,
};

/** The first byte of an .xls workbook's container, and of its records. */
export const COMPOUND_FILE = 0xd0;
const FIRST_RECORD = 0x09;

export const damagedWorkbook = (name: string): InputError =>
  new InputError(`${name}: the workbook cannot be read. It may be damaged or cut off. Save it as .xlsx or CSV.`);

async function loadLibrary(): Promise<typeof SheetJs> {
  const library = await import("@e965/xlsx");
  // Workbooks from before 1997 keep their text in a code page.
  library.set_cptable(await import("@e965/xlsx/dist/cpexcel.full.mjs"));
  return library;
}

/** The library writes what it does not understand to the console. Nothing else runs meanwhile. */
function quietly<Result>(work: () => Result): Result {
  const { error, log } = console;
  Object.assign(console, { error() {}, log() {} });
  try {
    return work();
  } finally {
    Object.assign(console, { error, log });
  }
}

/** The records of an .xls workbook. Its other streams hold properties, on which the library can hang if they are damaged. */
function recordsOf({ CFB }: typeof SheetJs, file: Buffer): Buffer {
  const container = CFB.read(file, { type: "buffer" });
  if (CFB.find(container, "/EncryptedPackage")) throw new Error("encrypted");
  const stream = CFB.find(container, "/Workbook") ?? CFB.find(container, "/Book");
  // The library would try anything else as text.
  if (stream?.content?.[0] !== FIRST_RECORD) throw new Error("no workbook");
  return Buffer.from(stream.content);
}

function dataOf(name: string, library: typeof SheetJs, content: Uint8Array | string): Buffer | string {
  if (typeof content === "string") return content;
  if (content[0] === COMPOUND_FILE) return checkedRecords(name, recordsOf(library, bufferOf(content)));
  return content[0] === FIRST_RECORD ? checkedRecords(name, Buffer.from(content)) : bufferOf(content);
}

export async function parseWorkbook(name: string, content: Uint8Array | string): Promise<Workbook> {
  const library = await loadLibrary();
  const isText = typeof content === "string";
  try {
    const data = dataOf(name, library, content);
    const book = quietly(() => library.read(data, { ...OPTIONS, type: isText ? "string" : "buffer" }));
    const entries: readonly { name?: string; id?: string; strRelID?: string }[] = book.Workbook?.Sheets ?? [];
    return {
      names: book.SheetNames.map(String),
      partIds: entries.map(({ id, strRelID }) => id ?? strRelID),
      sheets: book.Sheets,
      counts1904: Boolean(book.Workbook?.WBProps?.date1904),
      isDateFormat: library.SSF.is_date,
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (!/password|encrypt/i.test(String(error))) throw damagedWorkbook(name);
    throw new InputError(`${name}: the workbook is password-protected. Save it as .xlsx or CSV without the password.`);
  }
}
