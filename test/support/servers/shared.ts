import { randomUUID } from "node:crypto";
import { recordingLog } from "../log.ts";
import { available } from "./binaries.ts";

export const hasServers = () =>
  available(
    process.env.TEST_KAFKA,
    "these tests need Kafka and Redis. Start Docker, or install Java 17, Maven and redis-server, or set TEST_KAFKA and TEST_REDIS.",
  );

/** Configuration for topics and keys of their own on the tests' servers. */
export function deployment(brokers = process.env.TEST_KAFKA!, url = process.env.TEST_REDIS!) {
  const name = randomUUID().slice(0, 8);
  return {
    kafka: { brokers: brokers.split(","), prefix: `${name}.`, partitions: 2, sessionSeconds: 6 },
    redis: { url, prefix: `${name}:` },
  };
}

/** For an adapter that a test opens itself. A patient one waits for its server to start. */
export function connectionOptions({ patient }: { patient: boolean }) {
  return { log: recordingLog(), patient, folder: ".", fail: console.error };
}
