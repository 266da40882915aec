// What may still be spent on the files that are read together. The archives inside them share it.
import { total } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { LIMITS, megabytes } from "./limits.ts";
import type { Source } from "./source.ts";

export interface Budget {
  /** Of the files, and of what is unpacked or converted to UTF-8. */
  bytes: number;
  rows: number;
  cells: number;
}

/** What is left beside these files. */
export function fullBudget(sources: readonly Source[] = []): Budget {
  const held = total(sources.map(({ bytes }) => bytes.length));
  return { bytes: LIMITS.unpackedBytes - held, rows: LIMITS.rows, cells: LIMITS.cells };
}

export function spendBytes(name: string, budget: Budget, bytes: number): void {
  budget.bytes -= bytes;
  if (budget.bytes < 0) {
    throw new InputError(
      `${name}: it unpacks to over the limit of ${megabytes(LIMITS.unpackedBytes)}, counting the files themselves. Split it by date.`,
    );
  }
}

export interface TableSize {
  readonly rows: number;
  readonly cells: number;
}

/** `mostCells` is the limit for the table's format. Where it is lower, each cell counts for more. */
export function spendCells(name: string, budget: Budget, size: TableSize, mostCells: number = LIMITS.cells): void {
  const cost = size.cells * (LIMITS.cells / mostCells);
  if (size.rows <= budget.rows && cost <= budget.cells) {
    budget.rows -= size.rows;
    budget.cells -= cost;
    return;
  }
  const limit = size.rows > budget.rows ? `${LIMITS.rows} rows` : `${mostCells} cells`;
  const isFirst = budget.rows === LIMITS.rows;
  throw new InputError(
    isFirst
      ? `${name}: the table is over the limit of ${limit}. Split it.`
      : `${name}: with the tables before it, it is over the limit of ${limit}. Read fewer at once.`,
  );
}
