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
import { lastOf } from "../../shared/util/collections.ts";
import { errorFields } from "../../shared/util/errors.ts";
import { BATCH, checkSizes, pause, retryDelayMs } from "../net/delivery.ts";
import type { ChangeNotifier } from "./change-notifier.ts";
import type { Database } from "./database.ts";

/** Their content is in the store too, so their messages are removed once every service has read them. */
const TRIMMED_TOPICS: readonly Topic[] = ["states", "refits"];
/** This many read messages of a trimmed topic stay, so that the latest can still be looked at. */
const KEPT_TAIL = 2000;

function groupsReading(topic: Topic): string[] {
  const consumers = Object.entries<readonly Topic[]>(CONSUMERS);
  return consumers.filter(([, topics]) => topics.includes(topic)).map(([group]) => group);
}

/** A log for each topic, with one partition. */
export class EmbeddedBus implements Bus {
  readonly #database: Database;
  readonly #notifier: ChangeNotifier;
  readonly #log: Log;
  readonly #messages: Table<[key: string, value: string], [Topic, offset: number]>;
  readonly #ends: Table<number, [Topic]>;
  readonly #offsets: Table<number, [group: string, Topic]>;
  readonly #subscriptions = new Set<Subscription & { readonly group: string }>();
  readonly #release: () => Promise<void>;
  #closing: Promise<void> | undefined;

  constructor(database: Database, notifier: ChangeNotifier, log: Log) {
    this.#database = database;
    this.#notifier = notifier;
    this.#log = log;
    this.#messages = database.tupleTable("messages");
    this.#ends = database.tupleTable("ends");
    this.#offsets = database.tupleTable("offsets");
    this.#release = database.retain();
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
    this.#notifier.notifyAll();
  }

  async subscribe(consumer: Consumer): Promise<Subscription> {
    const stopping = new AbortController();
    const rewinds = new Map<Topic, number>();
    const loops = consumer.topics.map((topic) => this.#follow(consumer, topic, rewinds, stopping.signal));
    const subscription = {
      group: consumer.group,
      rewind: (topic: Topic, partition: number, offset: number) => {
        if (partition !== 0) return;
        rewinds.set(topic, Math.min(offset, rewinds.get(topic) ?? offset));
        this.#notifier.notifyThisProcess();
      },
      stop: async () => {
        stopping.abort();
        this.#notifier.notifyThisProcess();
        await Promise.all(loops);
        const wasRunning = this.#subscriptions.delete(subscription);
        if (wasRunning) this.#database.flush();
      },
    };
    this.#subscriptions.add(subscription);
    return subscription;
  }

  async starts(topics: readonly Topic[]): Promise<Offsets> {
    return this.#byTopicPartition(topics, (topic) => this.#start(topic));
  }

  /** No message has a time here. */
  async firstOffsetAfter(topic: Topic): Promise<number> {
    this.#database.refresh();
    return this.#end(topic);
  }

  async ends(topics: readonly Topic[]): Promise<Offsets> {
    return this.#byTopicPartition(topics, (topic) => this.#end(topic));
  }

  async committed(group: string, topics: readonly Topic[]): Promise<Offsets> {
    return this.#byTopicPartition(topics, (topic) => this.#committed(group, topic));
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
      batch = this.#read(topic, lastOf(batch).offset + 1, end);
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.#stopAndRelease();
    return this.#closing;
  }

  async #stopAndRelease(): Promise<void> {
    await Promise.all([...this.#subscriptions].map((subscription) => subscription.stop()));
    await this.#release();
    this.#notifier.close();
  }

  /** Hands a topic's messages to the consumer as they come, until the signal. */
  async #follow(consumer: Consumer, topic: Topic, rewinds: Map<Topic, number>, stopping: AbortSignal): Promise<void> {
    const { group } = consumer;
    this.#database.refresh();
    let nextOffset = this.#committed(group, topic);
    let failures = 0;

    while (true) {
      // A long backlog must not keep timers, signals and HTTP waiting.
      await nextTurn();
      if (stopping.aborted) return;

      const rewindTo = rewinds.get(topic) ?? nextOffset;
      rewinds.delete(topic);
      if (rewindTo < nextOffset) {
        nextOffset = Math.max(rewindTo, this.#start(topic));
        this.#commit(group, topic, nextOffset);
      }

      try {
        this.#database.refresh();
        const batch = this.#read(topic, nextOffset, this.#end(topic));
        if (batch.length === 0) {
          await this.#notifier.nextChange();
          continue;
        }

        const reply = await consumer.handle(batch);
        nextOffset = reply?.rewindTo ?? lastOf(batch).offset + 1;
        this.#commit(group, topic, nextOffset);
        failures = 0;
      } catch (error) {
        this.#log.error({ group, topic, ...errorFields(error) }, "Messages could not be handled; trying again");
        failures++;
        await pause(retryDelayMs(failures), stopping);
      }
    }
  }

  #read(topic: Topic, from: number, end: number): Delivery[] {
    const batch: Delivery[] = [];
    if (from >= end) return batch;

    const entries = this.#messages.getRange({ start: [topic, from], end: [topic, end], limit: BATCH.messages });
    let bytes = 0;
    for (const entry of entries) {
      const [, offset] = entry.key;
      const [key, value] = entry.value;
      batch.push({ topic, partition: 0, offset, key, value });
      bytes += value.length;
      if (bytes >= BATCH.bytes) break;
    }
    return batch;
  }

  #commit(group: string, topic: Topic, nextOffset: number): void {
    this.#database.defer(`${topic}/${group}`, () => {
      this.#offsets.putSync([group, topic], nextOffset);
      if (TRIMMED_TOPICS.includes(topic)) this.#trim(topic);
    });
  }

  #trim(topic: Topic): void {
    const offsets = groupsReading(topic).map((group) => this.#committed(group, topic));
    const firstKept = Math.min(...offsets) - KEPT_TAIL;
    if (firstKept <= 0) return;

    const keys = [...this.#messages.getKeys({ start: [topic, 0], end: [topic, firstKept] })];
    for (const key of keys) this.#messages.removeSync(key);
  }

  #byTopicPartition(topics: readonly Topic[], offsetOf: (topic: Topic) => number): Offsets {
    this.#database.refresh();
    return Object.fromEntries(topics.map((topic) => [topicPartitionOf({ topic, partition: 0 }), offsetOf(topic)]));
  }

  #start(topic: Topic): number {
    const end = this.#end(topic);
    const [first] = this.#messages.getKeys({ start: [topic, 0], end: [topic, end], limit: 1 });
    return first?.[1] ?? end;
  }

  #end(topic: Topic): number {
    return this.#ends.get([topic]) ?? 0;
  }

  #committed(group: string, topic: Topic): number {
    return this.#offsets.get([group, topic]) ?? 0;
  }
}
