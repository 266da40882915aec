// The two things that services know about the outside world. Each has an embedded and a distributed adapter.
// A call rejects with an `UnavailableError` when the fault is the server's or the connection's, and not one key's.
import type { Envelope, Topic } from "../../messages/topics.ts";

/** A message on its way in. A missing key or value arrives as the empty string. */
export interface Delivery extends Envelope {
  readonly partition: number;
  readonly offset: number;
  /** Kafka's timestamp, in milliseconds since 1970. It orders a key's messages that lie on several partitions. */
  readonly sentAt?: number | undefined;
}

/** By `topic/partition`: the offset of the next message. An absent entry means 0. */
export type Offsets = Readonly<Record<string, number>>;

export const topicPartitionOf = (message: Pick<Delivery, "topic" | "partition">): string =>
  `${message.topic}/${message.partition}`;

export interface Consumer {
  readonly group: string;
  readonly topics: readonly Topic[];
  /**
   * Gets messages of one partition, in order, one batch at a time. The group's offset moves only after it resolves.
   * It may resolve with an earlier offset of that partition, to be given everything from there again.
   * When it rejects, the same messages come again after a pause.
   */
  handle(batch: readonly Delivery[]): Promise<{ rewindTo: number } | undefined>;
}

export interface Subscription {
  /**
   * Has the consumer given everything from this earlier offset again, even if no new message arrives.
   * Does nothing if the partition is another consumer's.
   */
  rewind(topic: Topic, partition: number, offset: number): void;
  /** Finishes the batch in hand first. */
  stop(): Promise<void>;
}

/** Durable, ordered by key, and at least once. */
export interface Bus {
  /** Resolves once every message is durable. After a rejection, any prefix may have been stored. */
  publish(messages: readonly Envelope[]): Promise<void>;
  /** A new group starts at the oldest message. Resolves once the consumer has joined. */
  subscribe(consumer: Consumer): Promise<Subscription>;
  /** The first offsets that are kept. Like `ends`, it rejects with an `InputError` once any of the topics is gone. */
  starts(topics: readonly Topic[]): Promise<Offsets>;
  /** These count transaction markers, and the messages of open and aborted transactions. */
  ends(topics: readonly Topic[]): Promise<Offsets>;
  /** The offset of the first message whose `sentAt` is later than `time`, or else the partition's end. */
  firstOffsetAfter(topic: Topic, partition: number, time: number): Promise<number>;
  committed(group: string, topics: readonly Topic[]): Promise<Offsets>;
  /** How many consumers a group has. The embedded bus knows those of this process only. */
  members(group: string): Promise<number>;
  /**
   * Every message that the topic holds now, outside any group. The partitions are merged by `sentAt`, the lower
   * partition first in a tie, and each keeps its own order. A partition ends where an open transaction begins.
   */
  replay(topic: Topic, handle: (batch: readonly Delivery[]) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

/** Inclusive bounds. Keys order by their UTF-8 bytes. */
export interface KeyRange {
  readonly from?: string | undefined;
  readonly to?: string | undefined;
  readonly limit?: number | undefined;
  /** Highest key first; the limit then counts from the top. */
  readonly reverse?: boolean | undefined;
}

export interface Row {
  readonly key: string;
  readonly value: string;
  /** The value of that JSON, where it is at hand. The text may then be made only when read, so do not spread a row. */
  readonly parsed?: unknown;
}

/** A null value deletes the row. Of two writes to one row, the later wins. */
export interface Write {
  readonly table: string;
  readonly key: string;
  readonly value: string | null;
  /** As in a `Row`. */
  readonly parsed?: unknown;
}

/** Where one writer stands in one scope. */
export interface Head {
  /** Opaque. It changes with each commit of this writer, and when the scope is dropped. */
  readonly token: string;
  readonly value: string | undefined;
  /** The last commit's messages, unless they are known to be published. */
  readonly outbox: readonly Envelope[];
}

export interface Commit {
  readonly scope: string;
  readonly writer: string;
  /** The token that the change was computed from. */
  readonly token: string;
  readonly value: string;
  readonly writes: readonly Write[];
  readonly outbox: readonly Envelope[];
}

/** Of a store that has a newer format than the first. It reads every format, even side by side in one scope. */
export interface StoreMigration {
  readonly format: number;
  /** Commits write that format from now on. Until then, they leave each scope in the format that it has. */
  begin(): void;
  /** Rewrites what a curve's scope holds, in steps that change no row and no token. It can be cut short, and repeated. */
  convert(scope: string): Promise<void>;
}

/** Ordered tables of text, in scopes. A scope is a curve's id, or SYSTEM; scopes, writers and keys are any text. */
export interface Store {
  readonly migration?: StoreMigration;
  get(scope: string, table: string, keys: readonly string[]): Promise<(string | undefined)[]>;
  range(scope: string, table: string, range?: KeyRange): Promise<Row[]>;
  count(scope: string, table: string): Promise<number>;
  head(scope: string, writer: string): Promise<Head>;
  /**
   * Compare-and-set of the head, with its writes and outbox, all or nothing and durable.
   * Resolves with the new token, or null when the token was stale. After a rejection the outcome is unknown.
   */
  commit(commit: Commit): Promise<string | null>;
  /** Forgets the outbox if the head still has this token. The token stays. */
  clearOutbox(scope: string, writer: string, token: string): Promise<void>;
  /** The scopes that hold something, in order, without SYSTEM. */
  scopes(): Promise<string[]>;
  /** The names of what a scope holds. */
  contents(scope: string): Promise<{ tables: string[]; writers: string[] }>;
  /** Removes a scope. Every token read before is stale afterwards, even that of a writer with no head yet. */
  drop(scope: string): Promise<void>;
  /** Makes a small write on each server. Rejects with the reason and the cure. */
  checkWritable(): Promise<void>;
  /** A sentence on each setting of the server that can lose data silently. None if the server will not tell. */
  warnings(): Promise<string[]>;
  close(): Promise<void>;
}

export interface Ports {
  readonly bus: Bus;
  readonly store: Store;
}

/** The scope of what belongs to no curve. No curve has an empty id. */
export const SYSTEM = "";
