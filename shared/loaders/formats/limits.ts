import { InputError } from "../../util/errors.ts";

const MB = 2 ** 20;

/**
 * Whatever is within these is read within 1 GB of memory, as the `reading` benchmark shows. Sixty years of 120 daily
 * tenors are 2 million cells, and about 50 MB at full precision.
 */
export const LIMITS = {
  /** Of all the files that are read together, as are the rows and cells. */
  fileBytes: 256 * MB,
  /** The files, and whatever they are unpacked or converted to. */
  unpackedBytes: 256 * MB,
  rows: 5_000_000,
  cells: 15_000_000,
  columns: 50_000,
  cellBytes: MB,
  /** Different dates or times in a column. */
  dates: 250_000,
  /** Of a table of futures or bonds, each of whose quotes keeps its own tenor. */
  contractRows: 2_000_000,
  /** Of JSON, XML and workbooks, whose cells take more memory. */
  parsedCells: 5_000_000,
  /** Of cash flows, holdings and the like, which are held row by row. */
  listRows: 250_000,
  listCells: 2_500_000,

  jsonBytes: 64 * MB,
  jsonValues: 3_000_000,
  xmlBytes: 32 * MB,
  /** Elements and attributes. */
  xmlValues: 1_500_000,
  /** Levels of JSON or XML. */
  nesting: 64,

  /** One sheet of an .xlsx workbook, unpacked. */
  sheetBytes: 96 * MB,
  sheetCells: 2_000_000,
  /** The texts and styles that a workbook's sheets share, unpacked. */
  sharedPartBytes: 16 * MB,
  /** One sheet of an .xlsb workbook, unpacked. */
  binarySheetBytes: 8 * MB,
  /** A whole .xls workbook. */
  xlsBytes: 32 * MB,
  xlsCells: 1_000_000,
  htmlBytes: 20 * MB,
  /** OpenDocument, or Excel's XML of 2003. */
  markupWorkbookBytes: 32 * MB,
  /** Unpacked. */
  parquetBytes: 128 * MB,

  /** Archives inside archives. */
  archiveDepth: 3,
  archiveEntries: 2000,
} as const;

export const megabytes = (bytes: number): string => `${bytes / MB} MB`;

/** For a format that needs far more memory than CSV does. */
export function overLimit(name: string, limit: string, format: string): InputError {
  return new InputError(
    `${name}: it is over the limit of ${limit} for ${format}. Export it as CSV, or split it by date.`,
  );
}

export function checkBytes(name: string, bytes: number, mostBytes: number, format: string): void {
  if (bytes > mostBytes) throw overLimit(name, megabytes(mostBytes), format);
}
