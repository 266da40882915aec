import { randomUUID } from "node:crypto";
import type { Database as Table } from "lmdb";
import type { Envelope } from "../../shared/messages/topics.ts";
import {
  type Commit,
  type Head,
  type KeyRange,
  type Row,
  type Store,
  SYSTEM,
} from "../../shared/pipeline/ports/ports.ts";
import { plainMessage } from "../../shared/pipeline/store/parsed-row.ts";
import { firstOf } from "../../shared/util/collections.ts";
import { byBytes } from "../system/text-order.ts";
import type { Database } from "./database.ts";

/** The token of a writer with no head yet, in a scope that was never dropped. */
const NO_HEAD = "new";
/** Among the epochs. It is not JSON, so it is no scope's key. */
const PROBE_KEY = Buffer.from("probe");

/** A key's leading names, such as a scope and a table. JSON holds no zero byte, so one can end each, whatever its text. */
const prefixOf = (...names: string[]) => names.map((name) => `${JSON.stringify(name)}\0`).join("");
const keyOf = (...names: string[]) => Buffer.from(prefixOf(...names));

/** The range of the keys with a prefix. */
function rangeUnder(prefix: string): { start: Buffer; end: Buffer } {
  // LMDB takes no empty key.
  const start = Buffer.from(prefix || "\0");
  // UTF-8 holds no byte 255, so this lies after every key with the prefix.
  const end = Buffer.concat([Buffer.from(prefix), Buffer.of(255)]);
  return { start, end };
}

/** The distinct names that follow a prefix, found with one seek each. */
function namesUnder(table: Table<unknown, Buffer>, prefix: string): string[] {
  const names: string[] = [];
  const range = { ...rangeUnder(prefix), limit: 1 };
  while (true) {
    const [key] = table.getKeys(range);
    if (key === undefined) return names.sort(byBytes);

    const parts = key.toString().slice(prefix.length).split("\0");
    const name: string = JSON.parse(firstOf(parts));
    names.push(name);
    range.start = rangeUnder(prefix + prefixOf(name)).end;
  }
}

export class EmbeddedStore implements Store {
  readonly #database: Database;
  /** By scope, table and key. */
  readonly #rows: Table<string, Buffer>;
  /** By scope and writer. */
  readonly #heads: Table<[token: string, value: string], Buffer>;
  readonly #outboxes: Table<readonly Envelope[], Buffer>;
  /** By scope, once it has been dropped: the token of its writers that have no head. */
  readonly #epochs: Table<string, Buffer>;
  readonly close: () => Promise<void>;

  constructor(database: Database) {
    this.#database = database;
    this.#rows = database.binaryTable("rows", "string");
    this.#heads = database.binaryTable("heads", "msgpack");
    this.#outboxes = database.binaryTable("outboxes", "msgpack");
    this.#epochs = database.binaryTable("epochs", "string");
    this.close = database.retain();
  }

  async get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]> {
    const prefix = prefixOf(scope, table);
    return keys.map((key) => this.#rows.get(Buffer.from(prefix + key)));
  }

  async range(scope: string, table: string, { from = "", to, limit, reverse }: KeyRange = {}): Promise<Row[]> {
    const prefix = prefixOf(scope, table);
    const low = Buffer.from(prefix + from);
    const high = to === undefined ? rangeUnder(prefix).end : Buffer.from(prefix + to);
    if (limit === 0 || low.compare(high) > 0) return [];

    const bounds = reverse ? { start: high, end: low, reverse } : { start: low, end: high };
    const prefixBytes = Buffer.byteLength(prefix);
    const rows = this.#rows.getRange({ ...bounds, inclusiveEnd: true, limit });
    return Array.from(rows, ({ key, value }) => ({ key: key.toString("utf8", prefixBytes), value }));
  }

  async count(scope: string, table: string): Promise<number> {
    return this.#rows.getKeysCount(rangeUnder(prefixOf(scope, table)));
  }

  async head(scope: string, writer: string): Promise<Head> {
    this.#database.refresh();
    const key = keyOf(scope, writer);
    const [token, value] = this.#tokenAndValue(scope, key);
    // `clearOutbox` defers its removal under the token's name.
    const outbox = this.#database.isDeferred(token) ? undefined : this.#outboxes.get(key);
    return { token, value, outbox: outbox ?? [] };
  }

  commit({ scope, writer, token, value, writes, outbox }: Commit): Promise<string | null> {
    const key = keyOf(scope, writer);
    const prefix = prefixOf(scope);
    return this.#database.write(() => {
      if (!this.#hasToken(scope, key, token)) return null;

      for (const write of writes) {
        const rowKey = Buffer.from(prefix + prefixOf(write.table) + write.key);
        if (write.value === null) this.#rows.removeSync(rowKey);
        else this.#rows.putSync(rowKey, write.value);
      }

      if (outbox.length > 0) this.#outboxes.putSync(key, outbox.map(plainMessage));
      else this.#outboxes.removeSync(key);

      const nextToken = randomUUID();
      this.#heads.putSync(key, [nextToken, value]);
      return nextToken;
    });
  }

  async clearOutbox(scope: string, writer: string, token: string): Promise<void> {
    const key = keyOf(scope, writer);
    this.#database.defer(token, () => {
      if (this.#hasToken(scope, key, token)) this.#outboxes.removeSync(key);
    });
  }

  async scopes(): Promise<string[]> {
    this.#database.refresh();
    return namesUnder(this.#heads, "").filter((scope) => scope !== SYSTEM);
  }

  async contents(scope: string): Promise<{ tables: string[]; writers: string[] }> {
    this.#database.refresh();
    return { tables: namesUnder(this.#rows, prefixOf(scope)), writers: namesUnder(this.#heads, prefixOf(scope)) };
  }

  drop(scope: string): Promise<void> {
    return this.#database.write(() => {
      for (const table of [this.#rows, this.#heads, this.#outboxes]) {
        const keys = [...table.getKeys(rangeUnder(prefixOf(scope)))];
        for (const key of keys) table.removeSync(key);
      }
      this.#epochs.putSync(keyOf(scope), randomUUID());
    });
  }

  async checkWritable(): Promise<void> {
    this.#database.probe(() => {
      this.#epochs.putSync(PROBE_KEY, randomUUID());
    });
  }

  async warnings(): Promise<string[]> {
    return [];
  }

  #hasToken(scope: string, key: Buffer, expected: string): boolean {
    const [token] = this.#tokenAndValue(scope, key);
    return token === expected;
  }

  #tokenAndValue(scope: string, key: Buffer): [token: string, value?: string] {
    const head = this.#heads.get(key);
    if (head) return head;
    const epoch = this.#epochs.get(keyOf(scope));
    return [epoch ?? NO_HEAD];
  }
}
