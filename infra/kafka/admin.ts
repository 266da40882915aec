// Kafka's admin calls, made to wait for leader elections.

import { setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Admin } from "kafkajs";
import { TOPICS } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";

const TOPIC_CONFIG = [
  // The store can be restored from the topics, so nothing expires.
  { name: "retention.ms", value: "-1" },
  // The broker then unpacks what other producers compress with codecs that kafkajs lacks.
  { name: "compression.type", value: "uncompressed" },
];
const MOST_REPLICAS_BY_DEFAULT = 3;
const ELECTION_POLLS = 150;
const ELECTION_POLL_MS = 200;

/** kafkajs's admin calls give up at once on a new broker or topic, and after a failover. This repeats them. */
export async function onceElected<Result>(call: () => Promise<Result>): Promise<Result> {
  for (let polls = 1; ; polls++) {
    try {
      return await call();
    } catch (error) {
      if (polls === ELECTION_POLLS || !isElecting(error)) throw error;
      await sleep(ELECTION_POLL_MS);
    }
  }
}

/** The broker answered, but a leader or a group's coordinator is not ready yet. */
function isElecting(error: unknown): boolean {
  const { name = "", retriable, cause } = error as { name?: string; retriable?: boolean; cause?: unknown };
  if (name === "KafkaJSGroupCoordinatorNotFound") return true;
  if (retriable && !/Connection|Timeout/.test(name)) return true;
  return cause ? isElecting(cause) : false;
}

/** The lowest and the next offset of each partition. */
export function fetchWatermarks(admin: Admin, topic: string) {
  return onceElected(async () => {
    try {
      return await admin.fetchTopicOffsets(topic);
    } catch (error) {
      await reloadLeaders(admin, topic);
      throw error;
    }
  });
}

/** kafkajs would ask a former leader for five more minutes. It reloads the leaders before it describes a topic. */
async function reloadLeaders(admin: Admin, topic: string): Promise<void> {
  const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: topic, configNames: ["retention.ms"] };
  await admin.describeConfigs({ resources: [resource], includeSynonyms: false }).catch(() => {});
}

/** Creates the topics that are missing, and waits until every partition has a leader. */
export async function ensureTopics(admin: Admin, settings: KafkaSettings): Promise<void> {
  const names = TOPICS.map((topic) => settings.prefix + topic);
  const existing = await admin.listTopics();
  const missing = names.filter((name) => !existing.includes(name));
  if (missing.length > 0) await createTopics(admin, missing, settings);

  // Wait for the existing ones too, since another service may have created them a moment ago.
  for (const name of names) await fetchWatermarks(admin, name);
}

async function createTopics(admin: Admin, names: readonly string[], settings: KafkaSettings): Promise<void> {
  const replicationFactor = settings.replicas ?? (await defaultReplicas(admin));
  const leastInSync = Math.max(1, replicationFactor - 1);
  const configEntries = [...TOPIC_CONFIG, { name: "min.insync.replicas", value: String(leastInSync) }];
  const topics = names.map((topic) => ({
    topic,
    numPartitions: settings.partitions,
    replicationFactor,
    configEntries,
  }));

  // Just after creation KRaft may still answer "unknown topic", which kafkajs's own wait does not retry.
  await admin.createTopics({ topics, waitForLeaders: false });
}

async function defaultReplicas(admin: Admin): Promise<number> {
  const { brokers } = await admin.describeCluster();
  return Math.min(MOST_REPLICAS_BY_DEFAULT, brokers.length);
}
