// The parts of kafkajs 2.2.4 that it does not export. Its version is pinned, and the contract tests cover each use.
import { createRequire } from "node:module";
import type { Kafka } from "kafkajs";

export const ISOLATION = { uncommitted: 0, committed: 1 } as const;

export interface FetchedRecord {
  readonly offset: string;
  /** The broker's time on a topic with `LogAppendTime`, and otherwise the producer's. */
  readonly timestamp: string;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  /** kafkajs steps over such a record. */
  isControlRecord?: boolean;
  readonly batchContext?: { readonly producerId: string; readonly inTransaction: boolean };
}

export interface FetchedPartition {
  readonly messages: readonly FetchedRecord[];
  abortedTransactions?: readonly { readonly producerId: string; readonly firstOffset: string }[];
}

export interface FetchResponse {
  readonly responses: readonly { readonly partitions: readonly FetchedPartition[] }[];
}

export interface Broker {
  metadata(topics: readonly string[]): Promise<unknown>;
  fetch(request: object): Promise<FetchResponse>;
  listOffsets(request: object): Promise<{
    responses: { topic: string; partitions: { partition: number; offset: string }[] }[];
  }>;
}

/** The connections to the brokers, and what is known of the partitions' leaders. */
export interface Cluster {
  readonly targetTopics: Set<string>;
  connect(): Promise<void>;
  disconnect(): Promise<void>;
  refreshMetadata(): Promise<void>;
  refreshMetadataIfNecessary(): Promise<void>;
  findTopicPartitionMetadata(topic: string): { partitionId: number; leader: number }[];
  getNodeIds(): string[];
  findBroker(which: { nodeId: number | string }): Promise<Broker>;
}

export const requireInternal = (path: string) => createRequire(import.meta.url)(`kafkajs/src/${path}`);

export function createCluster(kafka: Kafka, metadataMaxAge: number): Cluster {
  const symbols = Object.getOwnPropertySymbols(kafka);
  const factory = symbols.find(({ description }) => description === "private:Kafka:createCluster");
  if (!factory) throw new Error("This version of kafkajs is not supported. Install 2.2.4.");
  return Reflect.get(kafka, factory)({ metadataMaxAge, allowAutoTopicCreation: false });
}
