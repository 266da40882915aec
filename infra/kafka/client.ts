import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Admin, type Kafka, type SASLOptions } from "kafkajs";
import { TOPICS } from "../../shared/messages/topics.ts";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { Connecting } from "../net/connecting.ts";
import { tlsOptions } from "../net/tls.ts";

/** kafkajs 2.2.4 re-arms a timer about 850 times a second on every idle connection. */
function stopIdleSpin(): void {
  const { prototype } = createRequire(import.meta.url)("kafkajs/src/network/requestQueue/index.js");
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: { pending: unknown[] }) {
    if (this.pending.length > 0) schedule.call(this);
  };
}
stopIdleSpin();

export function createKafka({ brokers, tls, sasl }: KafkaSettings, { log, folder }: Connecting): Kafka {
  const malformed = brokers.find((broker) => !/^[^\s/:]+:\d{1,5}$/.test(broker));
  if (malformed !== undefined) throw new InputError(`"${malformed}" is not a Kafka broker. Write it as host:9092.`);
  return new kafkajs.Kafka({
    clientId: "tenorline",
    brokers: [...brokers],
    ssl: tlsOptions(tls, folder) ?? false,
    ...(sasl && { sasl: sasl as SASLOptions }),
    connectionTimeout: 5000,
    // Stated in full, because NODE_ENV would otherwise choose them.
    retry: { retries: 4, initialRetryTime: 100, maxRetryTime: 2000, factor: 0.2, multiplier: 2 },
    logLevel: kafkajs.logLevel.WARN,
    logCreator: () => (entry) => log.debug({ error: entry.log.error }, `kafkajs: ${entry.log.message}`),
  });
}

const TOPIC_CONFIG = [
  // The store can be restored from the topics, so nothing expires.
  { name: "retention.ms", value: "-1" },
  // The broker then unpacks what other producers compress with codecs that kafkajs lacks.
  { name: "compression.type", value: "uncompressed" },
];
const ELECTION_POLLS = 150;

/** The broker answered, but a leader or a group's coordinator is not ready yet. */
function isElecting(error: unknown): boolean {
  const { name = "", retriable, cause } = error as { name?: string; retriable?: boolean; cause?: unknown };
  if (name === "KafkaJSGroupCoordinatorNotFound" || (retriable && !/Connection|Timeout/.test(name))) return true;
  return cause ? isElecting(cause) : false;
}

/** kafkajs's admin calls give up at once on a new broker or topic, and after a failover. */
export async function onceElected<Result>(call: () => Promise<Result>): Promise<Result> {
  for (let polls = 1; ; polls++) {
    try {
      return await call();
    } catch (error) {
      if (polls === ELECTION_POLLS || !isElecting(error)) throw error;
      await sleep(200);
    }
  }
}

export const offsetsOf = (admin: Admin, topic: string) =>
  onceElected(() =>
    admin.fetchTopicOffsets(topic).catch(async (error) => {
      // kafkajs would ask a former leader for five more minutes. This call is one that makes it reload the leaders.
      const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: topic, configNames: ["retention.ms"] };
      await admin.describeConfigs({ resources: [resource], includeSynonyms: false }).catch(() => {});
      throw error;
    }),
  );

async function create(admin: Admin, names: readonly string[], { partitions, replicas }: KafkaSettings): Promise<void> {
  const replicationFactor = replicas ?? Math.min(3, (await admin.describeCluster()).brokers.length);
  const configEntries = [
    ...TOPIC_CONFIG,
    { name: "min.insync.replicas", value: String(Math.max(1, replicationFactor - 1)) },
  ];
  const topics = names.map((topic) => ({ topic, numPartitions: partitions, replicationFactor, configEntries }));
  // Just after creation KRaft may still answer "unknown topic", which kafkajs's own wait does not retry.
  await admin.createTopics({ topics, waitForLeaders: false });
}

export async function createTopics(admin: Admin, settings: KafkaSettings): Promise<void> {
  const names = TOPICS.map((topic) => settings.prefix + topic);
  const existing = await admin.listTopics();
  const missing = names.filter((name) => !existing.includes(name));
  if (missing.length > 0) await create(admin, missing, settings);
  // Another service may have created the others a moment ago.
  for (const name of names) await offsetsOf(admin, name);
}
