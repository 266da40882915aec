import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import {
  type Commit,
  type Head,
  type KeyRange,
  type Row,
  type Store,
  SYSTEM,
  type Write,
} from "../../shared/pipeline/ports/ports.ts";
import { groupBy } from "../../shared/util/collections.ts";
import type { ConnectOptions } from "../net/connecting.ts";
import { byBytes } from "../system/text-order.ts";
import { serverName } from "./address.ts";
import { type Client, settingWarnings, writeProbes } from "./checks.ts";
import { connectRedis } from "./client.ts";
import { classify } from "./errors.ts";

const SCRIPTS = ["commit", "head", "range", "clear-outbox", "drop"] as const;
type Script = (typeof SCRIPTS)[number];
type ScriptArgument = string | number;
/** ioredis adds a method to the client for each script. */
type ScriptMethods = Record<`tenorline-${Script}`, (...args: unknown[]) => Promise<unknown>>;

/** The token of a writer with no head yet starts with this. It is the whole token in a scope that was never dropped. */
const NO_HEAD = "new";
const NO_LIMIT = -1;

export async function openRedis(settings: RedisSettings, options: ConnectOptions): Promise<Store> {
  const client = await connectRedis(settings, options);
  return new RedisStore(client, settings.prefix, serverName(settings));
}

/** The Redis keys of one scope. They share a hash tag, so that a cluster keeps them on one node. */
function scopeKeys(prefix: string, scope: string) {
  // A user's braces must not end the hash tag, and an empty tag would count as none.
  const base = `${prefix}{${encodeURIComponent(scope) || "%"}}:`;
  return {
    base,
    epoch: `${base}epoch`,
    writers: `${base}writers`,
    tables: `${base}tables`,
    head: (writer: string) => `${base}head:${writer}`,
    rows: (table: string) => `${base}rows:${table}`,
    index: (table: string) => `${base}index:${table}`,
  };
}

/** A table is a hash of rows, and a sorted set of their keys as its index. Each script documents its arguments. */
class RedisStore implements Store {
  readonly #client: Client;
  readonly #prefix: string;
  readonly #server: string;
  /** The key of the set of all scopes. */
  readonly #scopeList: string;

  constructor(client: Client, prefix: string, server: string) {
    this.#server = server;
    this.#client = client;
    this.#prefix = prefix;
    this.#scopeList = `${prefix}scopes`;
    for (const name of SCRIPTS) {
      const lua = readFileSync(new URL(`./${name}.lua`, import.meta.url), "utf8");
      client.defineCommand(`tenorline-${name}`, { lua });
    }
  }

  async get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    // ioredis takes a list here, though its types do not say so. Spreading a long one would overflow the stack.
    const values = await this.#classified(this.#client.hmget(this.#keysOf(scope).rows(table), keys as never));
    return values.map((value) => value ?? undefined);
  }

  async range(scope: string, table: string, { from, to, limit = NO_LIMIT, reverse }: KeyRange = {}): Promise<Row[]> {
    const keys = this.#keysOf(scope);
    const low = from ? `[${from}` : "-";
    const high = to === undefined ? "+" : `[${to}`;
    const bounds = reverse ? [high, low, "BYLEX", "REV"] : [low, high, "BYLEX"];
    const args = [...bounds, "LIMIT", 0, limit];
    const reply = await this.#run<string[]>("range", [keys.rows(table), keys.index(table)], args);

    const rows: Row[] = [];
    for (let i = 0; i < reply.length; i += 2) rows.push({ key: reply[i]!, value: reply[i + 1]! });
    return rows;
  }

  count(scope: string, table: string): Promise<number> {
    return this.#classified(this.#client.hlen(this.#keysOf(scope).rows(table)));
  }

  async head(scope: string, writer: string): Promise<Head> {
    type Reply = [token: string, value: string | null, outbox: string | null];
    const keys = this.#keysOf(scope);
    const [token, value, outbox] = await this.#run<Reply>("head", [keys.head(writer), keys.epoch], []);
    return { token, value: value ?? undefined, outbox: outbox ? JSON.parse(outbox) : [] };
  }

  async commit({ scope, writer, token, value, writes, outbox }: Commit): Promise<string | null> {
    // The list of scopes lies in another slot, so it is written first and may name scopes that hold nothing.
    if (token.startsWith(NO_HEAD)) await this.#classified(this.#client.sadd(this.#scopeList, scope));

    const keys = this.#keysOf(scope);
    const nextToken = randomUUID();
    const outboxText = outbox.length > 0 ? JSON.stringify(outbox) : "";
    const scriptKeys = [keys.head(writer), keys.epoch, keys.writers, keys.tables];
    const args: ScriptArgument[] = [token, nextToken, writer, value, outboxText];
    for (const [table, tableWrites] of groupBy(writes, (write) => write.table)) {
      scriptKeys.push(keys.rows(table), keys.index(table));
      appendTableArguments(args, table, tableWrites);
    }

    const outcome = await this.#run<0 | 1>("commit", scriptKeys, args);
    return outcome === 1 ? nextToken : null;
  }

  /** Does not wait for the answer: at worst, the messages are published once more. */
  async clearOutbox(scope: string, writer: string, token: string): Promise<void> {
    this.#run("clear-outbox", [this.#keysOf(scope).head(writer)], [token]).catch(() => {});
  }

  async scopes(): Promise<string[]> {
    const listed = await this.#classified(this.#client.smembers(this.#scopeList));
    const curves = listed.filter((scope) => scope !== SYSTEM);
    const lookups = curves.map((scope) => this.#client.exists(this.#keysOf(scope).writers));
    const hasWriters = await this.#classified(Promise.all(lookups));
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

  #run<Result>(script: Script, keys: readonly string[], args: readonly ScriptArgument[]): Promise<Result> {
    const methods = this.#client as unknown as ScriptMethods;
    return this.#classified(methods[`tenorline-${script}`](keys.length, keys, args) as Promise<Result>);
  }

  #classified<Result>(reply: Promise<Result>): Promise<Result> {
    return reply.catch((error) => {
      throw classify(error, this.#server);
    });
  }
}

/** One table's writes in the order that commit.lua reads them. Of two writes to one row, the later wins. */
function appendTableArguments(args: ScriptArgument[], table: string, writes: readonly Write[]): void {
  const rows = new Map<string, string | null>();
  for (const { key, value } of writes) rows.set(key, value);
  const removedKeys = [...rows.keys()].filter((key) => rows.get(key) === null);

  args.push(table, rows.size - removedKeys.length, removedKeys.length);
  for (const [key, value] of rows) {
    if (value !== null) args.push(key, value);
  }
  for (const key of removedKeys) args.push(key);
}
