import type { EachBatchPayload, Kafka, Consumer as KafkaConsumer } from "kafkajs";
import type { Topic } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import type { Consumer, Delivery, Subscription } from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { BATCH, pause, retryDelayMs } from "../net/delivery.ts";
import { deliveryOf } from "./deliveries.ts";

export interface SubscriptionOptions {
  readonly settings: KafkaSettings;
  readonly log: Log;
  /** Called when the consumer has stopped for good. */
  readonly fail: (error: Error) => void;
}

const PARTITIONS_AT_ONCE = 4;
/** Polling is most of an idle service's work, but stopping has to wait for the poll under way. */
const LONG_POLL_MS = 2000;
const HEARTBEATS_PER_SESSION = 5;
const LONGEST_HEARTBEAT_MS = 3000;

type BatchOutcome = { kind: "handled" } | { kind: "rewind"; offset: number } | { kind: "stopped" };

/** Resolves once the consumer has joined its group. */
export async function subscribe(kafka: Kafka, consumer: Consumer, options: SubscriptionOptions): Promise<Subscription> {
  const subscription = new KafkaSubscription(kafka, consumer, options);
  await subscription.start();
  return subscription;
}

class KafkaSubscription implements Subscription {
  readonly #consumer: Consumer;
  readonly #options: SubscriptionOptions;
  readonly #client: KafkaConsumer;
  readonly #heartbeatMs: number;
  readonly #stopping = new AbortController();
  /** By topic, with its prefix. */
  #ownPartitions: Record<string, readonly number[]> = {};
  /** By topic and partition: where a seek leads that has yet to bring a batch. */
  readonly #seeks = new Map<string, number>();

  constructor(kafka: Kafka, consumer: Consumer, options: SubscriptionOptions) {
    const { prefix, sessionSeconds } = options.settings;
    const sessionMs = 1000 * sessionSeconds;
    this.#consumer = consumer;
    this.#options = options;
    this.#heartbeatMs = Math.min(LONGEST_HEARTBEAT_MS, Math.floor(sessionMs / HEARTBEATS_PER_SESSION));
    this.#client = kafka.consumer({
      groupId: prefix + consumer.group,
      sessionTimeout: sessionMs,
      heartbeatInterval: this.#heartbeatMs,
      // No heartbeat goes out during a poll.
      maxWaitTimeInMs: Math.min(LONG_POLL_MS, this.#heartbeatMs),
      maxBytesPerPartition: BATCH.bytes,
      allowAutoTopicCreation: false,
      retry: {
        retries: 3,
        initialRetryTime: 200,
        maxRetryTime: 2000,
        restartOnFailure: async () => !this.#stopping.signal.aborted,
      },
    });
  }

  async start(): Promise<void> {
    const topics = this.#consumer.topics.map((topic) => this.#options.settings.prefix + topic);
    const joined = this.#watchGroup();
    this.#commitPastMarkers();
    await this.#client.connect();
    await this.#client.subscribe({ topics, fromBeginning: true });

    const running = this.#client.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
      eachBatch: (payload) => this.#onBatch(payload),
    });
    await Promise.all([running, joined]);
  }

  rewind(topic: Topic, partition: number, offset: number): void {
    const name = this.#options.settings.prefix + topic;
    if (!this.#ownPartitions[name]?.includes(partition)) return;
    // Committed as well, so that the lag shows it and the partition's next owner goes back too.
    this.#commitUnawaited(name, partition, this.#seek(name, partition, offset));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#ownPartitions = {};
    await this.#client.disconnect();
  }

  /** Resolves at the first join, and goes on reporting crashes after it. */
  #watchGroup(): Promise<void> {
    const { group } = this.#consumer;
    const { log, fail } = this.#options;
    const { GROUP_JOIN, CRASH } = this.#client.events;

    return new Promise((resolve, reject) => {
      this.#client.on(GROUP_JOIN, ({ payload }) => {
        this.#ownPartitions = payload.memberAssignment;
        this.#seeks.clear();
        resolve();
      });
      this.#client.on(CRASH, ({ payload: { error, restart } }) => {
        this.#ownPartitions = {};
        if (this.#stopping.signal.aborted) return;
        if (restart) {
          log.warn({ group, error: error.message }, "Kafka is away; the consumer will start again");
          return;
        }
        const failure = explain(error);
        reject(failure);
        fail(failure);
      });
    });
  }

  /** kafkajs gives no batch that holds only transaction markers and aborted messages, and commits none. */
  #commitPastMarkers(): void {
    this.#client.on(this.#client.events.END_BATCH_PROCESS, ({ payload }) => {
      const { topic, partition, batchSize, firstOffset, lastOffset } = payload;
      if (batchSize > 0) return;

      const key = `${topic}/${partition}`;
      const wasFetchedBeforeSeek = Number(firstOffset) > (this.#seeks.get(key) ?? Number.POSITIVE_INFINITY);
      if (wasFetchedBeforeSeek) return;
      this.#seeks.delete(key);
      this.#commitUnawaited(topic, partition, Number(lastOffset) + 1);
    });
  }

  /** If it fails, the consumer reads the markers again from the last commit, and so tries again. */
  #commitUnawaited(topic: string, partition: number, offset: number): void {
    this.#client.commitOffsets([{ topic, partition, offset: String(offset) }]).catch((error) => {
      this.#options.log.debug({ topic, partition, error: messageOf(error) }, "An offset could not be committed");
      if (this.#ownPartitions[topic]?.includes(partition)) this.#seek(topic, partition, Math.max(0, offset - 1));
    });
  }

  /** Of two seeks before the next fetch, the one that goes further back counts. Returns where that leads. */
  #seek(topic: string, partition: number, offset: number): number {
    const key = `${topic}/${partition}`;
    const lowest = Math.min(offset, this.#seeks.get(key) ?? offset);
    this.#seeks.set(key, lowest);
    this.#client.seek({ topic, partition, offset: String(lowest) });
    return lowest;
  }

  async #onBatch(payload: EachBatchPayload): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    if (messages.length === 0 || payload.isStale()) return;

    this.#seeks.delete(`${topic}/${partition}`);

    const ownName = topic.slice(this.#options.settings.prefix.length) as Topic;
    const deliveries = messages.map((message) => deliveryOf(ownName, partition, message));
    const outcome = await this.#handleWithRetries(deliveries, payload.heartbeat);
    if (outcome.kind === "rewind") this.#seek(topic, partition, outcome.offset);
    if (outcome.kind === "handled" && !payload.isStale()) await this.#movePast(payload);
  }

  /** Tries until the handler succeeds. Throws once the group has moved on, so that kafkajs joins it again. */
  async #handleWithRetries(deliveries: readonly Delivery[], heartbeat: () => Promise<void>): Promise<BatchOutcome> {
    const { group } = this.#consumer;
    const { signal } = this.#stopping;

    // kafkajs sends no heartbeat while a batch is handled, and a long step must not cost the partition.
    let heartbeatError: unknown;
    const heartbeats = setInterval(() => {
      heartbeat().catch((error) => {
        heartbeatError = error;
      });
    }, this.#heartbeatMs);

    try {
      for (let failures = 1; !signal.aborted; failures++) {
        try {
          const reply = await this.#consumer.handle(deliveries);
          return reply?.rewindTo === undefined ? { kind: "handled" } : { kind: "rewind", offset: reply.rewindTo };
        } catch (error) {
          this.#options.log.error({ group, error: messageOf(error) }, "Messages could not be handled; trying again");
          await pause(retryDelayMs(failures), signal);
          if (heartbeatError) throw heartbeatError;
        }
      }
      return { kind: "stopped" };
    } finally {
      clearInterval(heartbeats);
    }
  }

  async #movePast(payload: EachBatchPayload): Promise<void> {
    const { topic, partition } = payload.batch;
    const lastOffset = payload.batch.lastOffset();
    payload.resolveOffset(lastOffset);

    const offset = String(Number(lastOffset) + 1);
    await payload.commitOffsetsIfNecessary({ topics: [{ topic, partitions: [{ partition, offset }] }] });
  }
}

function explain(error: Error): Error {
  const codec = /(\w+) compression not implemented/i.exec(error.message)?.[1];
  if (!codec) return new Error(`The Kafka consumer has stopped: ${error.message}`);
  return new Error(
    `A batch is compressed with ${codec.toLowerCase()}, which cannot be read. Produce with gzip or no compression, ` +
      "or set compression.type=uncompressed on the topic; then move the group's offset past that batch.",
  );
}
