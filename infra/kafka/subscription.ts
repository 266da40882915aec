import type { EachBatchPayload, Kafka, Consumer as KafkaConsumer } from "kafkajs";
import type { Topic } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import type { Consumer, Delivery, Subscription } from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { errorFields, InputError, messageOf } from "../../shared/util/errors.ts";
import { BATCH, pause, retryDelayMs } from "../net/delivery.ts";
import { deliveryOf } from "./deliveries.ts";
import { explainRefusal } from "./errors.ts";
import { Positions, type TopicPartition } from "./positions.ts";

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
  readonly #positions: Positions;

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
    this.#positions = new Positions(this.#client);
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
    const place = { topic: this.#options.settings.prefix + topic, partition };
    if (!this.#positions.isWorthRewinding(place, offset)) return;
    // Committed as well, so that the lag shows it and the partition's next owner goes back too.
    this.#commitUnawaited(place, this.#positions.seek(place, offset));
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#positions.assign({});
    await this.#client.disconnect();
  }

  /** Resolves at the first join, and goes on reporting crashes after it. */
  #watchGroup(): Promise<void> {
    const { group } = this.#consumer;
    const { log, fail, settings } = this.#options;
    const { GROUP_JOIN, CRASH } = this.#client.events;

    return new Promise((resolve, reject) => {
      this.#client.on(GROUP_JOIN, ({ payload }) => {
        this.#positions.assign(payload.memberAssignment);
        resolve();
      });
      this.#client.on(CRASH, ({ payload: { error, restart } }) => {
        this.#positions.assign({});
        if (this.#stopping.signal.aborted) return;
        if (restart) {
          log.warn({ group, error: error.message }, "Kafka is away; the consumer will start again");
          return;
        }
        const failure = explain(error, settings.prefix + group);
        reject(failure);
        fail(failure);
      });
    });
  }

  /** kafkajs gives no batch that holds only transaction markers and aborted messages, and commits none. */
  #commitPastMarkers(): void {
    this.#client.on(this.#client.events.END_BATCH_PROCESS, ({ payload }) => {
      if (payload.batchSize > 0) return;
      const end = Number(payload.lastOffset) + 1;
      const start = Number(payload.firstOffset ?? payload.lastOffset);
      if (this.#positions.noteEmpty(payload, start, end)) this.#commitUnawaited(payload, end);
    });
  }

  /** If it fails, the consumer reads the offset before this one again, and so commits again. */
  #commitUnawaited({ topic, partition }: TopicPartition, offset: number): void {
    this.#client.commitOffsets([{ topic, partition, offset: String(offset) }]).catch((error) => {
      this.#options.log.debug({ topic, partition, error: messageOf(error) }, "An offset could not be committed");
      this.#positions.seek({ topic, partition }, Math.max(0, offset - 1));
    });
  }

  async #onBatch(payload: EachBatchPayload): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    if (messages.length === 0 || payload.isStale()) return;

    this.#positions.noteBatch(payload.batch);

    const ownName = topic.slice(this.#options.settings.prefix.length) as Topic;
    const deliveries = messages.map((message) => deliveryOf(ownName, partition, message));
    const outcome = await this.#handleWithRetries(deliveries, payload.heartbeat);
    if (outcome.kind === "rewind") this.#positions.seek(payload.batch, outcome.offset);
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
          this.#options.log.error({ group, ...errorFields(error) }, "Messages could not be handled; trying again");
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
    const { topic, partition, messages } = payload.batch;
    const lastOffset = payload.batch.lastOffset();
    payload.resolveOffset(lastOffset);
    this.#positions.noteEmpty(payload.batch, Number(lastOf(messages).offset) + 1, Number(lastOffset) + 1);

    const offset = String(Number(lastOffset) + 1);
    await payload.commitOffsetsIfNecessary({ topics: [{ topic, partitions: [{ partition, offset }] }] });
  }
}

function explain(error: Error, groupId: string): Error {
  const refusal = explainRefusal(error, `the group ${groupId}`);
  return refusal instanceof InputError ? refusal : new Error(`The Kafka consumer has stopped: ${error.message}`);
}
