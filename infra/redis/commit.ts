// One commit as the arguments of commit.lua, sent again if the script asks for more.
import { randomUUID } from "node:crypto";
import type { Commit, Write } from "../../shared/pipeline/ports/ports.ts";
import { getOrCreate } from "../../shared/util/collections.ts";
import { entriesOf, PACKED_TABLES } from "./entries.ts";
import type { ScopeKeys } from "./keys.ts";
import { outboxAsJson, packOutbox } from "./outbox.ts";
import {
  packReplacement,
  type Replacement,
  replacementArguments,
  replacementsFor,
  withEntries,
} from "./replacements.ts";
import type { RunScript, ScriptArgument } from "./scripts.ts";

const REPLY = { stale: 0, done: 1, needsFormat2: 2 } as const;

/** Resolves with the new token, or null when the token was stale. */
export async function commitToScope(
  run: RunScript,
  keys: ScopeKeys,
  commit: Commit,
  format: 1 | 2,
): Promise<string | null> {
  const { writer, token, value, outbox } = commit;
  const nextToken = randomUUID();
  const scriptKeys = [keys.head(writer), keys.epoch, keys.writers, keys.tables];

  const textArguments: ScriptArgument[] = [];
  let replacements: Replacement[] = [];
  for (const [table, rows] of lastWrites(commit.writes)) {
    const writes = [...rows.values()];
    scriptKeys.push(...keys.table(table));
    if (format === 2 && PACKED_TABLES.has(table)) replacements = replacements.concat(replacementsFor(table, writes));
    else appendTextArguments(textArguments, table, writes);
  }

  let packed = replacements.map(packReplacement);
  const storedOutbox = format === 2 ? packOutbox(outbox, packed) : outboxAsJson(outbox);
  const headArguments: ScriptArgument[] = [token, nextToken, writer, value, storedOutbox, format, keys.base];

  while (true) {
    const args = headArguments.concat(replacementArguments(packed), textArguments);
    const reply = await run<0 | 1 | 2 | Buffer[][]>("commitBuffer", scriptKeys, args);
    if (reply === REPLY.done) return nextToken;
    if (reply === REPLY.stale) return null;
    if (reply === REPLY.needsFormat2) return commitToScope(run, keys, commit, 2);
    packed = withEntries(packed, reply.map(entriesOf)).map(packReplacement);
  }
}

/** By table and key. Of two writes to one row, the later wins. */
function lastWrites(writes: readonly Write[]): Map<string, Map<string, Write>> {
  const tables = new Map<string, Map<string, Write>>();
  for (const write of writes) getOrCreate(tables, write.table, () => new Map()).set(write.key, write);
  return tables;
}

function appendTextArguments(args: ScriptArgument[], table: string, writes: readonly Write[]): void {
  const removals = writes.filter(({ value }) => value === null);
  args.push(table, writes.length - removals.length, removals.length);
  for (const { key, value } of writes) {
    if (value !== null) args.push(key, value);
  }
  for (const { key } of removals) args.push(key);
}
