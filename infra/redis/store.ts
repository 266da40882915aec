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
} from "../../shared/pipeline/ports/ports.ts";
import type { Connecting } from "../net/connecting.ts";
import { byBytes } from "../system/text-order.ts";
import { type Client, connectRedis } from "./client.ts";

const SCRIPTS = ["commit", "head", "range", "clear-outbox", "drop"] as const;
type Script = (typeof SCRIPTS)[number];

/** Marks the token of a writer that has no head yet, as "new" does in a scope that was never dropped. */
const EPOCH = "new";

/** A table is a hash of rows and a sorted set of their keys. A scope's keys share one hash tag, for Redis Cluster. */
class RedisStore implements Store {
  readonly #client: Client;
  readonly #prefix: string;

  constructor(client: Client, prefix: string) {
    this.#client = client;
    this.#prefix = prefix;
    for (const name of SCRIPTS) {
      client.defineCommand(`tenorline-${name}`, {
        lua: readFileSync(new URL(`./${name}.lua`, import.meta.url), "utf8"),
      });
    }
  }

  async get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    const values = await this.#client.hmget(`${this.#base(scope)}rows:${table}`, keys as never);
    return values.map((value) => value ?? undefined);
  }

  async range(scope: string, table: string, { from, to, limit = -1, reverse }: KeyRange = {}): Promise<Row[]> {
    const base = this.#base(scope);
    const low = from ? `[${from}` : "-";
    const high = to === undefined ? "+" : `[${to}`;
    const bounds = reverse ? [high, low, "BYLEX", "REV"] : [low, high, "BYLEX"];
    const flat = await this.#run<string[]>(
      "range",
      [`${base}rows:${table}`, `${base}index:${table}`],
      [...bounds, "LIMIT", 0, limit],
    );
    return Array.from({ length: flat.length / 2 }, (_, i) => ({ key: flat[2 * i]!, value: flat[2 * i + 1]! }));
  }

  count(scope: string, table: string): Promise<number> {
    return this.#client.hlen(`${this.#base(scope)}rows:${table}`);
  }

  async head(scope: string, writer: string): Promise<Head> {
    const base = this.#base(scope);
    const [token, value, outbox] = await this.#run<[string, string | null, string | null]>(
      "head",
      [`${base}head:${writer}`, `${base}epoch`],
      [],
    );
    return { token, value: value ?? undefined, outbox: outbox ? JSON.parse(outbox) : [] };
  }

  async commit({ scope, writer, token, value, writes, outbox }: Commit): Promise<string | null> {
    // The list of scopes lies in another slot, so it is written first and may name scopes that hold nothing.
    if (token.startsWith(EPOCH)) await this.#client.sadd(`${this.#prefix}scopes`, scope);
    const tables = new Map<string, Map<string, string | null>>();
    for (const write of writes) {
      tables.set(write.table, (tables.get(write.table) ?? new Map()).set(write.key, write.value));
    }

    const base = this.#base(scope);
    const next = randomUUID();
    const keys = [`${base}head:${writer}`, `${base}epoch`, `${base}writers`, `${base}tables`];
    const args: (string | number)[] = [token, next, writer, value, outbox.length > 0 ? JSON.stringify(outbox) : ""];
    for (const [table, rows] of tables) {
      const removed = [...rows.keys()].filter((key) => rows.get(key) === null);
      keys.push(`${base}rows:${table}`, `${base}index:${table}`);
      args.push(table, rows.size - removed.length, removed.length);
      for (const [key, row] of rows) {
        if (row !== null) args.push(key, row);
      }
      for (const key of removed) args.push(key);
    }
    return (await this.#run<number>("commit", keys, args)) === 1 ? next : null;
  }

  /** Nobody waits for it: at worst, the messages are published once more. */
  async clearOutbox(scope: string, writer: string, token: string): Promise<void> {
    this.#run("clear-outbox", [`${this.#base(scope)}head:${writer}`], [token]).catch(() => {});
  }

  async scopes(): Promise<string[]> {
    const listed = (await this.#client.smembers(`${this.#prefix}scopes`)).filter((scope) => scope !== SYSTEM);
    const holds = await Promise.all(listed.map((scope) => this.#client.exists(`${this.#base(scope)}writers`)));
    return listed.filter((_, i) => holds[i]).sort(byBytes);
  }

  async contents(scope: string): Promise<{ tables: string[]; writers: string[] }> {
    const names = async (set: string) => (await this.#client.smembers(this.#base(scope) + set)).sort(byBytes);
    return { tables: await names("tables"), writers: await names("writers") };
  }

  async drop(scope: string): Promise<void> {
    const base = this.#base(scope);
    await this.#run("drop", [`${base}epoch`, `${base}writers`, `${base}tables`], [`${EPOCH}-${randomUUID()}`, base]);
  }

  async close(): Promise<void> {
    await this.#client.exists(`${this.#prefix}scopes`).catch(() => {});
    this.#client.disconnect();
  }

  /** A user's braces must not end the hash tag, and an empty tag would count as none. */
  #base(scope: string): string {
    return `${this.#prefix}{${encodeURIComponent(scope) || "%"}}:`;
  }

  #run<Result>(script: Script, keys: readonly string[], args: readonly (string | number)[]): Promise<Result> {
    const commands = this.#client as unknown as Record<string, (...args: unknown[]) => Promise<Result>>;
    return commands[`tenorline-${script}`]!(keys.length, keys, args);
  }
}

export async function openRedis(settings: RedisSettings, connecting: Connecting): Promise<Store> {
  return new RedisStore(await connectRedis(settings, connecting), settings.prefix);
}
