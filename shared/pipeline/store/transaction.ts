import { type Envelope, envelope, type Topic } from "../../messages/topics.ts";
import { zip } from "../../util/collections.ts";
import type { KeyRange, Store, Write } from "../ports/ports.ts";
import type { Change } from "./outbox-writer.ts";
import { ParsedWrite, RowMessage } from "./parsed-row.ts";
import { FIRST_KEY, type Table } from "./table.ts";

/** A table's rows that a transaction has written. A removed row is there as undefined. */
type WrittenRows<Value> = Map<string, Value | undefined>;

/** The writes and messages of one commit while it is being made. Reads see the store with the writes on top. */
export class Transaction {
  readonly store: Store;
  readonly scope: string;
  readonly #tables = new Map<string, WrittenRows<unknown>>();
  readonly #messages: Envelope[] = [];
  /** By row, for those that are also messages, so that their JSON is made once. */
  readonly #published = new Map<unknown, Write>();

  constructor(store: Store, scope: string) {
    this.store = store;
    this.scope = scope;
  }

  get isEmpty(): boolean {
    return this.#messages.length === 0 && [...this.#tables.values()].every((rows) => rows.size === 0);
  }

  put<Value>(table: Table<Value>, key: string, value: Value): void {
    this.#writtenTo(table).set(key, value);
  }

  remove<Value>(table: Table<Value>, key: string): void {
    this.#writtenTo(table).set(key, undefined);
  }

  /** In place of `remove`, for a row that the store is known not to have. */
  discard<Value>(table: Table<Value>, key: string): void {
    this.#writtenTo(table).delete(key);
  }

  /** The message is sent after the commit. */
  publish<Message extends { curve: string }>(topic: Topic, message: Message): void {
    this.#messages.push(envelope(topic, message));
  }

  /** Both get the JSON that the message has now. */
  putAndPublish<Message extends { curve: string }>(topic: Topic, table: Table<Message>, key: string, message: Message) {
    const outgoing = envelope(topic, message);
    this.#messages.push(outgoing);
    this.put(table, key, message);
    this.#published.set(message, { table: table.name, key, value: outgoing.value });
  }

  /** For a message of which no part will change. Its JSON is made as late as can be, which is faster for many. */
  putAndPublishLazily<Message extends { curve: string }>(
    topic: Topic,
    table: Table<Message>,
    key: string,
    message: Message,
  ) {
    const row = new ParsedWrite(table.name, key, message);
    this.#messages.push(new RowMessage(topic, message.curve, row));
    this.put(table, key, message);
    this.#published.set(message, row);
  }

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const found = await this.getMany(table, [key]);
    return found.get(key);
  }

  /** The rows that exist, by key. */
  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<Map<string, Value>> {
    const written = this.#writtenTo(table);
    const unwritten = keys.filter((key) => !written.has(key));
    const stored = new Map(zip(unwritten, await table.getMany(this.store, this.scope, unwritten)));

    const found = new Map<string, Value>();
    for (const key of keys) {
      const value = written.has(key) ? written.get(key) : stored.get(key);
      if (value !== undefined) found.set(key, value);
    }
    return found;
  }

  /** For ASCII keys. `uncommittedOnly` saves the trip to the store, for a caller who knows that it has no such row. */
  async range<Value>(table: Table<Value>, range: KeyRange, { uncommittedOnly = false } = {}): Promise<Value[]> {
    const { from = FIRST_KEY, to, limit, reverse } = range;
    const written: [string, Value | undefined][] = [];
    this.#writtenTo(table).forEach((value, key) => {
      if (key >= from && (to === undefined || key <= to)) written.push([key, value]);
    });

    const rows = new Map<string, Value>();
    if (!uncommittedOnly) {
      // Stored rows that this transaction has removed must not count towards the limit.
      const removed = written.filter(([, value]) => value === undefined).length;
      const stored = await this.store.range(this.scope, table.name, { ...range, limit: limit && limit + removed });
      if (written.length === 0) return stored.map((row) => table.parse(row));
      for (const row of stored) rows.set(row.key, table.parse(row));
    }
    for (const [key, value] of written) {
      if (value === undefined) rows.delete(key);
      else rows.set(key, value);
    }

    const ordered = [...rows].sort(([a], [b]) => (a < b ? -1 : 1));
    if (reverse) ordered.reverse();
    return ordered.slice(0, limit).map(([, value]) => value);
  }

  async last<Value>(table: Table<Value>, range: KeyRange): Promise<Value | undefined> {
    const [row] = await this.range(table, { ...range, reverse: true, limit: 1 });
    return row;
  }

  /** What an `OutboxWriter` commits, with `state` as the writer's new head. */
  toChange<State>(state: State): Change<State> {
    const writes: Write[] = [];
    for (const [table, rows] of this.#tables) {
      for (const [key, row] of rows) writes.push(this.#writeOf(table, key, row));
    }
    return { state, writes, publish: this.#messages };
  }

  #writeOf(table: string, key: string, row: unknown): Write {
    if (row === undefined) return { table, key, value: null };
    const published = this.#published.get(row);
    return published?.table === table && published.key === key ? published : new ParsedWrite(table, key, row);
  }

  #writtenTo<Value>({ name }: Table<Value>): WrittenRows<Value> {
    if (!this.#tables.has(name)) this.#tables.set(name, new Map());
    return this.#tables.get(name) as WrittenRows<Value>;
  }
}
