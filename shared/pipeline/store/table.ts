import { lruCache } from "../../util/cache.ts";
import { lastOf } from "../../util/collections.ts";
import type { KeyRange, Row, Store, Write } from "../ports/ports.ts";

/** Sorts before any key. */
export const FIRST_KEY = "";

/** Sorts after any key that starts with the same text. */
const LAST_CHARACTER = "\u{10FFFF}";

/** The keys that start with `prefix`, narrowed by bounds on the rest of the key. */
export function within(prefix: string, range: KeyRange = {}): KeyRange {
  const { from = "", to = "" } = range;
  return { ...range, from: prefix + from, to: prefix + to + LAST_CHARACTER };
}

/** The lowest bound that leaves out this key. Without a key, everything is in. */
export const after = (key: string | null | undefined): string => (key ? `${key}\u0001` : FIRST_KEY);

/** A typed view of one of the store's tables, whose rows are JSON. */
export class Table<Value> {
  readonly name: string;
  readonly #remembered: ReturnType<typeof lruCache<unknown>> | undefined;

  /** With `remembers`, so many texts that were read last are not parsed again, and give the very same object. */
  constructor(name: string, { remembers }: { readonly remembers?: number } = {}) {
    this.name = name;
    this.#remembered = remembers ? lruCache(remembers) : undefined;
  }

  parse(row: Row): Value {
    if (row.parsed !== undefined) return row.parsed as Value;
    const parse = (): unknown => JSON.parse(row.value);
    return (this.#remembered ? this.#remembered(row.value, parse) : parse()) as Value;
  }

  async get(store: Store, scope: string, key: string): Promise<Value | undefined> {
    const [row] = await this.getMany(store, scope, [key]);
    return row;
  }

  async getMany(store: Store, scope: string, keys: readonly string[]): Promise<(Value | undefined)[]> {
    if (keys.length === 0) return [];
    const rows = await store.get(scope, this.name, keys);
    return rows.map((row) => (row === undefined ? undefined : JSON.parse(row)));
  }

  /** For each key, whether it has a row. No row is parsed. */
  async has(store: Store, scope: string, keys: readonly string[]): Promise<boolean[]> {
    if (keys.length === 0) return [];
    const rows = await store.get(scope, this.name, keys);
    return rows.map((row) => row !== undefined);
  }

  async range(store: Store, scope: string, range?: KeyRange): Promise<Value[]> {
    const rows = await store.range(scope, this.name, range);
    return rows.map((row) => this.parse(row));
  }

  async last(store: Store, scope: string, range?: KeyRange): Promise<Value | undefined> {
    const [row] = await this.range(store, scope, { ...range, reverse: true, limit: 1 });
    return row;
  }

  /** An ascending range in pages, so that memory does not grow with history. */
  async *pages(store: Store, scope: string, range: KeyRange = {}, size = 1000): AsyncGenerator<Value[]> {
    let from = range.from;
    while (true) {
      const rows = await store.range(scope, this.name, { from, to: range.to, limit: size });
      if (rows.length > 0) yield rows.map((row) => this.parse(row));
      if (rows.length < size) return;
      from = after(lastOf(rows).key);
    }
  }

  put(key: string, value: Value): Write {
    return { table: this.name, key, value: JSON.stringify(value) };
  }

  remove(key: string): Write {
    return { table: this.name, key, value: null };
  }
}

export const sortableNumber = (count: number) => String(count).padStart(6, "0");

export const revisionKey = (key: string, revision: number) => `${key}/${sortableNumber(revision)}`;
