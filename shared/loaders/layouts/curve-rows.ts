// Splits rows that share a date and a tenor: into curves by their names, and then by their vintages.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf } from "../../util/collections.ts";
import { isDate } from "../cells/date-cells.ts";
import { readDates } from "../cells/date-column.ts";
import { isNumber, parseNumber } from "../cells/numbers.ts";
import { parseInstant } from "../cells/time-stamps.ts";
import { sampleOf, textOf } from "../formats/grid.ts";
import { describeKind, kindOf, notRatesIn } from "../meaning/kinds.ts";
import {
  cellsIn,
  checkSeriesCount,
  columnsHeaded,
  distinctCells,
  hasRepeatedDates,
  headingOf,
  isIndexColumn,
  isNumericColumn,
  rowsByText,
  type Table,
} from "../tables/table.ts";

/** Headings of columns that annotate a row, and so never name a curve. */
const ANNOTATION = /status|flag|conf|comment|note|updat|realtime/i;
/** Headings under which numbers are names. */
const NUMBERED_NAME = /\b(id|code|curve|type|class|rating|country|scenario)\b/i;
const MARKET_HEADING =
  /^(geo|country|ref.?area|reference area|location|region|currency|ccy|issuer|pa[ií]s|pays|land)\b/i;
const VINTAGE_WORDS =
  /realtime start|vintage|revis|version|updat|publi|release|modif|as ?of|timestamp|valid from|retriev|download/i;
const MOST_NAME_COLUMNS = 50;
const MOST_NAMES = 300;

export interface CurveRows {
  /** Empty if the table has one curve. */
  readonly name: string;
  /** The index of the group that the rows came from. */
  readonly group: number;
  readonly rows: readonly number[];
}

/** Whether two rows of one date differ in this column. */
function tellsApart({ grid, dateOf }: Table, rows: readonly number[], column: number): boolean {
  const firstTexts = new Map<IsoDate, string>();
  return rows.some((row) => {
    const text = textOf(grid.cell(row, column));
    const first = firstTexts.get(dateOf(row));
    if (first === undefined) firstTexts.set(dateOf(row), text);
    return first !== undefined && first !== text;
  });
}

/** Whether the column names series of several kinds, such as two countries, which need not share any day or tenor. */
function namesSeveralKinds(table: Table, column: number): boolean {
  const names = distinctCells(table, column, MOST_NAMES).map((cell) => textOf(cell).replaceAll("_", " "));
  if (names.length < 2) return false;
  if (MARKET_HEADING.test(headingOf(table, column))) return names.filter(Boolean).length > 1;
  return new Set(names.map((name) => notRatesIn(name) ?? describeKind(kindOf(name)))).size > 1;
}

/** The column that says when each quote was published: by a date, a time or a revision's number. */
export function findVintageColumn(table: Table, usedColumns: readonly number[]): number | undefined {
  const isOrdered = (column: number) =>
    cellsIn(table, sampleOf(table.rows, 20), column).every((cell) => isDate(cell) || isNumber(cell));
  const headed = columnsHeaded(table, VINTAGE_WORDS).filter((column) => !usedColumns.includes(column));
  return table.roles.vintage ?? headed.find((column) => isOrdered(column) && !isIndexColumn(table, column));
}

function nameColumnCandidates(table: Table, usedColumns: readonly number[]): number[] {
  const numbered = columnsHeaded(table, NUMBERED_NAME);
  const couldName = (column: number) =>
    !usedColumns.includes(column) &&
    !ANNOTATION.test(headingOf(table, column)) &&
    (numbered.includes(column) || !isNumericColumn(table, column));
  return table.columns.filter(couldName).slice(0, MOST_NAME_COLUMNS);
}

/**
 * Each group has the rows of one tenor. They are split by the text columns that it takes to tell rows of one date
 * apart, whose texts make the curve's name.
 */
export function splitIntoCurves(
  table: Table,
  groups: readonly (readonly number[])[],
  usedColumns: readonly number[],
): { curves: CurveRows[]; nameColumns: number[] } {
  let curves: CurveRows[] = groups.map((rows, group) => ({ name: "", group, rows }));
  const nameColumns: number[] = [];
  let clashing = curves.filter(({ rows }) => hasRepeatedDates(table, rows));

  function splitBy(column: number): void {
    nameColumns.push(column);
    let count = 0;
    curves = curves.flatMap(({ name, group, rows }) => {
      const byText = rowsByText(table, rows, (row) => textOf(table.grid.cell(row, column)).normalize("NFKC"));
      count += byText.size;
      checkSeriesCount(table.grid, count);
      return Array.from(byText, ([text, part]) => ({ name: `${name} ${text}`.trim(), group, rows: part }));
    });
    clashing = clashing.length > 0 ? curves.filter(({ rows }) => hasRepeatedDates(table, rows)) : [];
  }

  table.roles.curves.forEach(splitBy);
  const candidates = nameColumnCandidates(table, [...usedColumns, ...nameColumns]);
  for (const column of candidates) {
    if (clashing.some(({ rows }) => tellsApart(table, rows, column))) splitBy(column);
  }
  for (const column of candidates) {
    if (!nameColumns.includes(column) && namesSeveralKinds(table, column)) splitBy(column);
  }
  return { curves: curves.sort((a, b) => firstOf(a.rows) - firstOf(b.rows)), nameColumns };
}

const TIME_OF_DAY = /(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?/i;

function secondsOfDay(text: string): number {
  const [, hours = 0, minutes = 0, seconds = 0, half] = TIME_OF_DAY.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + Number(seconds);
}

/** A number for each row that is larger for a later vintage. */
function vintageRanks(table: Table, column: number): (row: number) => number {
  const { grid, dateOrder } = table;
  const isDateColumn = column === table.dateColumn;
  const dates =
    isDateColumn || isNumericColumn(table, column) ? [] : readDates(grid, column, { usual: dateOrder }).dates;
  return (row) => {
    const cell = grid.cell(row, column);
    const date = dates[row];
    const instant = parseInstant(cell) ?? (isNumber(cell) ? parseNumber(cell) : null);
    return instant ?? (date ? Date.parse(date) : 0) + 1000 * secondsOfDay(textOf(cell));
  };
}

/**
 * Keeps each date's latest vintage, or else its latest time of day. Rows that tie are all kept, and are refused later
 * if their quotes differ.
 */
export function withLatestVintages(
  table: Table,
  curves: readonly CurveRows[],
  vintageColumn: number | undefined,
): { latest: CurveRows[]; superseded: number[] } {
  const column = vintageColumn ?? table.dateColumn;
  const superseded: number[] = [];
  let ranks: ((row: number) => number) | undefined;

  const latest = curves.map((curve) => {
    if (column === undefined || !hasRepeatedDates(table, curve.rows)) return curve;
    ranks ??= vintageRanks(table, column);
    const rankOf = ranks;
    const highest = new Map<IsoDate, number>();
    for (const row of curve.rows) {
      const date = table.dateOf(row);
      highest.set(date, Math.max(rankOf(row), highest.get(date) ?? Number.NEGATIVE_INFINITY));
    }
    const rows: number[] = [];
    for (const row of curve.rows) {
      const list = rankOf(row) === highest.get(table.dateOf(row)) ? rows : superseded;
      list.push(row);
    }
    return { ...curve, rows };
  });
  return { latest, superseded };
}
