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
import { byBytes } from "../system/text-order.ts";
import type { Database } from "./database.ts";

/** JSON holds no zero byte, so one can end each name, whatever its text. */
const path = (...names: string[]) => names.map((name) => `${JSON.stringify(name)}\0`).join("");
const keyOf = (...names: string[]) => Buffer.from(path(...names));

/** UTF-8 holds no byte 255, so the end lies after every key with this prefix. */
const under = (prefix: string) => ({
  start: Buffer.from(prefix || "\0"),
  end: Buffer.concat([Buffer.from(prefix), Buffer.of(255)]),
});

/** The distinct names that follow a prefix, found with one seek each. */
function namesUnder(table: Table<unknown, Buffer>, prefix: string): string[] {
  const names: string[] = [];
  const range = { ...under(prefix), limit: 1 };
  while (true) {
    const [key] = table.getKeys(range);
    if (key === undefined) return names.sort(byBytes);
    const name: string = JSON.parse(key.toString().slice(prefix.length).split("\0")[0]!);
    names.push(name);
    range.start = under(prefix + path(name)).end;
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
    this.close = database.use();
  }

  async get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]> {
    const prefix = path(scope, table);
    return keys.map((key) => this.#rows.get(Buffer.from(prefix + key)));
  }

  async range(scope: string, table: string, { from = "", to, limit, reverse }: KeyRange = {}): Promise<Row[]> {
    const prefix = path(scope, table);
    const low = Buffer.from(prefix + from);
    const high = to === undefined ? under(prefix).end : Buffer.from(prefix + to);
    if (limit === 0 || low.compare(high) > 0) return [];
    const bounds = reverse ? { start: high, end: low, reverse } : { start: low, end: high };
    const skip = Buffer.byteLength(prefix);
    const rows = this.#rows.getRange({ ...bounds, inclusiveEnd: true, limit });
    return Array.from(rows, ({ key, value }) => ({ key: key.toString("utf8", skip), value }));
  }

  async count(scope: string, table: string): Promise<number> {
    return this.#rows.getKeysCount(under(path(scope, table)));
  }

  async head(scope: string, writer: string): Promise<Head> {
    this.#database.refresh();
    const key = keyOf(scope, writer);
    const [token, value] = this.#current(scope, key);
    const outbox = this.#database.isDeferred(token) ? undefined : this.#outboxes.get(key);
    return { token, value, outbox: outbox ?? [] };
  }

  commit({ scope, writer, token, value, writes, outbox }: Commit): Promise<string | null> {
    const key = keyOf(scope, writer);
    const prefix = path(scope);
    return this.#database.write(() => {
      if (this.#current(scope, key)[0] !== token) return null;
      for (const write of writes) {
        const row = Buffer.from(prefix + path(write.table) + write.key);
        if (write.value === null) this.#rows.removeSync(row);
        else this.#rows.putSync(row, write.value);
      }
      if (outbox.length > 0) this.#outboxes.putSync(key, outbox);
      else this.#outboxes.removeSync(key);
      const next = randomUUID();
      this.#heads.putSync(key, [next, value]);
      return next;
    });
  }

  async clearOutbox(scope: string, writer: string, token: string): Promise<void> {
    const key = keyOf(scope, writer);
    this.#database.defer(token, () => {
      if (this.#current(scope, key)[0] === token) this.#outboxes.removeSync(key);
    });
  }

  async scopes(): Promise<string[]> {
    this.#database.refresh();
    return namesUnder(this.#heads, "").filter((scope) => scope !== SYSTEM);
  }

  async contents(scope: string): Promise<{ tables: string[]; writers: string[] }> {
    this.#database.refresh();
    return { tables: namesUnder(this.#rows, path(scope)), writers: namesUnder(this.#heads, path(scope)) };
  }

  drop(scope: string): Promise<void> {
    return this.#database.write(() => {
      for (const table of [this.#rows, this.#heads, this.#outboxes]) {
        for (const key of [...table.getKeys(under(path(scope)))]) table.removeSync(key);
      }
      this.#epochs.putSync(keyOf(scope), randomUUID());
    });
  }

  #current(scope: string, key: Buffer): [token: string, value?: string] {
    return this.#heads.get(key) ?? [this.#epochs.get(keyOf(scope)) ?? "new"];
  }
}
