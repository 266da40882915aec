// Writes to a packed table, as spans of keys whose entries are replaced. A span is first sent as if it were empty, which
// it is on an ordinary day. If it is not, the script answers with its entries, and it is sent again with their rows.
import { createHash } from "node:crypto";
import type { Row, Write } from "../../shared/pipeline/ports/ports.ts";
import { firstOf, lastOf, zip } from "../../shared/util/collections.ts";
import { byBytes } from "../system/text-order.ts";
import { firstKey, rowsOf } from "./entries.ts";
import { type Entry, packBlocks } from "./packing/block.ts";
import type { ScriptArgument } from "./scripts.ts";

export interface Replacement {
  readonly table: string;
  /** Inclusive. */
  readonly low: string;
  readonly high: string;
  /** In the order of their keys, and one for a key. */
  readonly writes: readonly Write[];
  /** Those that the span is believed to hold, in order. */
  readonly entries: readonly Entry[];
}

/** A block of fewer rows is joined to its neighbours later. */
const FEWEST_ROWS = 16;
const DATE = /\d{4}-\d\d-\d\d/;

/** What stands before the date in a key, such as a model. New rows come at the end of each such series. */
const seriesOf = (key: string) => key.slice(0, Math.max(0, key.search(DATE)));

const byKey = (a: { key: string }, b: { key: string }) => byBytes(a.key, b.key);

/** Splits rows that are in order wherever their series changes. */
function bySeries<Item extends { readonly key: string }>(rows: readonly Item[]): Item[][] {
  const runs: Item[][] = [];
  let current: string | undefined;
  for (const row of rows) {
    const series = seriesOf(row.key);
    if (series === current) lastOf(runs).push(row);
    else runs.push([row]);
    current = series;
  }
  return runs;
}

/** The writes are of one table, and one for a key. */
export function replacementsFor(table: string, writes: readonly Write[]): Replacement[] {
  return bySeries(writes.toSorted(byKey)).map((run) => {
    return { table, low: firstOf(run).key, high: lastOf(run).key, writes: run, entries: [] };
  });
}

/** Packs what these consecutive entries hold. */
export function repacking(table: string, entries: readonly Entry[]): Replacement {
  return { table, low: firstKey(firstOf(entries)), high: lastOf(entries).lastKey, writes: [], entries };
}

/** Widens each span to the entries that the script has found for it, and joins the spans that then overlap. */
export function withEntries(replacements: readonly Replacement[], found: readonly (readonly Entry[])[]): Replacement[] {
  const joined: Replacement[] = [];
  for (const [replacement, entries] of zip(replacements, found)) {
    for (let next of takingIn(replacement, entries)) {
      while (joined.length > 0 && overlap(lastOf(joined), next)) next = join(joined.pop()!, next);
      joined.push(next);
    }
  }
  return joined;
}

const lowerOf = (a: string, b: string) => (byBytes(a, b) < 0 ? a : b);
const higherOf = (a: string, b: string) => (byBytes(a, b) > 0 ? a : b);

/** A replacement that needs no change is returned itself, and so is not packed again. */
function takingIn(replacement: Replacement, entries: readonly Entry[]): Replacement[] {
  const { table, low, high, writes } = replacement;
  const wasEmpty = replacement.entries.length === 0;
  if (entries.length === 0) return [wasEmpty ? replacement : { table, low, high, writes, entries }];

  // Small blocks before many new rows are joined by themselves.
  const { lastKey } = lastOf(entries);
  const isApart = wasEmpty && writes.length >= FEWEST_ROWS && byBytes(lastKey, low) < 0;
  if (isApart) return [repacking(table, entries), replacement];
  return [{ table, low: lowerOf(low, firstKey(firstOf(entries))), high: higherOf(high, lastKey), writes, entries }];
}

function overlap(earlier: Replacement, later: Replacement): boolean {
  return earlier.table === later.table && byBytes(later.low, earlier.high) <= 0;
}

function join(earlier: Replacement, later: Replacement): Replacement {
  const byLastKey = new Map([...earlier.entries, ...later.entries].map((entry) => [entry.lastKey, entry]));
  return {
    table: earlier.table,
    low: lowerOf(earlier.low, later.low),
    high: higherOf(earlier.high, later.high),
    writes: [...earlier.writes, ...later.writes],
    entries: [...byLastKey.values()].sort((a, b) => byBytes(a.lastKey, b.lastKey)),
  };
}

const isPut = (write: Write): write is Write & Row => write.parsed !== undefined || write.value !== null;

function rowsAfter({ entries, writes }: Replacement): Row[] {
  if (entries.length === 0) return writes.filter(isPut);

  const rows = new Map<string, Row>();
  for (const entry of entries) {
    for (const row of rowsOf(entry)) rows.set(row.key, row);
  }
  for (const write of writes) {
    if (isPut(write)) rows.set(write.key, write);
    else rows.delete(write.key);
  }
  return [...rows.values()].sort(byKey);
}

const sha1 = (bytes: Buffer) => createHash("sha1").update(bytes).digest("hex");

/** With what the span holds afterwards. */
export interface PackedReplacement extends Replacement {
  readonly rows: readonly Row[];
  readonly blocks: readonly Entry[];
}

export function packReplacement(replacement: Replacement | PackedReplacement): PackedReplacement {
  if ("blocks" in replacement) return replacement;
  const rows = rowsAfter(replacement);
  const blocks = replacement.entries.length === 0 ? packBlocks(rows) : bySeries(rows).flatMap(packBlocks);
  return { ...replacement, rows, blocks };
}

/** In the order that `read_replacements` of replacements.lua reads them. */
export function replacementArguments(replacements: readonly PackedReplacement[]): ScriptArgument[] {
  const args: ScriptArgument[] = [replacements.length];
  for (const { table, low, high, entries, rows, blocks } of replacements) {
    const expected = entries.map(({ lastKey, bytes }) => lastKey + sha1(bytes)).join("");
    const isSmall = rows.length < FEWEST_ROWS;
    args.push(table, seriesOf(low), low, high, expected, Number(isSmall), blocks.length);
    for (const { lastKey, bytes } of blocks) args.push(lastKey, bytes);
  }
  return args;
}
