import kafkajs, { type Admin, type Kafka, type Producer } from "kafkajs";
import type { Envelope, Topic } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import {
  type Bus,
  type Consumer,
  type Delivery,
  type Offsets,
  type Subscription,
  topicPartitionOf,
} from "../../shared/pipeline/ports/ports.ts";
import { type ConnectOptions, connectTo } from "../net/connecting.ts";
import { ensureTopics, fetchWatermarks, onceElected } from "./admin.ts";
import { createKafka } from "./client.ts";
import { Publisher } from "./publisher.ts";
import { replayTopic } from "./replay.ts";
import { subscribe } from "./subscription.ts";

interface KafkaOptions extends ConnectOptions {
  /** Called when a consumer has stopped for good. */
  fail(error: Error): void;
}

interface Clients {
  readonly kafka: Kafka;
  readonly admin: Admin;
  readonly producer: Producer;
}

export async function openKafka(settings: KafkaSettings, options: KafkaOptions): Promise<Bus> {
  const kafka = createKafka(settings, options);
  const clients = await connectTo(serverName(settings), options, () => connectOnce(kafka, settings));
  return new KafkaBus(clients, settings, options);
}

const serverName = ({ brokers }: KafkaSettings) => `Kafka at ${brokers.join(",")}`;

async function connectOnce(kafka: Kafka, settings: KafkaSettings): Promise<Clients> {
  const admin = kafka.admin();
  const producer = kafka.producer({
    allowAutoTopicCreation: false,
    maxInFlightRequests: 1,
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });

  try {
    await admin.connect();
    await ensureTopics(admin, settings);
    await producer.connect();
    return { kafka, admin, producer };
  } catch (error) {
    await Promise.allSettled([admin.disconnect(), producer.disconnect()]);
    throw error;
  }
}

/** On the brokers, each topic and group has the configured prefix. Callers never see it. */
class KafkaBus implements Bus {
  readonly #clients: Clients;
  readonly #settings: KafkaSettings;
  readonly #options: KafkaOptions;
  readonly #publisher: Publisher;
  readonly #subscriptions = new Set<Subscription>();

  constructor(clients: Clients, settings: KafkaSettings, options: KafkaOptions) {
    this.#clients = clients;
    this.#settings = settings;
    this.#options = options;
    this.#publisher = new Publisher(clients.producer, settings.prefix);
  }

  publish(messages: readonly Envelope[]): Promise<void> {
    return this.#publisher.publish(messages);
  }

  async subscribe(consumer: Consumer): Promise<Subscription> {
    const settings = this.#settings;
    const { log, fail } = this.#options;
    const join = () => subscribe(this.#clients.kafka, consumer, { settings, log, fail, commits: true });
    const subscription = await connectTo(serverName(settings), this.#options, join);
    this.#subscriptions.add(subscription);
    return { stop: () => this.#stop(subscription) };
  }

  async ends(topics: readonly Topic[]): Promise<Offsets> {
    const byTopic = await Promise.all(topics.map((topic) => this.#watermarks(topic)));
    return Object.fromEntries(byTopic.flat().map(({ topicPartition, high }) => [topicPartition, high]));
  }

  async committed(group: string, topics: readonly Topic[]): Promise<Offsets> {
    const { prefix } = this.#settings;
    const request = { groupId: prefix + group, topics: topics.map((topic) => prefix + topic) };
    const replies = await onceElected(() => this.#clients.admin.fetchOffsets(request));

    const offsets: Record<string, number> = {};
    for (const reply of replies) {
      const topic = reply.topic.slice(prefix.length) as Topic;
      for (const { partition, offset } of reply.partitions) {
        // Kafka answers -1 where the group has committed nothing.
        offsets[topicPartitionOf({ topic, partition })] = Math.max(0, Number(offset));
      }
    }
    return offsets;
  }

  async members(group: string): Promise<number> {
    const { groups } = await onceElected(() => this.#clients.admin.describeGroups([this.#settings.prefix + group]));
    return groups[0]?.members.length ?? 0;
  }

  async replay(topic: Topic, handle: (batch: readonly Delivery[]) => Promise<void>): Promise<void> {
    const ends = new Map<string, number>();
    for (const { topicPartition, low, high } of await this.#watermarks(topic)) {
      if (high > low) ends.set(topicPartition, high);
    }
    const options = { settings: this.#settings, log: this.#options.log };
    await replayTopic(this.#clients.kafka, { topic, ends, handle }, options);
  }

  async close(): Promise<void> {
    const { producer, admin } = this.#clients;
    await Promise.all([...this.#subscriptions].map((subscription) => this.#stop(subscription)));
    await Promise.all([producer.disconnect(), admin.disconnect()]);
  }

  async #stop(subscription: Subscription): Promise<void> {
    const wasRunning = this.#subscriptions.delete(subscription);
    if (wasRunning) await subscription.stop();
  }

  async #watermarks(topic: Topic) {
    const partitions = await fetchWatermarks(this.#clients.admin, this.#settings.prefix + topic);
    return partitions.map(({ partition, low, high }) => ({
      topicPartition: topicPartitionOf({ topic, partition }),
      low: Number(low),
      high: Number(high),
    }));
  }
}
