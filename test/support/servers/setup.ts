// One Kafka and one Redis for all the tests: from the environment, else in containers, else as local processes.
import { spawnSync } from "node:child_process";
import { cleanUp } from "../cli.ts";
import { canRunLocally, freePort, kafkaServers, redisServer } from "./local.ts";

async function inContainers() {
  const { GenericContainer, Wait } = await import("testcontainers");
  const port = await freePort();
  const kafka = await new GenericContainer("apache/kafka:4.1.1")
    .withExposedPorts({ container: 9092, host: port })
    .withEnvironment({
      KAFKA_NODE_ID: "1",
      KAFKA_PROCESS_ROLES: "broker,controller",
      KAFKA_CONTROLLER_QUORUM_VOTERS: "1@localhost:9093",
      KAFKA_CONTROLLER_LISTENER_NAMES: "CONTROLLER",
      KAFKA_LISTENERS: "CLIENT://:9092,INTERNAL://:9094,CONTROLLER://:9093",
      KAFKA_ADVERTISED_LISTENERS: `CLIENT://127.0.0.1:${port},INTERNAL://localhost:9094`,
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: "CLIENT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
      KAFKA_INTER_BROKER_LISTENER_NAME: "INTERNAL",
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1",
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1",
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1",
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0",
      KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS: "1000",
    })
    .withWaitStrategy(Wait.forLogMessage("Kafka Server started"))
    .start();
  const redis = await new GenericContainer("redis:7.4").withExposedPorts(6379).start();
  process.env.TEST_KAFKA = `127.0.0.1:${port}`;
  process.env.TEST_REDIS = `redis://${redis.getHost()}:${redis.getMappedPort(6379)}`;
  return async () => {
    await Promise.all([kafka.stop(), redis.stop()]);
  };
}

async function asLocalProcesses() {
  const [kafka] = await kafkaServers();
  const redis = await redisServer();
  await Promise.all([kafka.start(), redis.start()]);
  process.env.TEST_KAFKA = kafka.address;
  process.env.TEST_REDIS = `redis://${redis.address}`;
  return cleanUp;
}

const hasDocker = () => spawnSync("docker", ["info"], { timeout: 20_000 }).status === 0;

/** Gives the function that stops the servers, if it started any. */
export default async function setUp() {
  if (process.env.TEST_KAFKA && process.env.TEST_REDIS) return undefined;
  if (hasDocker()) {
    const stop = await inContainers().catch((error) => console.warn(`No containers: ${error.message}`));
    if (stop) return stop;
  }
  return canRunLocally() ? asLocalProcesses() : undefined;
}
