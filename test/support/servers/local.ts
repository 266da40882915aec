// Kafka and Redis as processes of this machine, on loopback, which a test may kill and start again.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { file, resolves, scratch, track, until } from "../cli.ts";
import { kafkaJars, redisBinary } from "./binaries.ts";

export const LOCAL_ADVICE = "these tests start Kafka and Redis themselves. Install Java 17, Maven and redis-server.";
export const canRunLocally = () => kafkaJars() && redisBinary();

const KAFKA_CLUSTER_ID = "dGVub3JsaW5lLXRlc3RzMQ";
/** For a quick start in little memory. */
const JAVA_OPTIONS = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m"];

/** Below the range of outgoing connections, so that none takes a port while its server is down. */
const PORTS = { first: 10_000, count: 10_000 };

/** Nothing if the port is taken. */
async function listenOn(port: number) {
  const server = createServer().listen(port, "127.0.0.1").unref();
  return (await resolves(once(server, "listening"))) ? server : undefined;
}

/**
 * A server binds its port only later, and may be down for a while. So the port is reserved among all test processes,
 * by holding its counterpart in the next range until this process ends.
 */
export async function freePort(): Promise<number> {
  while (true) {
    const port = PORTS.first + Math.floor(Math.random() * PORTS.count);
    const reservation = await listenOn(port + PORTS.count);
    const probe = reservation && (await listenOn(port));
    if (!probe) continue;
    await new Promise((resolve) => probe.close(resolve));
    return port;
  }
}

async function isListening(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  const isConnected = await resolves(once(socket, "connect"));
  socket.destroy();
  return isConnected;
}

export class Server {
  readonly port: number;
  readonly address: string;
  readonly #launch: () => ChildProcess;
  #child: ChildProcess | undefined;

  constructor(port: number, launch: () => ChildProcess) {
    this.port = port;
    this.address = `127.0.0.1:${port}`;
    this.#launch = launch;
  }

  async start() {
    const child = track(this.#launch());
    this.#child = child;
    await until(`the server on port ${this.port}`, () => {
      if (child.exitCode !== null) throw new Error(`The server on port ${this.port} exited with ${child.exitCode}.`);
      return isListening(this.port);
    });
    return this;
  }

  async kill() {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }
}

/** Not yet started. Every write is on disk before it is answered, so a kill loses none. */
export async function redisServer(settings: (port: number) => string[] = (port) => ["--port", `${port}`]) {
  const { command, env } = redisBinary()!;
  const port = await freePort();
  const persistence = ["--dir", scratch(), "--save", "", "--appendonly", "yes", "--appendfsync", "always"];
  const args = ["--bind", "127.0.0.1", ...persistence, ...settings(port)];
  return new Server(port, () => spawn(command, args, { env, stdio: "ignore" }));
}

/** A broker's id and its three ports. */
interface KafkaNode {
  readonly id: number;
  readonly client: number;
  readonly internal: number;
  readonly controller: number;
}

function brokerProperties({ id, client, internal, controller }: KafkaNode, cluster: KafkaNode[], protocol: string) {
  const voters = cluster.map((node) => `${node.id}@127.0.0.1:${node.controller}`);
  const advertised = `CLIENT://127.0.0.1:${client},INTERNAL://127.0.0.1:${internal}`;
  return [
    "process.roles=broker,controller",
    `node.id=${id}`,
    `controller.quorum.voters=${voters.join(",")}`,
    `listeners=${advertised},CONTROLLER://127.0.0.1:${controller}`,
    `advertised.listeners=${advertised}`,
    `listener.security.protocol.map=CLIENT:${protocol},INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT`,
    "controller.listener.names=CONTROLLER",
    "inter.broker.listener.name=INTERNAL",
    "auto.create.topics.enable=false",
    `offsets.topic.replication.factor=${cluster.length}`,
    "offsets.topic.num.partitions=1",
    `transaction.state.log.replication.factor=${cluster.length}`,
    "transaction.state.log.min.isr=1",
    "transaction.state.log.num.partitions=1",
    "log.cleaner.dedupe.buffer.size=8388608",
    "group.initial.rebalance.delay.ms=0",
    "group.min.session.timeout.ms=1000",
    "log.index.size.max.bytes=1048576",
    "broker.heartbeat.interval.ms=500",
    "broker.session.timeout.ms=3000",
  ];
}

async function formatBroker(port: number, properties: string[], formatFlags: string[]) {
  const logs = join(scratch(), "log");
  const path = file("server.properties", [...properties, `log.dirs=${logs}`].join("\n"));
  const java = [...JAVA_OPTIONS, "-cp", join(kafkaJars()!, "*")];
  const format = ["kafka.tools.StorageTool", "format", "-t", KAFKA_CLUSTER_ID, "-c", path, ...formatFlags];
  await promisify(execFile)("java", [...java, ...format]);
  cpSync(logs, `${logs}-empty`, { recursive: true });

  /** Leaves a stopped broker as it was before its first start. */
  function wipe() {
    rmSync(logs, { recursive: true });
    cpSync(`${logs}-empty`, logs, { recursive: true });
  }
  return Object.assign(new Server(port, () => spawn("java", [...java, "kafka.Kafka", path], { stdio: "ignore" })), {
    wipe,
  });
}

/** Formatted, and not yet started. A cluster's nodes must be started together. */
export async function kafkaServers(
  count = 1,
  { protocol = "PLAINTEXT", settings = [] as string[], formatFlags = [] as string[] } = {},
) {
  const nodes: KafkaNode[] = [];
  for (let id = 1; id <= count; id++) {
    nodes.push({ id, client: await freePort(), internal: await freePort(), controller: await freePort() });
  }
  return Promise.all(
    nodes.map((node) =>
      formatBroker(node.client, [...brokerProperties(node, nodes, protocol), ...settings], formatFlags),
    ),
  );
}
