import { randomUUID } from "node:crypto";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import {
  type Commit,
  type Head,
  type KeyRange,
  type Row,
  type Store,
  type StoreMigration,
  SYSTEM,
} from "../../shared/pipeline/ports/ports.ts";
import { mapConcurrently } from "../../shared/util/concurrency.ts";
import type { ConnectOptions } from "../net/connecting.ts";
import { byBytes } from "../system/text-order.ts";
import { serverName } from "./address.ts";
import { type Client, settingWarnings, writeProbes } from "./checks.ts";
import { connectRedis } from "./client.ts";
import { commitToScope } from "./commit.ts";
import { entriesInRange, entriesOf, lexicalBounds, NO_LIMIT, PACKED_TABLES, rowsInRange, valuesAt } from "./entries.ts";
import { classify } from "./errors.ts";
import { scopeKeys } from "./keys.ts";
import { migrateScope } from "./migration.ts";
import { readOutbox } from "./outbox.ts";
import { defineScripts, type RunScript, runScript } from "./scripts.ts";

/** The token of a writer with no head yet starts with this. It is the whole token in a scope that was never dropped. */
const NO_HEAD = "new";
const NEWEST_FORMAT = 2;

/** So that a listing of thousands of scopes keeps no other command waiting. */
const LOOKUPS_AT_ONCE = 256;

export async function openRedis(settings: RedisSettings, options: ConnectOptions): Promise<Store> {
  const client = await connectRedis(settings, options);
  return new RedisStore(client, settings.prefix, serverName(settings));
}

/** A table is a hash of entries, and a sorted set of their keys as its index. */
class RedisStore implements Store {
  readonly #client: Client;
  readonly #prefix: string;
  readonly #server: string;
  /** The key of the set of all scopes. */
  readonly #scopeList: string;
  #writesFormat2 = false;

  readonly #run: RunScript = (script, keys, args) => this.#classified(runScript(this.#client, script, keys, args));

  readonly migration: StoreMigration = {
    format: NEWEST_FORMAT,
    begin: () => {
      this.#writesFormat2 = true;
    },
    convert: (scope) => migrateScope(this.#run, this.#keysOf(scope)),
  };

  constructor(client: Client, prefix: string, server: string) {
    this.#server = server;
    this.#client = client;
    this.#prefix = prefix;
    this.#scopeList = `${prefix}scopes`;
    defineScripts(client);
  }

  async get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    if (PACKED_TABLES.has(table)) {
      const reply = await this.#run<Buffer[]>("packed-getBuffer", this.#keysOf(scope).table(table), keys);
      return valuesAt(entriesOf(reply), keys);
    }

    // ioredis takes a list here, though its types do not say so. Spreading a long one would overflow the stack.
    const values = await this.#classified(this.#client.hmget(this.#keysOf(scope).rows(table), keys as never));
    return values.map((value) => value ?? undefined);
  }

  async range(scope: string, table: string, range: KeyRange = {}): Promise<Row[]> {
    const keys = this.#keysOf(scope).table(table);
    if (PACKED_TABLES.has(table)) return rowsInRange(await entriesInRange(this.#run, keys, range), range);

    const { low, high } = lexicalBounds(range);
    const bounds = range.reverse ? [high, low, "BYLEX", "REV"] : [low, high, "BYLEX"];
    const reply = await this.#run<string[]>("range", keys, [...bounds, "LIMIT", 0, range.limit ?? NO_LIMIT]);

    const rows: Row[] = [];
    for (let i = 0; i < reply.length; i += 2) rows.push({ key: reply[i]!, value: reply[i + 1]! });
    return rows;
  }

  async count(scope: string, table: string): Promise<number> {
    if (PACKED_TABLES.has(table)) return (await this.range(scope, table)).length;
    return this.#classified(this.#client.hlen(this.#keysOf(scope).rows(table)));
  }

  async head(scope: string, writer: string): Promise<Head> {
    type Reply = [token: Buffer, value: Buffer | null, outbox: Buffer | null];
    const keys = this.#keysOf(scope);
    const [token, value, outbox] = await this.#run<Reply>("headBuffer", [keys.head(writer), keys.epoch], []);
    return {
      token: token.toString(),
      value: value?.toString(),
      // Only a head's writer looks at it.
      get outbox() {
        return readOutbox(outbox);
      },
    };
  }

  async commit(commit: Commit): Promise<string | null> {
    const { scope, token } = commit;
    // The list of scopes lies in another slot, so it is written first and may name scopes that hold nothing.
    if (token.startsWith(NO_HEAD)) await this.#classified(this.#client.sadd(this.#scopeList, scope));

    // SYSTEM stays as it was, so that an earlier release can read the mark and say why it refuses the store.
    const format = this.#writesFormat2 && scope !== SYSTEM ? 2 : 1;
    return commitToScope(this.#run, this.#keysOf(scope), commit, format);
  }

  /** Does not wait for the answer: at worst, the messages are published once more. */
  async clearOutbox(scope: string, writer: string, token: string): Promise<void> {
    const keys = this.#keysOf(scope);
    this.#run("clear-outbox", [keys.head(writer), keys.epoch], [token]).catch(() => {});
  }

  async scopes(): Promise<string[]> {
    const listed = await this.#classified(this.#client.smembers(this.#scopeList));
    const curves = listed.filter((scope) => scope !== SYSTEM);
    const lookUp = (scope: string) => this.#client.exists(this.#keysOf(scope).writers);
    const hasWriters = await this.#classified(mapConcurrently(curves, LOOKUPS_AT_ONCE, lookUp));
    return curves.filter((_, i) => hasWriters[i]).sort(byBytes);
  }

  async contents(scope: string): Promise<{ tables: string[]; writers: string[] }> {
    const keys = this.#keysOf(scope);
    const tables = await this.#classified(this.#client.smembers(keys.tables));
    const writers = await this.#classified(this.#client.smembers(keys.writers));
    return { tables: tables.sort(byBytes), writers: writers.sort(byBytes) };
  }

  async drop(scope: string): Promise<void> {
    const keys = this.#keysOf(scope);
    const epoch = `${NO_HEAD}-${randomUUID()}`;
    await this.#run("drop", [keys.epoch, keys.writers, keys.tables], [epoch, keys.base]);
  }

  checkWritable(): Promise<void> {
    return this.#classified(writeProbes(this.#client, this.#prefix));
  }

  warnings(): Promise<string[]> {
    return settingWarnings(this.#client, this.#server);
  }

  async close(): Promise<void> {
    // One more round trip gives the commands that nobody waits for the time to arrive.
    await this.#client.exists(this.#scopeList).catch(() => {});
    this.#client.disconnect();
  }

  #keysOf(scope: string) {
    return scopeKeys(this.#prefix, scope);
  }

  #classified<Result>(reply: Promise<Result>): Promise<Result> {
    return reply.catch((error) => {
      throw classify(error, this.#server);
    });
  }
}
