import { setImmediate as nextTurn } from "node:timers/promises";
import type { Database as Table } from "lmdb";
import type { Envelope, Topic } from "../../shared/messages/topics.ts";
import { CONSUMERS } from "../../shared/pipeline/consumer/lag.ts";
import {
  type Bus,
  type Consumer,
  type Delivery,
  type Offsets,
  type Subscription,
  topicPartitionOf,
} from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { BATCH, backoff, checkSizes, pause } from "../net/delivery.ts";
import type { ChangeNotifier } from "./change-notifier.ts";
import type { Database } from "./database.ts";

/** The store holds all that these say, so they go once every service has read them. The other topics stay whole. */
const TRIMMED: readonly Topic[] = ["states", "refits"];
/** Read messages that stay all the same, for whoever wants to look at the latest. */
const KEPT_TAIL = 2000;

const readersOf = (topic: Topic) =>
  Object.entries<readonly Topic[]>(CONSUMERS).flatMap(([group, topics]) => (topics.includes(topic) ? [group] : []));

/** A log for each topic, with one partition. */
export class EmbeddedBus implements Bus {
  readonly #database: Database;
  readonly #bell: ChangeNotifier;
  readonly #log: Log;
  readonly #messages: Table<[key: string, value: string], [Topic, offset: number]>;
  readonly #ends: Table<number, [Topic]>;
  readonly #offsets: Table<number, [group: string, Topic]>;
  readonly #subscriptions = new Set<Subscription & { readonly group: string }>();
  readonly #release: () => Promise<void>;
  #closing: Promise<void> | undefined;

  constructor(database: Database, bell: ChangeNotifier, log: Log) {
    this.#database = database;
    this.#bell = bell;
    this.#log = log;
    this.#messages = database.tupleTable("messages");
    this.#ends = database.tupleTable("ends");
    this.#offsets = database.tupleTable("offsets");
    this.#release = database.use();
  }

  async publish(messages: readonly Envelope[]): Promise<void> {
    if (messages.length === 0) return;
    checkSizes(messages);
    await this.#database.write(() => {
      const ends = new Map<Topic, number>();
      for (const { topic, key, value } of messages) {
        const offset = ends.get(topic) ?? this.#end(topic);
        this.#messages.putSync([topic, offset], [key, value]);
        ends.set(topic, offset + 1);
      }
      for (const [topic, end] of ends) this.#ends.putSync([topic], end);
    });
    this.#bell.ring();
  }

  async subscribe(consumer: Consumer): Promise<Subscription> {
    const stopping = new AbortController();
    const loops = consumer.topics.map((topic) => this.#follow(consumer, topic, stopping.signal));
    const subscription = {
      group: consumer.group,
      stop: async () => {
        stopping.abort();
        this.#bell.wake();
        await Promise.all(loops);
        if (this.#subscriptions.delete(subscription)) this.#database.flush();
      },
    };
    this.#subscriptions.add(subscription);
    return subscription;
  }

  async ends(topics: readonly Topic[]): Promise<Offsets> {
    return this.#byLane(topics, (topic) => this.#end(topic));
  }

  async committed(group: string, topics: readonly Topic[]): Promise<Offsets> {
    return this.#byLane(topics, (topic) => this.#committed(group, topic));
  }

  async members(group: string): Promise<number> {
    return [...this.#subscriptions].filter((subscription) => subscription.group === group).length;
  }

  async replay(topic: Topic, handle: (batch: readonly Delivery[]) => Promise<void>): Promise<void> {
    this.#database.refresh();
    const end = this.#end(topic);
    let batch = this.#read(topic, 0, end);
    while (batch.length > 0) {
      await handle(batch);
      batch = this.#read(topic, batch.at(-1)!.offset + 1, end);
    }
  }

  close(): Promise<void> {
    this.#closing ??= (async () => {
      await Promise.all([...this.#subscriptions].map((subscription) => subscription.stop()));
      await this.#release();
      this.#bell.close();
    })();
    return this.#closing;
  }

  async #follow(consumer: Consumer, topic: Topic, stopping: AbortSignal): Promise<void> {
    const { group } = consumer;
    this.#database.refresh();
    let next = this.#committed(group, topic);
    let failures = 0;
    // A long backlog must not keep timers, signals and HTTP waiting.
    for (await nextTurn(); !stopping.aborted; await nextTurn()) {
      try {
        this.#database.refresh();
        const batch = this.#read(topic, next, this.#end(topic));
        if (batch.length === 0) {
          await this.#bell.next();
          continue;
        }
        next = (await consumer.handle(batch))?.rewindTo ?? batch.at(-1)!.offset + 1;
        this.#commit(group, topic, next);
        failures = 0;
      } catch (error) {
        this.#log.error({ group, topic, error: messageOf(error) }, "Messages could not be handled; trying again");
        await pause(backoff(++failures), stopping);
      }
    }
  }

  #read(topic: Topic, from: number, end: number): Delivery[] {
    const batch: Delivery[] = [];
    if (from >= end) return batch;
    let bytes = 0;
    for (const entry of this.#messages.getRange({ start: [topic, from], end: [topic, end], limit: BATCH.messages })) {
      const [key, value] = entry.value;
      batch.push({ topic, partition: 0, offset: entry.key[1], key, value });
      bytes += value.length;
      if (bytes >= BATCH.bytes) break;
    }
    return batch;
  }

  #commit(group: string, topic: Topic, next: number): void {
    this.#database.defer(`${topic}/${group}`, () => {
      this.#offsets.putSync([group, topic], next);
      if (!TRIMMED.includes(topic)) return;
      const end = Math.min(...readersOf(topic).map((reader) => this.#committed(reader, topic))) - KEPT_TAIL;
      if (end <= 0) return;
      const finished = [...this.#messages.getKeys({ start: [topic, 0], end: [topic, end] })];
      for (const key of finished) this.#messages.removeSync(key);
    });
  }

  #byLane(topics: readonly Topic[], offsetOf: (topic: Topic) => number): Offsets {
    this.#database.refresh();
    return Object.fromEntries(topics.map((topic) => [topicPartitionOf({ topic, partition: 0 }), offsetOf(topic)]));
  }

  #end(topic: Topic): number {
    return this.#ends.get([topic]) ?? 0;
  }

  #committed(group: string, topic: Topic): number {
    return this.#offsets.get([group, topic]) ?? 0;
  }
}
