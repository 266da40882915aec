// Creates the topics that are missing. Those that exist are used as they are.
import { setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Admin } from "kafkajs";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { InputError, UnavailableError } from "../../shared/util/errors.ts";
import type { ConnectOptions } from "../net/connecting.ts";

const DEFAULT_SETTINGS = {
  // The store can be restored from the topics, so nothing expires.
  "retention.ms": "-1",
  // The brokers' clocks order a curve's messages across partitions, whatever the producers' clocks say.
  "message.timestamp.type": "LogAppendTime",
};
const MOST_REPLICAS_BY_DEFAULT = 3;
/** A service may start with the brokers, so it gives the last of them so many seconds to join. */
const JOINING_SECONDS = 30;

const SETTINGS_CURE = "Change that setting under kafka.topicSettings, or leave it out with null.";
const PERMISSION_CURE = "Have them created, or allow this user to create them.";
const CURES: Record<string, string> = {
  INVALID_CONFIG: SETTINGS_CURE,
  INVALID_REPLICATION_FACTOR: "Change kafka.replicas.",
  INVALID_PARTITIONS: "Change kafka.partitions.",
  INVALID_TOPIC_EXCEPTION: "Change kafka.prefix.",
  TOPIC_AUTHORIZATION_FAILED: PERMISSION_CURE,
  CLUSTER_AUTHORIZATION_FAILED: PERMISSION_CURE,
};
const GENERAL_CURE = "Change kafka.topicSettings, kafka.replicas or kafka.partitions to suit, or have them created.";

/** The broker's answer for one topic. */
interface Refusal {
  readonly topic: string;
  readonly type: string;
  readonly message: string;
  readonly retriable: boolean;
}

export async function createTopics(
  admin: Admin,
  names: readonly string[],
  settings: KafkaSettings,
  { patient, log }: ConnectOptions,
): Promise<void> {
  for (let seconds = 0; ; seconds++) {
    const refusals = await tryToCreate(admin, names, settings);
    const [first] = refusals;
    if (!first) return;

    const reason = first.message.replace(/\.$/, "");
    if (first.retriable) throw new UnavailableError(`The topic ${first.topic} could not be created: ${reason}.`);

    const mayLackBrokers = patient && first.type === "INVALID_REPLICATION_FACTOR" && seconds < JOINING_SECONDS;
    if (!mayLackBrokers) {
      const topics = refusals.map(({ topic }) => topic).join(", ");
      throw new InputError(`Kafka refuses to create ${topics}: ${reason}. ${CURES[first.type] ?? GENERAL_CURE}`);
    }
    if (seconds === 0) log.warn({ reason }, "Waiting for more Kafka brokers");
    await sleep(1000);
  }
}

async function tryToCreate(admin: Admin, names: readonly string[], settings: KafkaSettings): Promise<Refusal[]> {
  const replicationFactor = settings.replicas ?? (await defaultReplicas(admin));
  const leastInSync = Math.max(1, replicationFactor - 1);
  const chosen = { ...DEFAULT_SETTINGS, "min.insync.replicas": leastInSync, ...settings.topicSettings };
  const configEntries = Object.entries<unknown>(chosen)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => ({ name, value: String(value) }));
  const numPartitions = settings.partitions;
  const topics = names.map((topic) => ({ topic, numPartitions, replicationFactor, configEntries }));

  try {
    // Just after creation KRaft may still answer "unknown topic", which kafkajs's own wait does not retry.
    await admin.createTopics({ topics, waitForLeaders: false });
    return [];
  } catch (error) {
    if (!(error instanceof Error) || error.name !== "KafkaJSAggregateError") throw error;
    const refusals: Refusal[] = Reflect.get(error, "errors");
    // Another service was quicker.
    return refusals.filter(({ type }) => type !== "TOPIC_ALREADY_EXISTS");
  }
}

async function defaultReplicas(admin: Admin): Promise<number> {
  const { brokers } = await admin.describeCluster();
  return Math.min(MOST_REPLICAS_BY_DEFAULT, brokers.length);
}

/** Says nothing where this user may not read the topics' settings. */
export async function warnOfLossyTopics(admin: Admin, names: readonly string[], log: Log): Promise<void> {
  const configNames = ["retention.ms", "retention.bytes", "cleanup.policy"];
  const resources = names.map((name) => ({ type: kafkajs.ConfigResourceTypes.TOPIC, name, configNames }));
  const reply = await admin.describeConfigs({ resources, includeSynonyms: false }).catch(() => undefined);

  for (const { resourceName: topic, configEntries } of reply?.resources ?? []) {
    const lossy = configEntries.filter(({ configName, configValue }) =>
      configName === "cleanup.policy" ? /compact/.test(configValue) : Number(configValue) > 0,
    );
    if (lossy.length === 0) continue;
    const settings = lossy.map(({ configName, configValue }) => `${configName}=${configValue}`).join(", ");
    log.warn({ topic, settings }, "A topic drops messages, so a lost store cannot be restored from it. Take backups.");
  }
}
