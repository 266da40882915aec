// Sorts an object's members into plain fields, lists of scalars, and collections that give rows of their own.
import { firstOf } from "../../../util/collections.ts";
import { isDate } from "../../cells/date-cells.ts";
import { COLUMN_NAMES } from "./lists.ts";
import type { Field, List } from "./table.ts";
import {
  cellOf,
  holdsAmounts,
  isDateValue,
  isFilledList,
  isMatrix,
  isScalar,
  isScalarList,
  isTenorText,
  isTree,
  type Tree,
} from "./values.ts";

export interface Collection {
  readonly name: string;
  readonly value: unknown;
  /** The value is an object, and these keys of it are dates. */
  readonly dateKeys?: readonly string[];
}

export interface Members {
  readonly fields: Field[];
  readonly lists: List[];
  readonly collections: Collection[];
}

/** The XML parser puts the text of an element that has attributes under this key. */
const TEXT_KEY = "#text";
const hasDigit = (key: string) => /\d/.test(key);

/** Whole numbers come first among an object's keys, and ascend, so a count of days is not taken for a serial date. */
const isDateKey = (key: string | undefined) => isDate(key) || isDateValue(key);

/** Keys without a digit are other members beside the dates. A mistyped date stays, so that it is reported. */
function dateKeysAmong(keys: readonly string[]): string[] {
  const first = keys.find(hasDigit);
  return first !== undefined && isDateKey(first) ? keys.filter(hasDigit) : [];
}

/** SDMX writes a series' key as a list of ids and values. */
function isSeriesKey(name: string, value: unknown): value is Tree[] {
  const isPair = (item: unknown) => isTree(item) && Object.keys(item).join() === "id,value";
  return /(^|\.)Value$/.test(name) && isFilledList(value) && value.every(isPair);
}

/** Whether an object gives rows, and not just fields with dotted names. */
function holdsRows(tree: Tree): boolean {
  const keys = Object.keys(tree);
  if (dateKeysAmong(keys).length > 0 || recordKeysOf(tree, keys).size > 0 || frameColumns(tree, keys)) return true;
  return keys.some((key) => {
    const value = tree[key];
    if (isTree(value)) return holdsRows(value);
    if (!isFilledList(value) || isSeriesKey(key, value)) return false;
    return isScalarList(value) ? value.length > 1 && holdsAmounts(value) : !COLUMN_NAMES.test(key);
  });
}

/** It says which day or tenor its numbers belong to. */
function isRecord(value: unknown): boolean {
  if (!isTree(value)) return false;
  const values = Object.values(value);
  return values.length > 1 && values.some((item) => isDateValue(item) || isTenorText(item)) && holdsAmounts(value);
}

/** The keys of members that are records of one kind, as in `{ north: { date, rate }, south: { date, rate } }`. */
function recordKeysOf(tree: Tree, keys: readonly string[]): Set<string> {
  const treeKeys = keys.filter((key) => isTree(tree[key]));
  if (treeKeys[0] === "0") return new Set(treeKeys);
  const records = treeKeys.length > 1 ? treeKeys.filter((key) => isRecord(tree[key])) : [];
  const [first = {}, second = {}] = records.slice(0, 2).map((key) => tree[key] as Tree);
  const areAlike = Object.keys(first).some((key) => Object.hasOwn(second, key));
  return new Set(areAlike ? records : []);
}

/** The columns of pandas' default form, `{ date: { 0: …, 1: … }, rate: { 0: …, 1: … } }`, if the object has it. */
export function frameColumns(tree: Tree, keys: readonly string[] = Object.keys(tree)): List[] | undefined {
  if (keys.length < 2 || !keys.every((key) => isTree(tree[key]))) return undefined;
  const index = Object.keys(tree[firstOf(keys)] as Tree);
  if (index.length === 0 || !index.every((key) => /^\d+$/.test(key)) || isDateKey(index[0])) return undefined;

  const columns: List[] = [];
  for (const name of keys) {
    const column = tree[name] as Tree;
    const items = index.map((key) => column[key]);
    if (Object.keys(column).length !== index.length || items.includes(undefined) || !isScalarList(items)) {
      return undefined;
    }
    columns.push({ name, items });
  }
  // Without either sign, the keys may be tenors.
  const hasLabels = columns.some(({ items }) => isDateValue(items[0]) || isTenorText(items[0]));
  const countsRows = index.every((key, i) => key === String(i));
  return hasLabels || countsRows ? [{ name: "index", items: index }, ...columns] : undefined;
}

/** Labels that are not plain scalars: pandas' levels, or columns that are described by objects. */
function labelLists(name: string, value: unknown): List[] | undefined {
  if (isMatrix(value) && /(^|\.)index$/.test(name)) {
    return firstOf(value).map((_, level) => ({ name, items: value.map((row) => row[level]) }));
  }
  if (!COLUMN_NAMES.test(name) || !isFilledList(value)) return undefined;
  if (isMatrix(value)) {
    const items = value.map((levels) => levels.join(" "));
    return value.every((levels) => typeof levels[0] === "string") ? [{ name, items }] : undefined;
  }
  const items = value.map((item) => isTree(item) && (item.name ?? item.id ?? item.label ?? item.title));
  const areNames = items.every((item) => typeof item === "string");
  return areNames && !value.some(isDatedOrNested) ? [{ name, items }] : undefined;
}

const isDatedOrNested = (item: unknown) =>
  Object.values(item as Tree).some((value) => isDateValue(value) || (!isScalar(value) && holdsAmounts(value)));

function addList(members: Members, name: string, value: unknown[]): void {
  if (value.every(isScalar)) {
    // R writes every scalar as a list of one.
    if (value.length === 1) members.fields.push([name, cellOf(value[0])]);
    else members.lists.push({ name, items: value });
  } else if (isSeriesKey(name, value)) {
    for (const item of value) members.fields.push([String(item.id), cellOf(item.value)]);
  } else {
    const labels = labelLists(name, value);
    if (labels) members.lists.push(...labels);
    if (!labels || (!isMatrix(value) && holdsAmounts(value))) members.collections.push({ name, value });
  }
}

function nameOf(prefix: string, key: string, isOnlyKey: boolean): string {
  const isContent = key === TEXT_KEY || (isOnlyKey && key === "v");
  if (prefix === "") return key === TEXT_KEY ? "value" : key;
  return isContent ? prefix : `${prefix}.${key}`;
}

function addMembers(members: Members, tree: Tree, prefix: string): void {
  const keys = Object.keys(tree);
  const dateKeys = dateKeysAmong(keys);
  if (dateKeys.length > 0) members.collections.push({ name: prefix, value: tree, dateKeys });
  const otherKeys = dateKeys.length > 0 ? keys.filter((key) => !hasDigit(key)) : keys;
  const recordKeys = recordKeysOf(tree, otherKeys);

  for (const key of otherKeys) {
    const value = tree[key];
    const name = nameOf(prefix, key, keys.length === 1);
    if (isScalar(value)) members.fields.push([name, cellOf(value)]);
    else if (isFilledList(value)) addList(members, name, value);
    else if (isTree(value) && (recordKeys.has(key) || holdsRows(value))) members.collections.push({ name, value });
    else if (isTree(value)) addMembers(members, value, name);
  }
}

/** Members of plain objects inside it count as its own, under dotted names. */
export function membersOf(tree: Tree): Members {
  const members: Members = { fields: [], lists: [], collections: [] };
  const columns = frameColumns(tree);
  if (columns) return { ...members, lists: columns };
  addMembers(members, tree, "");
  return members;
}
