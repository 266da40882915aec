// Tables of lists that have no names inside them: parallel lists, and matrices. Lists around them give the labels.
import { firstOf } from "../../../util/collections.ts";
import { isNumber } from "../../cells/numbers.ts";
import {
  addColumn,
  addFields,
  addList,
  append,
  checkCells,
  emptyTable,
  isDateList,
  type List,
  type Table,
} from "./table.ts";
import { cellOf, isDateValue, isTenorText } from "./values.ts";

/** What lies around a part of a document. */
export interface Scope {
  readonly path: string;
  /** The lists of the objects that contain it, the nearest first. */
  readonly lists: readonly List[];
  /** It lies in a record that has a date, so a list in it more likely runs over tenors. */
  readonly isDated: boolean;
}

type Matrix = readonly (readonly unknown[])[];

export const COLUMN_NAMES = /(^|\.)(col(umn)?s?|col(umn)?_?names|fields|head(er|ing)s?)$/i;

const ofLength = (lists: readonly List[], length: number) => lists.filter(({ items }) => items.length === length);
const headingOf = (labels: List) => (isDateList(labels) ? "date" : labels.name);

/** A list of dates and one of tenors may be equally long, and only one of them can label these columns. */
function labelsFor(columns: readonly List[], scope: Scope): List[] {
  const around = ofLength(scope.lists, firstOf(columns).items.length);
  const dates = around.filter(isDateList).slice(0, 1);
  const others = around.filter((list) => !isDateList(list));
  if (columns.some(isDateList)) return [];
  if (columns.some(({ name }) => isTenorText(name))) return dates;
  if (columns.some(({ items }) => isTenorText(items[0]))) return [];
  if (scope.isDated) return others.length > 0 ? others : dates;
  return dates.length > 0 ? dates : others;
}

/** Lists of one length are columns, as in `{ tenors: [1, 2], rates: [4.1, 4.2] }`. One list alone is no table. */
export function parallelTable(columns: readonly List[], scope: Scope): Table | undefined {
  const labels = labelsFor(columns, scope);
  if (labels.length + columns.length < 2) return undefined;
  const table = emptyTable(firstOf(columns).items.length);
  for (const list of labels) addList(table, list, headingOf(list));
  for (const list of columns) addList(table, list);
  return table;
}

/** For rows such as `["2025-03-14", 4.1]`, whose cells have no names. */
function headingsByContent(row: readonly unknown[]): string[] {
  const headings = row.map((value, i) => {
    if (isDateValue(value)) return "date";
    return isTenorText(value) ? "tenor" : `column ${i + 1}`;
  });
  const unnamed = headings.filter((heading) => heading.startsWith("column"));
  return unnamed.length === 1 ? headings.map((heading) => (heading === unnamed[0] ? "value" : heading)) : headings;
}

function startsWithHeading([first = [], second = []]: Matrix): boolean {
  if (first.some(isDateValue)) return false;
  if (isDateValue(second[0])) return first[0] !== undefined;
  const isWords = first.every((value) => typeof value === "string" && !isNumber(value));
  return isWords && !isTenorText(first[0]) && second.length > 0;
}

function tableOfRows(headings: readonly unknown[], rows: Matrix, rowLabels: readonly List[] = []): Table {
  const table = emptyTable(rows.length);
  for (const list of rowLabels) addList(table, list, headingOf(list));
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  checkCells(rows.length, width);
  for (let column = 0; column < width; column++) {
    const cells = rows.map((row) => cellOf(row[column]));
    addColumn(table, String(headings[column] ?? `column ${column + 1}`), cells);
  }
  return table;
}

/** Where a square matrix leaves it open, the dates label its rows. */
function columnLabelsOf(matrix: Matrix, lists: readonly List[]): List | undefined {
  const first = firstOf(matrix);
  const fitting = ofLength(lists, first.length);
  const named = fitting.find(({ name }) => COLUMN_NAMES.test(name));
  if (named) return named;

  // Rows that start with their date may have labels for the other cells only, and pairs need none.
  if (isDateValue(first[0])) {
    const whole = fitting.find(({ items }) => /date|time|day|period/i.test(String(items[0])));
    return whole ?? ofLength(lists, first.length - 1).find((list) => !isDateList(list));
  }
  if (isTenorText(first[0])) return undefined;
  const undated = fitting.find((list) => !isDateList(list));
  return undated ?? (matrix.length === first.length ? undefined : fitting[0]);
}

/** A row for each number of a matrix whose columns are dates. */
function unpivoted(dates: List, matrix: Matrix, rowLabels: readonly List[]): Table {
  const table = emptyTable();
  for (const [column, date] of dates.items.entries()) {
    const values = matrix.map((row) => [row[column]]);
    const day = tableOfRows(["value"], values, rowLabels);
    addFields(day, [["date", cellOf(date)]]);
    append(table, day, rowLabels);
  }
  return table;
}

export function matrixTable(matrix: Matrix, scope: Scope): Table {
  const first = firstOf(matrix);
  const columnLabels = columnLabelsOf(matrix, scope.lists);
  if (!columnLabels && startsWithHeading(matrix)) return tableOfRows(first, matrix.slice(1));

  const others = scope.lists.filter((list) => list !== columnLabels);
  const rowLabels = first.some(isDateValue) ? [] : ofLength(others, matrix.length);
  if (!columnLabels) return tableOfRows(headingsByContent(first), matrix, rowLabels);

  const { items } = columnLabels;
  const headings = items.length < first.length ? ["date", ...items] : items;
  const hasDateColumns = isDateList(columnLabels) && matrix.every((row) => row.length <= items.length);
  const table = hasDateColumns ? unpivoted(columnLabels, matrix, rowLabels) : tableOfRows(headings, matrix, rowLabels);
  table.lists.add(columnLabels);
  return table;
}

/** A list of scalars that is not a field of an object, such as a day's rates under its date. */
export function scalarListTable(items: readonly unknown[], scope: Scope): Table {
  const labelled = isDateValue(items[0]) ? undefined : parallelTable([{ name: "value", items }], scope);
  return labelled ?? tableOfRows(headingsByContent(items), [items]);
}
