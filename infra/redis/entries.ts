// An entry of a table's hash is one row as text, or a block of rows under its last key. No two entries overlap.
import type { KeyRange, Row } from "../../shared/pipeline/ports/ports.ts";
import { byBytes } from "../system/text-order.ts";
import { type Entry, firstKeyOf, isBlock, unpackBlock } from "./packing/block.ts";
import type { RunScript } from "./scripts.ts";

export const NO_LIMIT = -1;

/**
 * The tables that grow with a curve's history, and so may hold blocks. The list is part of store format 2: a table that
 * is not on it is read as text alone.
 */
export const PACKED_TABLES: ReadonlySet<string> = new Set([
  "observations",
  "earlier-observations",
  "sent-quotes",
  "days",
  "periods",
  "states",
  "earlier-states",
  "versions",
  "hedges",
  "alerts",
]);

/** From a script's reply of key, value, key, value, ... */
export function entriesOf(reply: readonly Buffer[]): Entry[] {
  const entries: Entry[] = [];
  for (let i = 0; i < reply.length; i += 2) entries.push({ lastKey: reply[i]!.toString(), bytes: reply[i + 1]! });
  return entries;
}

/** As ZRANGE takes them. */
export function lexicalBounds({ from, to }: KeyRange): { low: string; high: string } {
  return { low: from ? `[${from}` : "-", high: to === undefined ? "+" : `[${to}` };
}

export async function entriesInRange(run: RunScript, tableKeys: readonly string[], range: KeyRange): Promise<Entry[]> {
  const { low, high } = lexicalBounds(range);
  const args = [low, high, Number(range.reverse ?? false), range.limit ?? NO_LIMIT];
  return entriesOf(await run("packed-rangeBuffer", tableKeys, args));
}

export const firstKey = ({ lastKey, bytes }: Entry): string => (isBlock(bytes) ? firstKeyOf(bytes) : lastKey);

export function rowsOf({ lastKey, bytes }: Entry): Iterable<Row> {
  return isBlock(bytes) ? unpackBlock(bytes) : [{ key: lastKey, value: bytes.toString() }];
}

/** The entries are in the range's direction, and may reach beyond it. */
export function rowsInRange(entries: readonly Entry[], { from, to, limit, reverse }: KeyRange): Row[] {
  const found: Row[] = [];
  for (const entry of entries) {
    const rows: Row[] = [];
    for (const row of rowsOf(entry)) {
      if (to !== undefined && byBytes(row.key, to) > 0) break;
      if (!from || byBytes(row.key, from) >= 0) rows.push(row);
    }
    found.push(...(reverse ? rows.reverse() : rows));
  }
  return found.slice(0, limit);
}

export function valuesAt(entries: readonly Entry[], keys: readonly string[]): (string | undefined)[] {
  const rows = new Map<string, Row>();
  for (const entry of entries) {
    for (const row of rowsOf(entry)) rows.set(row.key, row);
  }
  return keys.map((key) => rows.get(key)?.value);
}
