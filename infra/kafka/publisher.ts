import type { Message, Producer, TopicMessages } from "kafkajs";
import type { Envelope } from "../../shared/messages/topics.ts";
import { RowMessage } from "../../shared/pipeline/store/parsed-row.ts";
import { getOrCreate } from "../../shared/util/collections.ts";
import { UnavailableError } from "../../shared/util/errors.ts";
import { checkSizes, MOST_BYTES_PER_UNIT } from "../net/delivery.ts";
import { JsonWriter } from "./json-bytes.ts";

/** A broker refuses a batch of more than about 1 MiB, and kafkajs does not split one. */
const REQUEST_BYTES = 900_000;
const RECORD_OVERHEAD_BYTES = 32;
const ALL_REPLICAS = -1;
/** kafkajs would go on trying a silent broker for minutes. */
const ANSWER_SECONDS = 15;

interface EncodedMessage extends Omit<Envelope, "value"> {
  readonly value: Buffer;
}

const json = new JsonWriter();

function encoded(message: Envelope): EncodedMessage {
  const value = message instanceof RowMessage ? json.bytesOf(message.row.parsed) : Buffer.from(message.value);
  return { topic: message.topic, key: message.key, value };
}

interface PendingPublish {
  readonly messages: readonly EncodedMessage[];
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * One request at a time keeps each key's order, and what is published meanwhile shares the next. The producer is not
 * idempotent, because kafkajs's can lose a message after a failed send; consumers drop repeats instead.
 */
export class Publisher {
  readonly #producer: Pick<Producer, "sendBatch">;
  readonly #prefix: string;
  #pending: PendingPublish[] = [];
  #isSending = false;
  /** Set while a request is overdue. */
  #silence: Error | undefined;

  constructor(producer: Pick<Producer, "sendBatch">, prefix: string) {
    this.#producer = producer;
    this.#prefix = prefix;
  }

  async publish(envelopes: readonly Envelope[]): Promise<void> {
    if (envelopes.length === 0) return;
    const messages = envelopes.map(encoded);
    checkSizes(messages);
    if (this.#silence) throw this.#silence;

    await new Promise<void>((resolve, reject) => {
      this.#pending.push({ messages, resolve, reject });
      // Waiting for the end of this tick lets the commits that were answered together share a request.
      if (this.#pending.length === 1) process.nextTick(() => this.#sendPending());
    });
  }

  async #sendPending(): Promise<void> {
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.#pending.length > 0) {
      const publishes = this.#pending;
      this.#pending = [];
      await this.#send(publishes);
    }
    this.#isSending = false;
  }

  /** The publishes succeed or fail together. */
  async #send(publishes: readonly PendingPublish[]): Promise<void> {
    try {
      const messages = publishes.flatMap((publish) => publish.messages);
      for (const topicMessages of splitIntoRequests(messages, this.#prefix)) {
        await this.#request(topicMessages, publishes);
      }
      for (const publish of publishes) publish.resolve();
    } catch (error) {
      for (const publish of publishes) publish.reject(error);
    }
  }

  /** An overdue request fails everyone who waits. It is still awaited, so that no later message can overtake it. */
  async #request(topicMessages: TopicMessages[], publishes: readonly PendingPublish[]): Promise<void> {
    const timer = setTimeout(() => {
      this.#silence = new UnavailableError(`Kafka gave no answer in ${ANSWER_SECONDS} s. Check its brokers.`);
      for (const publish of [...publishes, ...this.#pending.splice(0)]) publish.reject(this.#silence);
    }, 1000 * ANSWER_SECONDS);

    try {
      await this.#producer.sendBatch({ topicMessages, acks: ALL_REPLICAS });
      if (this.#silence) throw this.#silence;
    } finally {
      clearTimeout(timer);
      this.#silence = undefined;
    }
  }
}

type RunsByTopic = Map<string, { readonly key: string; readonly value: Buffer[] }[]>;

/** patches.ts has kafkajs take a `MessageRun` in the place of a message. */
function asTopicMessages(byTopic: RunsByTopic, prefix: string): TopicMessages[] {
  return Array.from(byTopic, ([topic, runs]) => ({ topic: prefix + topic, messages: runs as unknown as Message[] }));
}

function* splitIntoRequests(messages: readonly EncodedMessage[], prefix: string): Generator<TopicMessages[]> {
  let byTopic: RunsByTopic = new Map();
  let requestBytes = 0;
  for (const { topic, key, value } of messages) {
    const recordBytes = value.length + MOST_BYTES_PER_UNIT * key.length + RECORD_OVERHEAD_BYTES;
    if (requestBytes > 0 && requestBytes + recordBytes > REQUEST_BYTES) {
      yield asTopicMessages(byTopic, prefix);
      byTopic = new Map();
      requestBytes = 0;
    }

    const runs = getOrCreate(byTopic, topic, () => []);
    const lastRun = runs.at(-1);
    if (lastRun?.key === key) lastRun.value.push(value);
    else runs.push({ key, value: [value] });
    requestBytes += recordBytes;
  }
  yield asTopicMessages(byTopic, prefix);
}
