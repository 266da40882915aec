// JSON and XML to a grid. Both are trees, and the table is the largest list or map in the tree.

import { leastBy } from "../../math/statistics.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { writtenDate } from "../cells/date-cells.ts";
import { type Cell, checkSize, type Grid } from "./grid.ts";
import { LIMITS } from "./limits.ts";
import { sdmxRecords } from "./sdmx-json.ts";

type Tree = Readonly<Record<string, unknown>>;
type Fields = readonly (readonly [string, Cell])[];

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null && !Array.isArray(value);
const isCell = (value: unknown) => typeof value !== "object" || value === null;
const cellOf = (value: unknown): Cell =>
  typeof value === "number" ? value : isCell(value) && value !== null ? String(value) : null;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;
const isCellList = (value: unknown): value is unknown[] => isList(value) && value.every(isCell);
const isMatrix = (value: unknown): value is unknown[][] => isList(value) && value.every((row) => Array.isArray(row));
const isKeyedByDate = (value: unknown): value is Tree =>
  isTree(value) && writtenDate(Object.keys(value)[0]) !== undefined;

function sizeOf(value: unknown): number {
  return isCell(value) ? 1 : Object.values(value as Tree).reduce((sum: number, item) => sum + sizeOf(item), 0);
}

/** A tree's own fields, by dotted paths, and the lists and dated maps inside it. */
function split(tree: Tree, path = "", fields: [string, Cell][] = [], lists: [string, unknown][] = []) {
  for (const [key, value] of Object.entries(tree)) {
    const name = key === "#text" ? path.slice(0, -1) : path + key;
    if (isCell(value)) fields.push([name, cellOf(value)]);
    else if (isTree(value) && !isKeyedByDate(value)) split(value, `${name}.`, fields, lists);
    // SDMX writes a series' key as a list of ids and values.
    else if (isList(value) && value.every((item) => isTree(item) && Object.keys(item).join() === "id,value")) {
      for (const item of value as Tree[]) fields.push([String(item.id), cellOf(item.value)]);
    } else {
      lists.push([name, value]);
    }
  }
  return { fields, lists };
}

/** A record for each innermost item, with the fields of all that holds it. */
function recordsIn(value: unknown, inherited: Fields, into: Fields[]): void {
  const withField = (name: string, cell: unknown): Fields => [...inherited, [name, cellOf(cell)]];
  if (Array.isArray(value)) {
    if (isCellList(value)) {
      into.push([
        ...inherited,
        ...value.map((cell, i) => [["date", "value"][i] ?? `column ${i}`, cellOf(cell)] as const),
      ]);
    } else {
      for (const item of value) recordsIn(item, inherited, into);
    }
  } else if (isKeyedByDate(value)) {
    for (const [date, item] of Object.entries(value)) recordsIn(item, withField("date", date), into);
  } else if (isTree(value)) {
    const { fields, lists } = split(value);
    const own = [...inherited, ...fields];
    if (lists.length === 0) return void into.push(own);
    const [, largest] = leastBy(lists, ([, list]) => -sizeOf(list));
    const parallel = isCellList(largest)
      ? lists.filter(([, list]) => isCellList(list) && list.length === largest.length)
      : [];
    if (parallel.length > 1) {
      for (const i of (largest as unknown[]).keys()) {
        into.push([...own, ...parallel.map(([name, list]) => [name, cellOf((list as unknown[])[i])] as const)]);
      }
    } else if (isCellList(largest)) {
      into.push(own);
    } else {
      const isLike = ([name, list]: [string, unknown]) =>
        list === largest || (/\d/.test(name) && Array.isArray(list) === Array.isArray(largest));
      for (const [name, list] of lists.filter(isLike)) {
        recordsIn(list, /\d/.test(name) ? [...own, ["series", name]] : own, into);
      }
    }
  } else {
    into.push(withField("value", value));
  }
}

/** A matrix with its row and column labels beside it, at any depth. */
function labelledMatrix(value: unknown): Cell[][] | undefined {
  if (isMatrix(value)) return value.map((row) => row.map(cellOf));
  if (!isTree(value)) return undefined;
  const { lists } = split(value);
  const matrix = lists.map(([, list]) => list).find(isMatrix);
  const labels = lists.map(([, list]) => list).filter(isCellList);
  const dates = labels.find((list) => writtenDate(cellOf(list[0])));
  const index =
    dates?.length === matrix?.length
      ? dates
      : dates && labels.find((list) => list !== dates && list.length === matrix?.length);
  const columns = labels.find((list) => list !== index && list.length === matrix?.[0]?.length);
  if (!matrix || !columns) return undefined;
  const rows = [columns, ...matrix].map((row) => row.map(cellOf));
  return index ? rows.map((row, i) => [i === 0 ? "date" : cellOf(index[i - 1]), ...row]) : rows;
}

function gridOf(name: string, document: unknown): Grid {
  const place = (row: number, column: number) => `record ${row}, field ${column + 1}`;
  const tree = sdmxRecords(document) ?? document;
  const matrix = labelledMatrix(tree);
  if (matrix) return { name, rows: matrix, place };
  const records: Fields[] = [];
  recordsIn(tree, [], records);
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
  return { name, rows: [[...columns.keys()], ...rows], place };
}

/** `marks` captures what opens a level, and then what closes one. */
function checkNesting(name: string, text: string, marks: RegExp): void {
  let depth = 0;
  for (const [, opens, closes] of text.matchAll(marks)) {
    depth += Number(Boolean(opens)) - Number(Boolean(closes));
    if (depth > LIMITS.nesting) {
      throw new InputError(`${name}: it is nested more than ${LIMITS.nesting} levels deep. Export a flat table.`);
    }
  }
}

export function jsonGrid(name: string, text: string): Grid {
  checkNesting(name, text, /"[^"\n]*"|([[{])|([\]}])/g);
  // Python writes NaN, which JSON does not have.
  const strict = text.replace(/(?<=[[,:]\s{0,9})NaN(?=\s*[,\]}])/g, "null");
  const isLines = /^\s*[[{].*[\]}][ \t]*[\r\n]+\s*[[{]/.test(strict.slice(0, 1_000_000));
  const parse = (json: string, line?: number) => {
    try {
      return JSON.parse(json);
    } catch (error) {
      throw new InputError(
        `${name}${line ? `, line ${line}` : ""}: this is not valid JSON (${messageOf(error).slice(0, 120)}). Is the file cut off?`,
      );
    }
  };
  return gridOf(
    name,
    isLines ? strict.split(/\r\n?|\n/).flatMap((line, i) => (line.trim() ? [parse(line, i + 1)] : [])) : parse(strict),
  );
}

export async function xmlGrid(name: string, text: string): Promise<Grid> {
  if (/<(!doctype html|html)[\s>]/i.test(text.slice(0, 2000))) {
    throw new InputError(`${name}: this is a web page. Download the CSV or the workbook that it links to.`);
  }
  checkNesting(name, text, /<(?:(\w)[^<>]*(?<!\/)>|(\/))/g);
  const { XMLParser } = await import("fast-xml-parser");
  const parser = new XMLParser({
    removeNSPrefix: true,
    ignoreAttributes: ["type", "null", "href", "rel", "scheme", "term"],
    attributeNamePrefix: "",
    ignoreDeclaration: true,
    processEntities: false,
    parseTagValue: false,
    isArray: (tag) => ["entry", "Series", "Obs", "Value"].includes(tag),
  });
  let document: unknown;
  try {
    document = parser.parse(text, true);
  } catch (error) {
    throw new InputError(`${name}: this is not valid XML (${messageOf(error).slice(0, 120)}). Is the file cut off?`);
  }
  return gridOf(name, document);
}
