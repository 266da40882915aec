// Reads offsets and records from the partitions' leaders, outside any consumer group.
import { setTimeout as sleep } from "node:timers/promises";
import { Mutex } from "async-mutex";
import type { Kafka } from "kafkajs";
import { groupBy } from "../../shared/util/collections.ts";
import { InputError, UnavailableError } from "../../shared/util/errors.ts";
import { onceElected } from "./elections.ts";
import { isUnknownTopic } from "./errors.ts";
import { type Cluster, createCluster, type FetchedRecord, ISOLATION } from "./internals.ts";

/** The protocol asks for a partition's bounds with these in place of a time. */
export const START = -2;
export const END = -1;

/** Within this time, a new partition or the loss of any of the topics is noticed. */
const METADATA_MS = 2000;
/** A broker can be a moment behind the others, so a topic is gone only if all deny it so many times in a row. */
const DENIALS = 5;
const DENIAL_GAP_MS = 400;

export interface PartitionOffset {
  /** With its prefix. */
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

export class Partitions {
  readonly #cluster: Cluster;
  readonly #topics: readonly string[];
  /** kafkajs opens its connection for fetches twice if two come at once, and never closes the first. */
  readonly #oneFetch = new Mutex();
  #haveExisted = false;

  constructor(kafka: Kafka, topics: readonly string[]) {
    this.#cluster = createCluster(kafka, METADATA_MS);
    this.#topics = topics;
  }

  /** Resolves with the topics that do not exist. */
  async connect(): Promise<string[]> {
    await this.#cluster.connect();
    await onceElected(() => this.#cluster.refreshMetadata());
    return this.#unknownTopics();
  }

  /** Waits until every partition has a leader. From then on, a topic that no broker knows is gone. */
  async untilLed(): Promise<void> {
    for (const topic of this.#topics) this.#cluster.targetTopics.add(topic);
    await this.offsetsAt(this.#topics, END);
    this.#haveExisted = true;
  }

  disconnect(): Promise<void> {
    return this.#cluster.disconnect();
  }

  /**
   * Of each partition, the first offset with this time or a later one, or -1 if there is none.
   * With `committed` isolation, a partition ends where its oldest open transaction begins.
   */
  offsetsAt(
    topics: readonly string[],
    timestamp: number,
    isolationLevel: number = ISOLATION.uncommitted,
  ): Promise<PartitionOffset[]> {
    return this.#askLeaders(async () => {
      const partitions = [...new Set(topics)].flatMap((topic) => this.#partitionsOf(topic));
      const byLeader = [...groupBy(partitions, ({ leader }) => leader)];
      const replies = byLeader.map(async ([nodeId, led]) => {
        const broker = await this.#cluster.findBroker({ nodeId });
        const requests = [...groupBy(led, ({ topic }) => topic)].map(([topic, ofTopic]) => ({
          topic,
          partitions: ofTopic.map(({ partition }) => ({ partition, timestamp })),
        }));
        const { responses } = await broker.listOffsets({ isolationLevel, topics: requests });
        return responses.flatMap(({ topic, partitions }) =>
          partitions.map(({ partition, offset }) => ({ topic, partition, offset: Number(offset) })),
        );
      });
      const offsets = (await Promise.all(replies)).flat();
      return offsets.sort((a, b) => topics.indexOf(a.topic) - topics.indexOf(b.topic) || a.partition - b.partition);
    });
  }

  /** At least one batch if there is one, however large. It may begin before the offset. */
  fetch({ topic, partition, offset }: PartitionOffset, maxBytes: number): Promise<readonly FetchedRecord[]> {
    return this.#askLeaders(async () => {
      const found = this.#partitionsOf(topic).find((candidate) => candidate.partition === partition);
      if (!found) throw new InputError(`The Kafka topic ${topic} was replaced while it was read. Try again.`);

      const broker = await this.#cluster.findBroker({ nodeId: found.leader });
      const topics = [{ topic, partitions: [{ partition, fetchOffset: String(offset), maxBytes }] }];
      const request = { isolationLevel: ISOLATION.committed, maxWaitTime: 0, topics };
      const { responses } = await this.#oneFetch.runExclusive(() => broker.fetch(request));
      return responses[0]?.partitions[0]?.messages ?? [];
    });
  }

  /** Rejects if a topic has been deleted, or the brokers have been replaced by empty ones. */
  async assertTopicsExist(): Promise<void> {
    let gone = await this.#unknownTopics();
    for (let denials = 1; denials < DENIALS && gone.length > 0; denials++) {
      await sleep(DENIAL_GAP_MS);
      const unknown = await this.#unknownTopics();
      gone = gone.filter((topic) => unknown.includes(topic));
    }
    if (gone.length === 0) return;

    const subject = gone.length === 1 ? `topic ${gone[0]} is` : `topics ${gone.join(", ")} are`;
    throw new InputError(
      `The Kafka ${subject} gone: deleted, or lost with the brokers' data. ` +
        "If kafka.brokers names the right cluster, stop the services and run `tenorline restore --to-topics`.",
    );
  }

  #partitionsOf(topic: string) {
    const partitions = this.#cluster.findTopicPartitionMetadata(topic);
    if (partitions.length === 0) throw new UnavailableError(`Kafka lists no partitions of ${topic}.`);
    return partitions.map(({ partitionId, leader }) => ({ topic, partition: partitionId, leader }));
  }

  #askLeaders<Result>(ask: () => Promise<Result>): Promise<Result> {
    let hasFailed = false;
    return onceElected(async () => {
      try {
        if (hasFailed) await this.#cluster.refreshMetadata();
        else await this.#cluster.refreshMetadataIfNecessary();
        return await ask();
      } catch (error) {
        hasFailed = true;
        if (this.#haveExisted && isUnknownTopic(error)) await this.assertTopicsExist();
        throw error;
      }
    });
  }

  /** Those that every living broker denies. A topic without a leader is known, and so is one that we may not see. */
  async #unknownTopics(): Promise<string[]> {
    const nodeIds = this.#cluster.getNodeIds();
    const attempts = await Promise.allSettled(nodeIds.map((nodeId) => this.#cluster.findBroker({ nodeId })));
    const brokers = attempts.flatMap((attempt) => (attempt.status === "fulfilled" ? [attempt.value] : []));
    if (brokers.length === 0) return [];

    // One topic a request, since kafkajs reports only the first error of a reply.
    const areUnknown = this.#topics.map(async (topic) => {
      const denials = brokers.map((broker) => broker.metadata([topic]).then(() => false, isUnknownTopic));
      return (await Promise.all(denials)).every(Boolean);
    });
    const isUnknown = await Promise.all(areUnknown);
    return this.#topics.filter((_, i) => isUnknown[i]);
  }
}
