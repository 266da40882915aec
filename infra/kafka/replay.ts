import { randomUUID } from "node:crypto";
import { Mutex } from "async-mutex";
import type { Kafka } from "kafkajs";
import type { Topic } from "../../shared/messages/topics.ts";
import { type Delivery, type Subscription, topicPartitionOf } from "../../shared/pipeline/ports/ports.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import { type SubscriptionOptions, subscribe } from "./subscription.ts";

interface Replay {
  readonly topic: Topic;
  /** By `topic/partition`: the offset at which to stop. A partition that is left out has nothing to read. */
  readonly ends: ReadonlyMap<string, number>;
  readonly handle: (batch: readonly Delivery[]) => Promise<void>;
}

/** Reads a topic from its start, in a group of its own that commits nothing. */
export async function replayTopic(
  kafka: Kafka,
  replay: Replay,
  { settings, log }: Pick<SubscriptionOptions, "settings" | "log">,
): Promise<void> {
  if (replay.ends.size === 0) return;

  let subscribing: Promise<Subscription> | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const handle = boundedHandler(replay, resolve, reject);
      const consumer = { group: `replay-${randomUUID()}`, topics: [replay.topic], handle };
      subscribing = subscribe(kafka, consumer, { settings, log, fail: reject, commits: false });
      subscribing.catch(reject);
    });
  } finally {
    const subscription = await subscribing;
    await subscription?.stop();
  }
}

/** Passes on the messages before the ends, until the last of them or the first failure. */
function boundedHandler({ ends, handle }: Replay, onEnd: () => void, onFailure: (error: unknown) => void) {
  const unfinished = new Map(ends);
  // Partitions arrive side by side, and the handler takes one batch at a time.
  const mutex = new Mutex();
  let hasFailed = false;

  async function passOn(messages: readonly Delivery[]): Promise<void> {
    if (hasFailed || messages.length === 0) return;
    try {
      await handle(messages);
    } catch (error) {
      hasFailed = true;
      onFailure(error);
    }
  }

  return async (batch: readonly Delivery[]): Promise<undefined> => {
    const topicPartition = topicPartitionOf(firstOf(batch));
    const end = unfinished.get(topicPartition) ?? 0;
    const beforeEnd = batch.filter(({ offset }) => offset < end);
    await mutex.runExclusive(() => passOn(beforeEnd));

    if (lastOf(batch).offset + 1 >= end) unfinished.delete(topicPartition);
    if (unfinished.size === 0) onEnd();
  };
}
