import type { Producer, TopicMessages } from "kafkajs";
import type { Envelope } from "../../shared/messages/topics.ts";
import { checkSizes } from "../net/delivery.ts";

/** A broker refuses a batch of more than about 1 MiB, and kafkajs does not split one. */
const REQUEST_BYTES = 900_000;
const RECORD_OVERHEAD = 32;

interface Waiter {
  readonly messages: readonly Envelope[];
  resolve(): void;
  reject(error: unknown): void;
}

function* requestsOf(messages: readonly Envelope[], prefix: string): Generator<TopicMessages[]> {
  let byTopic = new Map<string, TopicMessages>();
  let bytes = 0;
  for (const { topic, key, value } of messages) {
    const record = { key, value: Buffer.from(value) };
    const size = record.value.length + 3 * key.length + RECORD_OVERHEAD;
    if (bytes > 0 && bytes + size > REQUEST_BYTES) {
      yield [...byTopic.values()];
      byTopic = new Map();
      bytes = 0;
    }
    if (!byTopic.has(topic)) byTopic.set(topic, { topic: prefix + topic, messages: [] });
    byTopic.get(topic)!.messages.push(record);
    bytes += size;
  }
  yield [...byTopic.values()];
}

/**
 * One request at a time keeps each key's order, and what is published meanwhile shares the next. The producer is not
 * idempotent, because kafkajs's can lose a message after a failed send; consumers drop repeats instead.
 */
export function publisher(producer: Producer, prefix: string): (messages: readonly Envelope[]) => Promise<void> {
  let waiting: Waiter[] = [];
  let isSending = false;

  async function send(): Promise<void> {
    isSending = true;
    while (waiting.length > 0) {
      const taken = waiting;
      waiting = [];
      try {
        for (const topicMessages of requestsOf(
          taken.flatMap(({ messages }) => messages),
          prefix,
        )) {
          await producer.sendBatch({ topicMessages, acks: -1 });
        }
        for (const waiter of taken) waiter.resolve();
      } catch (error) {
        for (const waiter of taken) waiter.reject(error);
      }
    }
    isSending = false;
  }

  return async (messages) => {
    if (messages.length === 0) return;
    checkSizes(messages);
    await new Promise<void>((resolve, reject) => {
      // Waiting for the end of this turn lets the commits that were answered together share a request.
      if (waiting.push({ messages, resolve, reject }) === 1) process.nextTick(() => isSending || void send());
    });
  };
}
