// Other people's producers. Topics are named in full here, with their prefix.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import kafkajs, { type KafkaConfig, type Message } from "kafkajs";
import { collectOutput, ROOT, track } from "../cli.ts";
import { debianProgram, kafkaJars } from "./binaries.ts";

const PATIENT = { retries: 20, initialRetryTime: 100, maxRetryTime: 500, factor: 0.2, multiplier: 2 };
const { DefaultPartitioner } = kafkajs.Partitioners;

export function kafkaClient(brokers: readonly string[], login: Partial<KafkaConfig> = {}) {
  return new kafkajs.Kafka({ brokers: [...brokers], retry: PATIENT, logLevel: kafkajs.logLevel.NOTHING, ...login });
}

/** A day as a message for the topic `curves`. */
export function quotesMessage(curve: string, day: object) {
  return { key: curve, value: JSON.stringify({ format: 1, type: "quotes", curve, ...day }) };
}

/** The partition that librdkafka gives a key by default, and so kcat and confluent-kafka. */
export const crc32Partition = (key: string, partitions: number) => crc32(key) % partitions;

/** Connected. It partitions as librdkafka does, unless a message names its partition. */
export async function crc32Producer(brokers: readonly string[]) {
  const producer = kafkaClient(brokers).producer({
    allowAutoTopicCreation: false,
    maxInFlightRequests: 1,
    createPartitioner:
      () =>
      ({ message, partitionMetadata }) =>
        message.partition ?? crc32Partition(String(message.key), partitionMetadata.length),
  });
  await producer.connect();
  return producer;
}

/** Connected. It partitions as Java's client does, and has one transaction at a time. */
export async function transactionalProducer(brokers: readonly string[], { timeoutSeconds = 240 } = {}) {
  const producer = kafkaClient(brokers).producer({
    transactionalId: randomUUID(),
    transactionTimeout: 1000 * timeoutSeconds,
    idempotent: true,
    maxInFlightRequests: 1,
    allowAutoTopicCreation: false,
    createPartitioner: DefaultPartitioner,
    retry: PATIENT,
  });
  await producer.connect();

  /** Sends the messages, and leaves the transaction open. */
  async function begin(topic: string, messages: Message[]) {
    const transaction = await producer.transaction();
    await transaction.send({ topic, messages });
    return transaction;
  }
  return {
    begin,
    commit: async (topic: string, messages: Message[]) => (await begin(topic, messages)).commit(),
    abort: async (topic: string, messages: Message[]) => (await begin(topic, messages)).abort(),
    disconnect: () => producer.disconnect(),
  };
}

interface Keyed {
  readonly key: string;
  readonly value: string;
}

/** Gives the program a line for each message, with a tab after the key. */
async function feed(command: string, args: string[], messages: readonly Keyed[], env?: Record<string, string>) {
  const child = track(spawn(command, args, { env }));
  const output = collectOutput(child);
  child.stdin.end(messages.map(({ key, value }) => `${key}\t${value}\n`).join(""));
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${command} exited with ${status}:\n${output.stderr}`);
}

export const kcat = () => debianProgram("kcat");

export function sendWithKcat(brokers: readonly string[], topic: string, messages: readonly Keyed[], codec = "none") {
  const { command, env } = kcat()!;
  return feed(command, ["-P", "-b", brokers.join(","), "-t", topic, "-K", "\t", "-z", codec], messages, env);
}

/** With Kafka's own client. Each key is also the name of the codec for its messages. */
export function sendWithJava(brokers: readonly string[], topic: string, messages: readonly Keyed[]) {
  const libraries = ["-cp", join(kafkaJars()!, "*")];
  const source = join(ROOT, "test/support/servers/Produce.java");
  return feed(
    "java",
    ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", ...libraries, source, brokers.join(","), topic],
    messages,
  );
}
