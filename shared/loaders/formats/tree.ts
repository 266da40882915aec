// A parsed JSON or XML document to a grid. Both are trees, and the table is the largest list or map in the tree.

import { leastBy } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { parseDateCell } from "../cells/date-cells.ts";
import { type Cell, checkSize, type Grid, gridOfRows } from "./grid.ts";
import { LIMITS } from "./limits.ts";
import { sdmxRecords } from "./sdmx-json.ts";

type Tree = Readonly<Record<string, unknown>>;
type Field = readonly [name: string, cell: Cell];
/** What becomes one row. */
type Fields = readonly Field[];

/** A list, or a map whose keys are dates. */
interface Collection {
  readonly name: string;
  readonly items: unknown;
}

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null && !Array.isArray(value);
const isScalar = (value: unknown) => typeof value !== "object" || value === null;
const isFilledList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;
const isScalarList = (value: unknown): value is unknown[] => isFilledList(value) && value.every(isScalar);
const isMatrix = (value: unknown): value is unknown[][] => isFilledList(value) && value.every(Array.isArray);

function isKeyedByDate(value: unknown): boolean {
  return isTree(value) && parseDateCell(Object.keys(value)[0]) !== undefined;
}

/** SDMX writes a series' key as a list of ids and values. */
function isSeriesKey(value: unknown): value is Tree[] {
  return isFilledList(value) && value.every((item) => isTree(item) && Object.keys(item).join() === "id,value");
}

function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  return typeof value === "object" ? null : String(value);
}

function countScalars(value: unknown): number {
  if (isScalar(value)) return 1;
  return Object.values(value as Tree).reduce((sum: number, item) => sum + countScalars(item), 0);
}

/** A tree's own fields and the collections inside it, each named by its dotted path. */
function flatten(root: Tree): { fields: Field[]; collections: Collection[] } {
  const fields: Field[] = [];
  const collections: Collection[] = [];

  function visit(tree: Tree, prefix: string): void {
    for (const [key, value] of Object.entries(tree)) {
      // The XML parser puts the text of an element that has attributes under "#text".
      const name = key === "#text" ? prefix.slice(0, -1) : prefix + key;
      if (isScalar(value)) {
        fields.push([name, cellOf(value)]);
      } else if (isTree(value) && !isKeyedByDate(value)) {
        visit(value, `${name}.`);
      } else if (isSeriesKey(value)) {
        for (const item of value) fields.push([String(item.id), cellOf(item.value)]);
      } else {
        collections.push({ name, items: value });
      }
    }
  }

  visit(root, "");
  return { fields, collections };
}

/** A list of scalars has no names of its own. It is taken as a date, a value and further columns. */
function positionalFields(values: readonly unknown[]): Field[] {
  const names = ["date", "value"];
  return values.map((value, i) => [names[i] ?? `column ${i}`, cellOf(value)]);
}

/** Several lists of one length are columns, as in `{ tenors: [1, 2], rates: [4.1, 4.2] }`. A lone list is left out. */
function collectColumns(collections: readonly Collection[], length: number, own: Fields, records: Fields[]): void {
  const columns = collections.flatMap(({ name, items }) =>
    isScalarList(items) && items.length === length ? [{ name, items }] : [],
  );
  if (columns.length === 1) {
    records.push(own);
    return;
  }
  for (let i = 0; i < length; i++) {
    const fields = columns.map(({ name, items }): Field => [name, cellOf(items[i])]);
    records.push([...own, ...fields]);
  }
}

function collectFromTree(tree: Tree, inherited: Fields, records: Fields[]): void {
  const { fields, collections } = flatten(tree);
  const own = [...inherited, ...fields];
  if (collections.length === 0) {
    records.push(own);
    return;
  }

  const largest = leastBy(collections, ({ items }) => -countScalars(items)).items;
  if (isScalarList(largest)) {
    collectColumns(collections, largest.length, own, records);
    return;
  }

  for (const { name, items } of collections) {
    // A name with a digit, such as "10Y", is taken as one of several series that lie side by side.
    const isSeries = /\d/.test(name) && Array.isArray(items) === Array.isArray(largest);
    if (isSeries) collectRecords(items, [...own, ["series", name]], records);
    else if (items === largest) collectRecords(items, own, records);
  }
}

/** Adds a record for each innermost item, with the fields of everything that contains it. */
function collectRecords(value: unknown, inherited: Fields, records: Fields[]): void {
  if (isScalarList(value)) {
    records.push([...inherited, ...positionalFields(value)]);
  } else if (Array.isArray(value)) {
    for (const item of value) collectRecords(item, inherited, records);
  } else if (!isTree(value)) {
    records.push([...inherited, ["value", cellOf(value)]]);
  } else if (isKeyedByDate(value)) {
    for (const [date, item] of Object.entries(value)) collectRecords(item, [...inherited, ["date", date]], records);
  } else {
    collectFromTree(value, inherited, records);
  }
}

/** A heading row of every field's name, and a row per record. */
function recordRows(name: string, document: unknown): Cell[][] {
  const records: Fields[] = [];
  collectRecords(document, [], records);

  const columns = new Map<string, number>();
  for (const record of records) {
    for (const [field] of record) {
      if (!columns.has(field)) columns.set(field, columns.size);
    }
  }
  checkSize(name, { rows: records.length, columns: columns.size, cells: records.length * columns.size });

  const rows = records.map((record) => {
    const row = new Array<Cell>(columns.size).fill(null);
    for (const [field, cell] of record) row[columns.get(field)!] = cell;
    return row;
  });
  return [[...columns.keys()], ...rows];
}

/** The list that labels a matrix's rows: the dates, or another list if the dates label its columns. */
function rowLabelsAmong(lists: readonly unknown[][], rowCount: number): unknown[] | undefined {
  const dates = lists.find((list) => parseDateCell(cellOf(list[0])));
  if (!dates || dates.length === rowCount) return dates;
  return lists.find((list) => list.length === rowCount);
}

/** The rows of a document that is a matrix, or holds one with its labels beside it, as pandas writes. */
function matrixRows(document: unknown): Cell[][] | undefined {
  if (isMatrix(document)) return document.map((row) => row.map(cellOf));
  if (!isTree(document)) return undefined;

  const collections = flatten(document).collections.map(({ items }) => items);
  const matrix = collections.find(isMatrix);
  if (!matrix) return undefined;

  const lists = collections.filter(isScalarList);
  const rowLabels = rowLabelsAmong(lists, matrix.length);
  const columnLabels = lists.find((list) => list !== rowLabels && list.length === firstOf(matrix).length);
  if (!columnLabels) return undefined;

  const rows = [columnLabels, ...matrix].map((row) => row.map(cellOf));
  if (!rowLabels) return rows;
  const firstColumn = ["date", ...rowLabels.map(cellOf)];
  return rows.map((row, i) => [firstColumn[i], ...row]);
}

export function treeGrid(name: string, document: unknown): Grid {
  const tree = sdmxRecords(document) ?? document;
  const rows = matrixRows(tree) ?? recordRows(name, tree);
  return gridOfRows(rows, { name, place: (row, column) => `record ${row}, field ${column + 1}` });
}

/**
 * Refuses text that is nested deeply enough to overflow the stack. The first group of `brackets` captures what opens
 * a level, and the second what closes one.
 */
export function checkNesting(name: string, text: string, brackets: RegExp): void {
  let depth = 0;
  for (const [, opens, closes] of text.matchAll(brackets)) {
    if (opens) depth++;
    if (closes) depth--;
    if (depth > LIMITS.nesting) {
      throw new InputError(`${name}: it is nested more than ${LIMITS.nesting} levels deep. Export a flat table.`);
    }
  }
}
