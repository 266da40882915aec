// A grid's dated rows, with the headings above them.
import type { IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import { dateColumnOf, HEADER_DEPTH, type OrderHints, readDates } from "../cells/date-column.ts";
import { labelIn } from "../cells/labels.ts";
import { isNumber, numberIn } from "../cells/numbers.ts";
import type { DateOrder } from "../choices.ts";
import { type Cell, faultAt, type Grid, sampleOf, shown, textOf, widthOf } from "../formats/grid.ts";

export interface DatedRow {
  readonly date: IsoDate;
  readonly cells: readonly Cell[];
  /** In the grid. */
  readonly index: number;
}

export interface DatedTable {
  readonly grid: Grid;
  readonly dateColumn: number;
  readonly headings: readonly (readonly Cell[])[];
  readonly rows: readonly DatedRow[];
  /** Every column but the dates'. */
  readonly columns: readonly number[];
  readonly order: DateOrder | undefined;
  readonly notes: readonly string[];
}

/** The grid holds no curve at all, as a workbook's page of notes does. */
export class NoTable extends InputError {}

/** The heading nearest to a column's cells. */
export const headingOf = ({ headings }: DatedTable, column: number): string =>
  textOf(headings.findLast((row) => textOf(row[column]))?.[column]);

/** Most of what it holds is numbers. */
export function isNumeric({ rows }: DatedTable, column: number): boolean {
  const numbersIn = (some: readonly DatedRow[]) =>
    some.map(({ cells }) => numberIn(cells[column])).filter((value) => value !== null);
  const sampled = numbersIn(sampleOf(rows, 50));
  const values = sampled.length > 2 ? sampled : numbersIn(rows);
  return values.length > 0 && values.filter(Number.isNaN).length <= values.length / 2;
}

/** Joins columns headed year, month and day into one date. */
function withJoinedDates(grid: Grid): Grid {
  const patterns = [
    /^(year|jahr|ann[eé]e|a[nñ]o|年)$/i,
    /^(month|monat|mois|m[eê]s|月)$/i,
    /^(day|tag|jour|d[ií]a|日)$/i,
  ];
  const at = (row: readonly Cell[]) => patterns.map((pattern) => row.findIndex((cell) => pattern.test(textOf(cell))));
  const header = grid.rows.slice(0, HEADER_DEPTH).find((row) => !at(row).slice(0, 2).includes(-1));
  if (!header || header.some((cell) => /date/i.test(textOf(cell)))) return grid;
  const parts = at(header).filter((column) => column >= 0);
  const joined = (row: readonly Cell[]) =>
    row === header ? "date" : parts.map((column) => textOf(row[column])).join("-");
  return {
    ...grid,
    rows: grid.rows.map((row) =>
      row.map((cell, i) => (i === parts[0] ? joined(row) : parts.includes(i) ? null : cell)),
    ),
  };
}

/** R writes no heading above the dates, and spaces cannot show an empty one. */
function aligned(heading: readonly Cell[], row: readonly Cell[], grid: Grid): readonly Cell[] {
  const cells = grid.isSpaced && heading[0] === "#" ? heading.slice(1) : heading;
  const isShort = cells.length === row.length - 1 && textOf(row.at(-1)) !== "";
  const followsRowNumbers = /^date$/i.test(textOf(cells[0])) && /^\d{1,4}$/.test(textOf(row[0]));
  return isShort && (labelIn(cells[0]) || followsRowNumbers) ? ["", ...cells] : cells;
}

const SUMMARY =
  /^(#|avg|average|mean|median|min|max|total|sum|std|high|low|count|change|source|note|mittel|moyenne|m[eé]dia)/i;

/** More than one where files were pasted one below the other, each with its own headings. */
export function datedTables(original: Grid, hints: OrderHints): DatedTable[] {
  const grid = withJoinedDates(original);
  const dateColumn = dateColumnOf(grid);
  if (dateColumn === undefined) {
    throw new NoTable(`${grid.name}: no dates were found. The table needs a column of dates, such as 2024-01-31.`);
  }
  const { dates, order, notes } = readDates(grid, dateColumn, hints);
  const others = (cells: readonly Cell[]) => cells.filter((_, column) => column !== dateColumn);

  const sections: { headings: (readonly Cell[])[]; rows: DatedRow[] }[] = [{ headings: [], rows: [] }];
  for (const [index, cells] of grid.rows.entries()) {
    const date = dates[index];
    const section = sections.at(-1)!;
    const hasBegun = section.rows.length > 0;
    // A date alone above the headings is a title.
    if (date && (hasBegun || dates[index + 1] || others(cells).some(isNumber))) {
      section.rows.push({ date, cells, index });
    }
    if (date || cells.every((cell) => textOf(cell) === "")) continue;
    const first = textOf(cells[dateColumn]);
    const hasNumbers = others(cells).some((cell) => isNumber(cell) && (hasBegun || /\d[.,]\d/.test(String(cell))));
    const isHeading =
      others(cells).some((cell) => !isNumber(cell) && "tenor" in (labelIn(cell) ?? {})) &&
      dates[index + 1] !== undefined;
    const isRepeat = hasBegun && section.headings.some((heading) => String(heading) === String(cells));
    const isRecord =
      hasNumbers &&
      !isHeading &&
      !isRepeat &&
      (hasBegun ? !SUMMARY.test(first) && cells.length > section.rows[0]!.cells.length / 2 : /^\d.*\d$/.test(first));
    if (isRecord) {
      throw faultAt(
        grid,
        index,
        dateColumn,
        `${first ? `${shown(first)} is not a date` : "the date is missing"}. Correct or remove the row.`,
      );
    }
    if (!hasBegun) section.headings.push(cells);
    else if (isHeading && !isRepeat) sections.push({ headings: [cells], rows: [] });
  }

  const tables = sections.filter(({ rows }) => rows.length > 0);
  if (tables.length === 0) throw new NoTable(`${grid.name}: no dated row holds a number.`);
  return tables.map(({ headings, rows }) => {
    const columns = Array.from({ length: widthOf(rows.map(({ cells }) => cells)) }, (_, column) => column).filter(
      (column) => column !== dateColumn,
    );
    const nearest = headings.slice(-HEADER_DEPTH).map((heading) => aligned(heading, rows[0]!.cells, grid));
    return { grid, dateColumn, headings: nearest, rows, columns, order, notes };
  });
}
