// A document's rows: one for each innermost item, with the fields and the keys of everything that contains it.
import { leastBy } from "../../../math/statistics.ts";
import { groupBy } from "../../../util/collections.ts";
import { parseNumber } from "../../cells/numbers.ts";
import { type Cell, textOf } from "../grid.ts";
import { matrixTable, parallelTable, type Scope, scalarListTable } from "./lists.ts";
import { type Collection, membersOf } from "./members.ts";
import {
  addFields,
  append,
  dateHeadings,
  emptyTable,
  isDateList,
  type List,
  leaveOut,
  rowOf,
  type Table,
} from "./table.ts";
import {
  cellOf,
  holdsAmounts,
  isDateValue,
  isMatrix,
  isScalarList,
  isTenorText,
  isTree,
  sumOver,
  type Tree,
} from "./values.ts";

/** One of the tables in an object. */
interface Part {
  /** Empty for the object's own lists or dates. */
  readonly name: string;
  readonly path: string;
  /** What the document has there. */
  readonly value: unknown;
  readonly table: Table;
}

const OTHER_SHAPE = "it has another shape than the table that is read";
const LONE_LIST = "no list of dates or tenors is as long as it is";
/** Rates have decimals, and the counts and codes in a document's notes have none. */
const WEIGHT_OF_FRACTION = 10;
const MOST_COMPARED = 1000;

const pathTo = (path: string, name: string) => [path, name].filter(Boolean).join(".");

function weightOf(cell: Cell): number {
  if ((parseNumber(cell) ?? 0) % 1) return WEIGHT_OF_FRACTION;
  return Number(/\d/.test(textOf(cell)));
}

function datedTable(tree: Tree, dateKeys: readonly string[], scope: Scope): Table {
  const table = emptyTable();
  const inner = { ...scope, path: pathTo(scope.path, "*"), isDated: true };
  for (const date of dateKeys) {
    const day = tableOf(tree[date], inner);
    addFields(day, [["date", date]]);
    append(table, day, scope.lists);
  }
  return table;
}

function listTable(items: readonly unknown[], scope: Scope): Table {
  const dates = scope.lists.find((list) => list.items.length === items.length && isDateList(list));
  const table = emptyTable();
  const inner = { ...scope, path: `${scope.path}[]` };
  for (const [i, item] of items.entries()) {
    const rows = tableOf(item, inner);
    // An item that names its tenor is a series, however many dates there are.
    const isSeries = isTree(item) && Object.values(item).some(isTenorText);
    if (dates && !isSeries && dateHeadings(rows).length === 0) {
      addFields(rows, [["date", cellOf(dates.items[i])]]);
      rows.lists.add(dates);
    }
    append(table, rows, scope.lists);
  }
  return table;
}

function collectionPart({ name, value, dateKeys }: Collection, scope: Scope): Part {
  const path = pathTo(scope.path, name);
  const inner = { ...scope, path };
  if (!dateKeys) return { name, path, value, table: tableOf(value, inner) };
  const tree = value as Tree;
  const days = dateKeys.map((key) => tree[key]);
  return { name, path: pathTo(path, "*"), value: days, table: datedTable(tree, dateKeys, inner) };
}

/** Very many are the items of one collection, and are joined as they come, so that their tables are not all held. */
function collectionParts(collections: readonly Collection[], scope: Scope): Part[] {
  if (collections.length <= MOST_COMPARED) return collections.map((collection) => collectionPart(collection, scope));
  const table = emptyTable();
  const heading = keyHeading(collections, scope.path);
  for (const collection of collections) {
    const item = collectionPart(collection, scope).table;
    addFields(item, [[heading, collection.name]]);
    append(table, item, scope.lists);
  }
  return [{ name: "", path: pathTo(scope.path, "*"), value: collections.map(({ value }) => value), table }];
}

function listParts(lists: Iterable<List>, scope: Scope): Part[] {
  const byLength = groupBy(lists, ({ items }) => items.length);
  return [...byLength.values()].flatMap((columns) => {
    const table = parallelTable(columns, scope);
    const names = columns.map(({ name }) => pathTo(scope.path, name));
    return table ? [{ name: "", path: names.join(", "), value: columns.map(({ items }) => items), table }] : [];
  });
}

/** They keep their dates under one heading, or share half of their headings, or both have tenors for headings. */
function areAlike(table: Table, other: Table): boolean {
  if (dateHeadings(table).some((heading) => other.columns.has(heading))) return true;
  const headings = [...table.columns.keys()];
  const otherHeadings = [...other.columns.keys()];
  const shared = headings.filter((heading) => other.columns.has(heading));
  if (2 * shared.length >= Math.max(headings.length, otherHeadings.length)) return true;
  const areUndated = dateHeadings(table).length + dateHeadings(other).length === 0;
  return areUndated && headings.some(isTenorText) && otherHeadings.some(isTenorText);
}

/** What the keys of like parts are called. Bare numbers are tenors only where the document says so. */
function keyHeading(parts: readonly { name: string }[], path: string): string {
  if (!parts.every(({ name }) => /^[\d.]+$/.test(name))) return "series";
  const parent = path.slice(path.lastIndexOf(".") + 1);
  return /tenor|matur|term|years|months|days/i.test(parent) ? parent : "index";
}

/** The largest part and those that are like it, told apart by their keys. The others are left out. */
function joined(parts: readonly Part[], scope: Scope): Table {
  const largest = parts.length === 1 ? parts[0]! : leastBy(parts, ({ value }) => -sumOver(value, weightOf));
  const isKept = (part: Part) => part === largest || (holdsAmounts(part.value) && areAlike(largest.table, part.table));
  const kept = new Set(parts.filter(isKept));

  // A lone key with a digit, such as "10Y" or a series' code, may be all that names the tenor.
  const needsKeys = kept.size > 1 || /\d/.test(largest.name);
  const table = needsKeys ? emptyTable() : largest.table;
  const heading = keyHeading([...kept], scope.path);
  for (const part of parts) {
    if (!kept.has(part)) {
      leaveOut(table, part.path, part.value, OTHER_SHAPE);
    } else if (needsKeys) {
      addFields(part.table, [[heading, part.name]]);
      append(table, part.table, scope.lists);
    }
  }
  return table;
}

function objectTable(tree: Tree, outer: Scope): Table {
  const { fields, lists, collections } = membersOf(tree);
  if (lists.length + collections.length === 0) return rowOf(fields);
  const isRecord = outer.path.endsWith("]") || outer.lists.length > 0;
  const isDated = outer.isDated || (isRecord && fields.some(([, cell]) => isDateValue(cell)));
  const scope = { path: outer.path, lists: [...lists, ...outer.lists], isDated };

  const nested = collectionParts(collections, scope);
  const unused = new Set(lists.filter((list) => !nested.some(({ table }) => table.lists.has(list))));
  const own = listParts(unused, { ...scope, lists: scope.lists.filter((list) => !unused.has(list)) });
  // A record's own numbers are not repeated for each of its tags or footnotes.
  const hasOwnAmounts = isRecord && fields.some(([, cell]) => holdsAmounts(cell));
  const parts = [...nested, ...own].filter(({ value }) => !hasOwnAmounts || holdsAmounts(value));

  const table = parts.length > 0 ? joined(parts, scope) : emptyTable(1);
  for (const list of lists) {
    const isInPart = unused.has(list) && own.some((part) => part.table.lists.has(list));
    if (!isInPart && !table.lists.has(list)) leaveOut(table, pathTo(scope.path, list.name), list.items, LONE_LIST);
  }
  if (fields.length > 0) table.rowCount = Math.max(table.rowCount, 1);
  addFields(table, fields);
  return table;
}

export function tableOf(value: unknown, scope: Scope): Table {
  if (isTree(value)) return objectTable(value, scope);
  if (isScalarList(value)) return scalarListTable(value, scope);
  if (isMatrix(value)) return matrixTable(value, scope);
  if (Array.isArray(value)) {
    // Some servers send a page's description and then its records.
    const isPage = value.length === 2 && isTree(value[0]) && Array.isArray(value[1]);
    return isPage ? objectTable({ page: value[0], records: value[1] }, scope) : listTable(value, scope);
  }
  return rowOf([["value", cellOf(value)]]);
}
