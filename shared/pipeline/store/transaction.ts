import type { Envelope, Topic } from "../../messages/topics.ts";
import { envelope } from "../../messages/topics.ts";
import type { KeyRange, Store, Write } from "../ports/ports.ts";
import type { Change } from "./outbox-writer.ts";
import type { Table } from "./table.ts";

/** The writes and messages of one commit while it is being made. Reads see the store with the writes on top. */
export class Transaction {
  readonly store: Store;
  readonly scope: string;
  readonly #tables = new Map<string, Map<string, unknown>>();
  readonly #messages: Envelope[] = [];
  /** The JSON of the rows that are also messages, so that it is made once. */
  readonly #texts = new Map<unknown, string>();

  constructor(store: Store, scope: string) {
    this.store = store;
    this.scope = scope;
  }

  get isEmpty(): boolean {
    return this.#messages.length === 0 && [...this.#tables.values()].every((rows) => rows.size === 0);
  }

  put<Value>(table: Table<Value>, key: string, value: Value): void {
    this.#rowsOf(table).set(key, value);
  }

  remove<Value>(table: Table<Value>, key: string): void {
    this.#rowsOf(table).set(key, undefined);
  }

  /** Writes a row and publishes it. */
  announce<Message extends { curve: string }>(topic: Topic, table: Table<Message>, key: string, message: Message) {
    const sent = envelope(topic, message);
    this.#messages.push(sent);
    this.put(table, key, message);
    this.#texts.set(message, sent.value);
  }

  publish<Message extends { curve: string }>(topic: Topic, message: Message): void {
    this.#messages.push(envelope(topic, message));
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    const rows = this.#rowsOf(table);
    const unwritten = keys.filter((key) => !rows.has(key));
    const stored = (await table.getMany(this.store, this.scope, unwritten)).values();
    return keys.map((key) => (rows.has(key) ? rows.get(key) : stored.next().value));
  }

  /** For ASCII keys. A caller who knows that the store holds none of the range can save the trip. */
  async range<Value>(table: Table<Value>, range: KeyRange, mayBeStored = true): Promise<Value[]> {
    const { from = "", to, limit, reverse } = range;
    const written = [...this.#rowsOf(table)].filter(([key]) => key >= from && (to === undefined || key <= to));
    const removed = written.filter(([, value]) => value === undefined).length;
    const stored = mayBeStored
      ? await this.store.range(this.scope, table.name, { ...range, limit: limit && limit + removed })
      : [];
    const merged = new Map<string, Value | undefined>([
      ...stored.map(({ key, value }) => [key, JSON.parse(value)] as const),
      ...written,
    ]);
    const keys = [...merged.keys()].filter((key) => merged.get(key) !== undefined).sort();
    return (reverse ? keys.reverse() : keys).slice(0, limit).map((key) => merged.get(key)!);
  }

  async last<Value>(table: Table<Value>, range: KeyRange): Promise<Value | undefined> {
    return (await this.range(table, { ...range, reverse: true, limit: 1 }))[0];
  }

  change<State>(state: State): Change<State> {
    const writes: Write[] = [];
    for (const [table, rows] of this.#tables) {
      for (const [key, row] of rows) {
        writes.push({ table, key, value: row === undefined ? null : (this.#texts.get(row) ?? JSON.stringify(row)) });
      }
    }
    return { state, writes, publish: this.#messages };
  }

  #rowsOf<Value>({ name }: Table<Value>): Map<string, Value | undefined> {
    if (!this.#tables.has(name)) this.#tables.set(name, new Map());
    return this.#tables.get(name) as Map<string, Value | undefined>;
  }
}
