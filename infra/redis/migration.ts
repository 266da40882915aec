// Takes a scope from format 1 to format 2. Each step is one script, after which every row reads as it did before.
import { after } from "../../shared/pipeline/store/table.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { entriesInRange, PACKED_TABLES } from "./entries.ts";
import type { ScopeKeys } from "./keys.ts";
import { isBlock } from "./packing/block.ts";
import { packReplacement, type Replacement, repacking, replacementArguments } from "./replacements.ts";
import type { RunScript } from "./scripts.ts";

/** Redis serves nobody else during a step. */
const ROWS_AT_ONCE = 500;

export async function migrateScope(run: RunScript, keys: ScopeKeys): Promise<void> {
  await repack(run, keys, []);
  for (const table of PACKED_TABLES) await packTable(run, keys, table);
}

async function packTable(run: RunScript, keys: ScopeKeys, table: string): Promise<void> {
  let from: string | undefined;
  while (true) {
    const entries = await entriesInRange(run, keys.table(table), { from, limit: ROWS_AT_ONCE });
    if (entries.length === 0) return;

    const isPacked = entries.every(({ bytes }) => isBlock(bytes));
    if (isPacked || (await repack(run, keys, [repacking(table, entries)]))) from = after(lastOf(entries).lastKey);
  }
}

/** Resolves with false if a commit has changed the entries meanwhile. */
async function repack(run: RunScript, keys: ScopeKeys, replacements: readonly Replacement[]): Promise<boolean> {
  const scriptKeys = [keys.epoch, keys.writers, keys.tables, ...replacements.flatMap(({ table }) => keys.table(table))];
  const reply = await run<0 | 1>("repack", scriptKeys, [
    keys.base,
    ...replacementArguments(replacements.map(packReplacement)),
  ]);
  return reply === 1;
}
