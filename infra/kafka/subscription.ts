import type { EachBatchPayload, Kafka } from "kafkajs";
import type { Topic } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import type { Consumer, Delivery, Subscription } from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { BATCH, backoff, pause } from "../net/delivery.ts";

export interface Subscribing {
  readonly settings: KafkaSettings;
  readonly log: Log;
  /** Called when the consumer has stopped for good. */
  readonly fail: (error: Error) => void;
  /** A replay leaves no offsets behind. */
  readonly commits: boolean;
}

const PARTITIONS_AT_ONCE = 4;
/** Polling is most of an idle service's work, but stopping has to wait for the poll under way. */
const LONG_POLL_MS = 2000;

function explain(error: Error): Error {
  const codec = /(\w+) compression not implemented/i.exec(error.message)?.[1];
  if (!codec) return new Error(`The Kafka consumer has stopped: ${error.message}`);
  return new Error(
    `A batch is compressed with ${codec.toLowerCase()}, which cannot be read. Produce with gzip or no compression, ` +
      "or set compression.type=uncompressed on the topic; then move the group's offset past that batch.",
  );
}

export async function subscribe(
  kafka: Kafka,
  { group, topics, handle }: Consumer,
  options: Subscribing,
): Promise<Subscription> {
  const { settings, log, fail, commits } = options;
  const { prefix, sessionSeconds } = settings;
  const heartbeatInterval = Math.min(3000, Math.floor((1000 * sessionSeconds) / 5));
  const stopping = new AbortController();
  const consumer = kafka.consumer({
    groupId: prefix + group,
    sessionTimeout: 1000 * sessionSeconds,
    heartbeatInterval,
    // No heartbeat goes out during a poll.
    maxWaitTimeInMs: Math.min(LONG_POLL_MS, heartbeatInterval),
    maxBytesPerPartition: BATCH.bytes,
    allowAutoTopicCreation: false,
    retry: {
      retries: 3,
      initialRetryTime: 200,
      maxRetryTime: 2000,
      restartOnFailure: async () => !stopping.signal.aborted,
    },
  });

  /** Tries until the handler succeeds. Throws once the group has moved on, so that kafkajs joins it again. */
  async function handleBatch(deliveries: readonly Delivery[], { heartbeat }: EachBatchPayload) {
    let evicted: unknown;
    // kafkajs has no timer of its own, and a long step must not cost the partition.
    const beating = setInterval(() => heartbeat().catch((error) => (evicted = error)), heartbeatInterval);
    try {
      for (let failures = 1; !stopping.signal.aborted; failures++) {
        try {
          return (await handle(deliveries)) ?? {};
        } catch (error) {
          log.error({ group, error: messageOf(error) }, "Messages could not be handled; trying again");
          await pause(backoff(failures), stopping.signal);
          if (evicted) throw evicted;
        }
      }
      return undefined;
    } finally {
      clearInterval(beating);
    }
  }

  async function eachBatch(payload: EachBatchPayload): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    if (messages.length === 0 || payload.isStale()) return;
    const own = topic.slice(prefix.length) as Topic;
    const deliveries = messages.map(({ key, value, offset }) => {
      return {
        topic: own,
        partition,
        offset: Number(offset),
        key: key?.toString() ?? "",
        value: value?.toString() ?? "",
      };
    });
    const outcome: { rewindTo?: number } | undefined = await handleBatch(deliveries, payload);
    if (outcome?.rewindTo !== undefined) consumer.seek({ topic, partition, offset: String(outcome.rewindTo) });
    else if (outcome) {
      const last = payload.batch.lastOffset();
      payload.resolveOffset(last);
      if (commits) {
        await payload.commitOffsetsIfNecessary({
          topics: [{ topic, partitions: [{ partition, offset: String(Number(last) + 1) }] }],
        });
      }
    }
  }

  const joined = new Promise<void>((resolve, reject) => {
    consumer.on(consumer.events.GROUP_JOIN, () => resolve());
    consumer.on(consumer.events.CRASH, ({ payload: { error, restart } }) => {
      if (stopping.signal.aborted) return;
      if (restart) return log.warn({ group, error: error.message }, "Kafka is away; the consumer will start again");
      reject(explain(error));
      fail(explain(error));
    });
  });
  await consumer.connect();
  await consumer.subscribe({ topics: topics.map((topic) => prefix + topic), fromBeginning: true });
  const running = consumer.run({
    autoCommit: false,
    eachBatchAutoResolve: false,
    partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
    eachBatch,
  });
  await Promise.all([running, joined]);
  return {
    async stop() {
      stopping.abort();
      await consumer.disconnect();
    },
  };
}
