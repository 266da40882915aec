// Kafka and Redis as processes of this machine, on loopback, which a test may kill and start again.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { Redis } from "ioredis";
import { scratch, track, until } from "../cli.ts";
import { kafkaJars, redisBinary } from "./binaries.ts";

export const LOCAL_ADVICE = "these tests start Kafka and Redis themselves. Install Java 17, Maven and redis-server.";
export const canRunLocally = () => kafkaJars() && redisBinary();

/** Below the range of outgoing connections, so that none takes the port while its server is down. */
export async function freePort(): Promise<number> {
  while (true) {
    const port = 10_000 + Math.floor(Math.random() * 10_000);
    const server = createServer().listen(port, "127.0.0.1");
    const isFree = await once(server, "listening").then(
      () => true,
      () => false,
    );
    await new Promise((resolve) => server.close(resolve));
    if (isFree) return port;
  }
}

const listens = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy()))).on("error", () =>
      resolve(false),
    );
  });

export class Server {
  readonly port: number;
  readonly #launch: () => ChildProcess;
  #child: ChildProcess | undefined;

  constructor(port: number, launch: () => ChildProcess) {
    this.port = port;
    this.#launch = launch;
  }

  async start() {
    const child = track(this.#launch());
    this.#child = child;
    await until(`the server on port ${this.port}`, () => {
      if (child.exitCode !== null) throw new Error(`The server on port ${this.port} exited with ${child.exitCode}.`);
      return listens(this.port);
    });
    return this;
  }

  async kill() {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }
}

export async function redisServer(settings: (port: number) => string[] = (port) => ["--port", `${port}`]) {
  const { command, env } = redisBinary()!;
  const port = await freePort();
  const args = [
    "--bind",
    "127.0.0.1",
    "--dir",
    scratch(),
    "--save",
    "",
    "--appendonly",
    "yes",
    "--appendfsync",
    "always",
    ...settings(port),
  ];
  return new Server(port, () => spawn(command, args, { env, stdio: "ignore" }));
}

/** Three masters, each with a third of the slots. Resolves with one node's URL. */
export async function redisCluster() {
  const busPorts = [await freePort(), await freePort(), await freePort()];
  const nodes = await Promise.all(
    busPorts.map(async (bus) =>
      (
        await redisServer((port) => ["--port", `${port}`, "--cluster-enabled", "yes", "--cluster-port", `${bus}`])
      ).start(),
    ),
  );
  const clients = nodes.map(({ port }) => new Redis(port, "127.0.0.1"));
  for (const [k, client] of clients.entries()) {
    await client.call("CLUSTER", "ADDSLOTSRANGE", k * 5462, Math.min(16_383, (k + 1) * 5462 - 1));
    await client.call("CLUSTER", "MEET", "127.0.0.1", nodes[0].port, busPorts[0]);
  }
  for (const client of clients) {
    await until("the cluster", async () => String(await client.call("CLUSTER", "INFO")).includes("cluster_state:ok"));
  }
  for (const client of clients) client.disconnect();
  return `redis://127.0.0.1:${nodes[0].port}`;
}

/** Formatted, and not yet started. A cluster's nodes must be started together. */
export async function kafkaServers(count = 1, { protocol = "PLAINTEXT", settings = [] as string[] } = {}) {
  const nodes = [];
  for (let id = 1; id <= count; id++) {
    nodes.push({ id, client: await freePort(), internal: await freePort(), controller: await freePort() });
  }
  const classPath = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m", "-cp", join(kafkaJars()!, "*")];
  const voters = nodes.map(({ id, controller }) => `${id}@127.0.0.1:${controller}`);
  const servers = nodes.map(async ({ id, client, internal, controller }) => {
    const folder = scratch();
    const file = join(folder, "server.properties");
    const advertised = `CLIENT://127.0.0.1:${client},INTERNAL://127.0.0.1:${internal}`;
    const properties = [
      "process.roles=broker,controller",
      `node.id=${id}`,
      `controller.quorum.voters=${voters}`,
      `log.dirs=${folder}/log`,
      `listeners=${advertised},CONTROLLER://127.0.0.1:${controller}`,
      `advertised.listeners=${advertised}`,
      `listener.security.protocol.map=CLIENT:${protocol},INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT`,
      "controller.listener.names=CONTROLLER",
      "inter.broker.listener.name=INTERNAL",
      "auto.create.topics.enable=false",
      `offsets.topic.replication.factor=${count}`,
      "offsets.topic.num.partitions=1",
      "log.cleaner.dedupe.buffer.size=8388608",
      "group.initial.rebalance.delay.ms=0",
      "group.min.session.timeout.ms=1000",
      "log.index.size.max.bytes=1048576",
      "broker.heartbeat.interval.ms=500",
      "broker.session.timeout.ms=3000",
      ...settings,
    ];
    writeFileSync(file, properties.join("\n"));
    await promisify(execFile)("java", [
      ...classPath,
      "kafka.tools.StorageTool",
      "format",
      "-t",
      "dGVub3JsaW5lLXRlc3RzMQ",
      "-c",
      file,
    ]);
    return new Server(client, () => spawn("java", [...classPath, "kafka.Kafka", file], { stdio: "ignore" }));
  });
  return Promise.all(servers);
}
