// The rows that a part of a document gives, kept by column. Tables are joined from the innermost part outwards.
import type { Cell } from "../grid.ts";
import type { LeftOut } from "../left-out.ts";
import { LIMITS } from "../limits.ts";
import { cellOf, countNumbers, isDateValue } from "./values.ts";

/** A list of scalars. It may be a column, or label the items of a list or matrix near it. */
export interface List {
  readonly name: string;
  readonly items: readonly unknown[];
}

export type Field = readonly [name: string, cell: Cell];

export interface Table {
  rowCount: number;
  /** A column may end before the table does. */
  columns: Map<string, Cell[]>;
  /** The lists whose items it holds. */
  readonly lists: Set<List>;
  readonly leftOut: LeftOut[];
}

const MOST_LISTED = 100;

/** Thrown before the memory is spent. A few values can stand for many cells, since each row repeats its parents'. */
export class TooManyCells extends Error {}

export function checkCells(rowCount: number, width: number): void {
  if (rowCount * width > LIMITS.parsedCells || width > LIMITS.columns) throw new TooManyCells();
}

export const emptyTable = (rowCount = 0): Table => ({ rowCount, columns: new Map(), lists: new Set(), leftOut: [] });

/** A repeated heading is kept apart by spaces at its end, which no reader of the grid sees. */
export function addColumn(table: Table, heading: string, cells: Cell[]): void {
  let unique = heading;
  while (table.columns.has(unique)) unique += " ";
  table.columns.set(unique, cells);
}

export const isDateList = ({ items }: List): boolean => isDateValue(items.find((item) => item !== null));

export function addList(table: Table, list: List, heading = list.name): void {
  addColumn(table, heading, list.items.map(cellOf));
  table.lists.add(list);
}

/** Puts before its columns what holds for all its rows. */
export function addFields(table: Table, fields: readonly Field[]): void {
  if (fields.length === 0) return;
  checkCells(table.rowCount, table.columns.size + fields.length);
  const inner = table.columns;
  table.columns = new Map();
  for (const [name, cell] of fields) {
    let heading = name;
    while (inner.has(heading)) heading = `parent ${heading}`;
    addColumn(table, heading, new Array<Cell>(table.rowCount).fill(cell));
  }
  for (const [heading, cells] of inner) addColumn(table, heading, cells);
}

export function rowOf(fields: readonly Field[]): Table {
  checkCells(1, fields.length);
  const table = emptyTable(1);
  for (const [name, cell] of fields) addColumn(table, name, [cell]);
  return table;
}

/** The same part of many records is listed once. */
function addLeftOut({ leftOut }: Table, part: LeftOut): void {
  const name =
    leftOut.length < MOST_LISTED || leftOut.some(({ name }) => name === part.name) ? part.name : "other fields";
  const index = leftOut.findIndex((earlier) => earlier.name === name);
  const numbers = (leftOut[index]?.numbers ?? 0) + (part.numbers ?? 0);
  leftOut[index < 0 ? leftOut.length : index] = { ...part, name, numbers };
}

export function leaveOut(table: Table, path: string, value: unknown, reason: string): void {
  const numbers = countNumbers(value);
  if (numbers > 0) addLeftOut(table, { kind: "field", name: path, reason, numbers });
}

/** Adds the rows of `more` under those of `table`. Of the lists that it holds, only `outerLists` still matter. */
export function append(table: Table, more: Table, outerLists: readonly List[]): void {
  for (const heading of more.columns.keys()) {
    if (!table.columns.has(heading)) table.columns.set(heading, []);
  }
  checkCells(table.rowCount + more.rowCount, table.columns.size);

  for (const [heading, cells] of more.columns) {
    const column = table.columns.get(heading)!;
    while (column.length < table.rowCount) column.push(null);
    for (const cell of cells) column.push(cell);
  }
  table.rowCount += more.rowCount;
  for (const list of outerLists) {
    if (more.lists.has(list)) table.lists.add(list);
  }
  for (const part of more.leftOut) addLeftOut(table, part);
}

/** The headings of the columns that start with a date. */
export function dateHeadings({ columns }: Table): string[] {
  return [...columns].filter(([, cells]) => isDateValue(cells[0])).map(([heading]) => heading);
}
