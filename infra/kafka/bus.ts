import kafkajs, { type Admin, type Kafka, type Producer } from "kafkajs";
import { type Envelope, TOPICS, type Topic } from "../../shared/messages/topics.ts";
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
import { createKafka } from "./client.ts";
import { onceElected } from "./elections.ts";
import { classify, explainRefusal, isUnknownTopic } from "./errors.ts";
import { ISOLATION } from "./internals.ts";
import { END, Partitions, START } from "./partitions.ts";
import { Publisher } from "./publisher.ts";
import { replayTopic } from "./replay.ts";
import { subscribe } from "./subscription.ts";
import { createTopics, warnOfLossyTopics } from "./topics.ts";

const NO_OFFSET = -1;

interface KafkaOptions extends ConnectOptions {
  /** Called when a consumer has stopped for good. */
  fail(error: Error): void;
}

interface Clients {
  readonly kafka: Kafka;
  readonly admin: Admin;
  readonly producer: Producer;
  readonly partitions: Partitions;
}

export async function openKafka(settings: KafkaSettings, options: KafkaOptions): Promise<Bus> {
  const kafka = createKafka(settings, options);
  const clients = await connectTo(serverName(settings), options, () => connectOnce(kafka, settings, options));
  return new KafkaBus(clients, settings, options);
}

const serverName = ({ brokers }: KafkaSettings) => `Kafka at ${brokers.join(",")}`;

async function connectOnce(kafka: Kafka, settings: KafkaSettings, options: ConnectOptions): Promise<Clients> {
  const admin = kafka.admin();
  const names = TOPICS.map((topic) => settings.prefix + topic);
  const partitions = new Partitions(kafka, names);
  const producer = kafka.producer({
    allowAutoTopicCreation: false,
    maxInFlightRequests: 1,
    createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
  });

  try {
    await admin.connect();
    const missing = await partitions.connect();
    if (missing.length > 0) await createTopics(admin, missing, settings, options);
    // Wait for the existing ones too, since another service may have created them a moment ago.
    await partitions.untilLed();
    if (options.patient) await warnOfLossyTopics(admin, names, options.log);
    await producer.connect();
    return { kafka, admin, producer, partitions };
  } catch (error) {
    await Promise.allSettled([admin.disconnect(), producer.disconnect(), partitions.disconnect()]);
    throw explainRefusal(error, `one of the topics ${names.join(", ")}`);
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
    return this.#classified(this.#publisher.publish(messages));
  }

  async subscribe(consumer: Consumer): Promise<Subscription> {
    const settings = this.#settings;
    const { log, fail } = this.#options;
    const join = () => subscribe(this.#clients.kafka, consumer, { settings, log, fail });
    const subscription = await connectTo(serverName(settings), this.#options, join);
    this.#subscriptions.add(subscription);
    return {
      rewind: (topic, partition, offset) => subscription.rewind(topic, partition, offset),
      stop: () => this.#stop(subscription),
    };
  }

  starts(topics: readonly Topic[]): Promise<Offsets> {
    return this.#offsetsAt(topics, START);
  }

  ends(topics: readonly Topic[]): Promise<Offsets> {
    return this.#offsetsAt(topics, END);
  }

  async firstOffsetAfter(topic: Topic, partition: number, time: number): Promise<number> {
    const topicPartition = topicPartitionOf({ topic, partition });
    // The end is read first, so that it cannot lie past a later message that arrives between the two calls.
    const ends = await this.ends([topic]);
    const later = await this.#offsetsAt([topic], Math.max(0, Math.floor(time) + 1));
    const offset = later[topicPartition] ?? NO_OFFSET;
    return offset === NO_OFFSET ? (ends[topicPartition] ?? 0) : offset;
  }

  async committed(group: string, topics: readonly Topic[]): Promise<Offsets> {
    const { prefix } = this.#settings;
    const request = { groupId: prefix + group, topics: topics.map((topic) => prefix + topic) };
    const replies = await this.#askGroup(request.groupId, () => this.#clients.admin.fetchOffsets(request));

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
    const groupId = this.#settings.prefix + group;
    const { groups } = await this.#askGroup(groupId, () => this.#clients.admin.describeGroups([groupId]));
    return groups[0]?.members.length ?? 0;
  }

  async replay(topic: Topic, handle: (batch: readonly Delivery[]) => Promise<void>): Promise<void> {
    const { partitions } = this.#clients;
    const name = this.#settings.prefix + topic;
    const starts = await this.starts([topic]);
    const ends = await this.#classified(partitions.offsetsAt([name], END, ISOLATION.committed));
    const ranges = ends.map(({ partition, offset }) => ({
      partition,
      start: starts[topicPartitionOf({ topic, partition })] ?? 0,
      end: offset,
    }));
    const fetch = (partition: number, offset: number, maxBytes: number) =>
      this.#classified(partitions.fetch({ topic: name, partition, offset }, maxBytes));
    await replayTopic({ topic, ranges, fetch, handle });
  }

  async close(): Promise<void> {
    const { producer, admin, partitions } = this.#clients;
    await Promise.all([...this.#subscriptions].map((subscription) => this.#stop(subscription)));
    await Promise.all([producer.disconnect(), admin.disconnect(), partitions.disconnect()]);
  }

  async #stop(subscription: Subscription): Promise<void> {
    const wasRunning = this.#subscriptions.delete(subscription);
    if (wasRunning) await subscription.stop();
  }

  async #offsetsAt(topics: readonly Topic[], time: number): Promise<Offsets> {
    const { prefix } = this.#settings;
    const names = topics.map((topic) => prefix + topic);
    const offsets: Record<string, number> = {};
    for (const { topic, partition, offset } of await this.#classified(
      this.#clients.partitions.offsetsAt(names, time),
    )) {
      offsets[topicPartitionOf({ topic: topic.slice(prefix.length) as Topic, partition })] = offset;
    }
    return offsets;
  }

  #askGroup<Result>(groupId: string, ask: () => Promise<Result>): Promise<Result> {
    const askOnce = () =>
      ask().catch(async (error) => {
        if (isUnknownTopic(error)) await this.#clients.partitions.assertTopicsExist();
        throw error;
      });
    const reply = onceElected(askOnce).catch((error) => {
      throw explainRefusal(error, `the group ${groupId}`);
    });
    return this.#classified(reply);
  }

  async #classified<Result>(call: Promise<Result>): Promise<Result> {
    try {
      return await call;
    } catch (error) {
      throw classify(error, serverName(this.#settings));
    }
  }
}
