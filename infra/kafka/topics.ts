import type { Admin } from "kafkajs";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";

const TOPIC_CONFIG = [
  // The store can be restored from the topics, so nothing expires.
  { name: "retention.ms", value: "-1" },
  // The broker then unpacks what other producers compress with codecs that kafkajs lacks.
  { name: "compression.type", value: "uncompressed" },
  // The brokers' clocks order a curve's messages across partitions, whatever the producers' clocks say.
  { name: "message.timestamp.type", value: "LogAppendTime" },
];
const MOST_REPLICAS_BY_DEFAULT = 3;

export async function createTopics(admin: Admin, names: readonly string[], settings: KafkaSettings): Promise<void> {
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
