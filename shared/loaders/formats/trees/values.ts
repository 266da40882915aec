// The values of a parsed JSON or XML document, and what each looks like.
import { parseDateCell } from "../../cells/date-cells.ts";
import { parseLabel } from "../../cells/labels.ts";
import { isNumber } from "../../cells/numbers.ts";
import type { Cell } from "../grid.ts";

export type Tree = Readonly<Record<string, unknown>>;

/** Milliseconds since 1970, from 1973 to 2096. */
const EPOCH_MS = { least: 1e11, limit: 4e12 };
/** A smaller number is more likely an amount or a count of days than a spreadsheet's date. */
const LEAST_NUMERIC_DATE = 1e5;

export const isTree = (value: unknown): value is Tree =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
export const isFilledList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;
export const isScalarList = (value: unknown): value is unknown[] => isFilledList(value) && value.every(isScalar);

export function isMatrix(value: unknown): value is unknown[][] {
  return isFilledList(value) && value.every((row) => Array.isArray(row) && row.every(isScalar));
}

export function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  return typeof value === "object" || value === undefined ? null : String(value);
}

export function isDateValue(value: unknown): boolean {
  const cell = cellOf(value);
  const size = Math.abs(Number(cell));
  if (size < LEAST_NUMERIC_DATE) return false;
  const isEpoch = Number.isInteger(size) && size >= EPOCH_MS.least && size < EPOCH_MS.limit;
  return isEpoch || parseDateCell(cell) !== undefined;
}

export function isTenorText(value: unknown): boolean {
  return typeof value === "string" && !isNumber(value) && parseLabel(value)?.kind === "tenor";
}

export const partsOf = (value: unknown): readonly unknown[] =>
  Array.isArray(value) ? value : Object.values(value as Tree);

/** The sum over every scalar in a value. */
export function sumOver(value: unknown, measure: (cell: Cell) => number): number {
  if (isScalar(value)) return measure(cellOf(value));
  let sum = 0;
  for (const part of partsOf(value)) sum += sumOver(part, measure);
  return sum;
}

export const countNumbers = (value: unknown): number => sumOver(value, (cell) => Number(isNumber(cell)));

/** Whether it holds a number that is no date. */
export function holdsAmounts(value: unknown): boolean {
  if (isScalar(value)) return isNumber(cellOf(value)) && !isDateValue(value);
  return partsOf(value).some(holdsAmounts);
}
