export type CsvCell = string | number | boolean | null | undefined;

/** Without it, Excel opens a file in the system's legacy encoding. Many programs take it for part of the header. */
export const BYTE_ORDER_MARK = "\uFEFF";

const STARTS_LIKE_A_FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function csvCell(cell: CsvCell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = STARTS_LIKE_A_FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: readonly (readonly CsvCell[])[]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}

export type Column<Row> = readonly [name: string, cellOf: (row: Row) => CsvCell];

type CellField<Row> = { [Field in keyof Row]-?: Row[Field] extends CsvCell ? Field : never }[keyof Row] & string;

/** A column for each of these fields, under its own name. */
export function fieldColumns<Row>(...fields: readonly CellField<Row>[]): Column<Row>[] {
  return fields.map((field) => [field, (row) => row[field] as CsvCell]);
}

export const headerOf = <Row>(columns: readonly Column<Row>[]): string[] => columns.map(([name]) => name);

export function cellsOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): CsvCell[][] {
  return rows.map((row) => columns.map(([, cellOf]) => cellOf(row)));
}

/** The header, and then the rows. */
export function tableOf<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): CsvCell[][] {
  return [headerOf(columns), ...cellsOf(columns, rows)];
}
