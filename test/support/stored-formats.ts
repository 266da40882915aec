// The stores that earlier releases left. Format 2 differs in Redis alone, so its fixture is the Redis of format 1,
// converted, and shares that one's topics, configuration and expected results.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Cluster, Redis } from "ioredis";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { ROOT } from "./cli.ts";

export const fixture = (name: string, format = 1) => join(ROOT, `test/fixtures/format-${format}`, name);
export const unzipped = (name: string, format = 1) => gunzipSync(readFileSync(fixture(name, format)));

/** Each key is there as the command that writes it. In format 2, a character of an argument stands for a byte. */
export async function fillRedis(redis: Redis | Cluster, prefix: string, format: 1 | 2) {
  const { keys } = JSON.parse(unzipped(format === 1 ? "servers.json.gz" : "redis.json.gz", format).toString());
  for (const [key, [command, ...values]] of Object.entries<string[]>(keys)) {
    const args = values.map((value) => Buffer.from(String(value), format === 1 ? "utf8" : "latin1"));
    await redis.call(command, prefix + key, ...args);
  }
}

/** Every row and head of a scope. */
export async function heldIn(store: Store, scope: string) {
  const { tables, writers } = await store.contents(scope);
  const rows: [table: string, key: string, value: string][] = [];
  for (const table of tables) {
    for (const { key, value } of await store.range(scope, table)) rows.push([table, key, value]);
  }
  return { rows, heads: await Promise.all(writers.map((writer) => store.head(scope, writer))) };
}
