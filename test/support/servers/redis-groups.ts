// Several Redis servers that work together: a Cluster, a pair behind one address, and a pair with a Sentinel.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { Redis, type RedisOptions } from "ioredis";
import { file, until } from "../cli.ts";
import { TcpProxy } from "../proxy.ts";
import { redisBinary } from "./binaries.ts";
import { freePort, redisServer, Server } from "./local.ts";
import { selfSigned } from "./secured.ts";

const CLUSTER_SLOTS = 16_384;
const SYNC_AT_ONCE = ["--repl-diskless-sync-delay", "0"];

/** One command, on a connection of its own. */
export async function ask(server: Server, command: string, login: RedisOptions = {}): Promise<any> {
  const client = new Redis({ ...login, host: "127.0.0.1", port: server.port, retryStrategy: null });
  const [name, ...args] = command.split(" ");
  try {
    return await client.call(name, ...args);
  } finally {
    client.disconnect();
  }
}

async function startRedis(settings: string[]) {
  const server = await redisServer((port) => ["--port", `${port}`, ...settings]);
  return server.start();
}

/** Three masters, each with a third of the slots. */
export async function redisCluster() {
  const busPorts = [await freePort(), await freePort(), await freePort()];
  const nodes = await Promise.all(
    busPorts.map((busPort) => startRedis(["--cluster-enabled", "yes", "--cluster-port", `${busPort}`])),
  );

  const slotsPerNode = Math.ceil(CLUSTER_SLOTS / nodes.length);
  for (const [k, node] of nodes.entries()) {
    const lastSlot = Math.min(CLUSTER_SLOTS, (k + 1) * slotsPerNode) - 1;
    await ask(node, `CLUSTER ADDSLOTSRANGE ${k * slotsPerNode} ${lastSlot}`);
    await ask(node, `CLUSTER MEET 127.0.0.1 ${nodes[0].port} ${busPorts[0]}`);
  }
  for (const node of nodes) {
    await until("the cluster", async () => (await ask(node, "CLUSTER INFO")).includes("cluster_state:ok"));
  }
  return { url: `redis://${nodes[0].address}`, nodes };
}

const replicationOffset = (info: string) => Number(/master_repl_offset:(\d+)/.exec(info)?.[1]);

/** Until the replica has all that the primary has now. */
async function untilReplicated(primary: Server, replica: Server, login?: RedisOptions) {
  const written = replicationOffset(await ask(primary, "INFO replication", login));
  await until("the replica", async () => {
    const info = await ask(replica, "INFO replication", login);
    return info.includes("master_link_status:up") && replicationOffset(info) >= written;
  });
}

/** A primary and its replica behind one address, as a hosted Redis has them. */
export class RedisPair {
  readonly proxy: TcpProxy;
  primary: Server;
  replica: Server;

  static async start(): Promise<RedisPair> {
    const primary = await startRedis(SYNC_AT_ONCE);
    const replica = await startRedis([...SYNC_AT_ONCE, "--replicaof", "127.0.0.1", `${primary.port}`]);
    await untilReplicated(primary, replica);
    return new RedisPair(await TcpProxy.to(primary.address), primary, replica);
  }

  private constructor(proxy: TcpProxy, primary: Server, replica: Server) {
    this.proxy = proxy;
    this.primary = primary;
    this.replica = replica;
  }

  get url(): string {
    return `redis://${this.proxy.address}`;
  }

  /** What is written from now on is lost in the next failover. */
  async stopReplicating(): Promise<void> {
    await untilReplicated(this.primary, this.replica);
    await ask(this.replica, "REPLICAOF NO ONE");
  }

  /** The two change places. Open connections stay with the old primary, which is read-only from then on. */
  async failover(): Promise<void> {
    const { primary, replica } = this;
    const [role] = await ask(replica, "ROLE");
    if (role === "slave") {
      // Writes wait meanwhile, so that none is lost.
      await ask(primary, "CLIENT PAUSE 60000 WRITE");
      await this.stopReplicating();
    }
    await ask(primary, `REPLICAOF 127.0.0.1 ${replica.port}`);
    await ask(primary, "CLIENT UNPAUSE");
    this.proxy.leadTo(replica.address);
    this.primary = replica;
    this.replica = primary;
    await untilReplicated(this.primary, this.replica);
  }
}

/** A primary, its replica and a Sentinel. All take only TLS, and the Sentinel has a password of its own. */
export async function redisWithSentinel() {
  const { key, certificate } = selfSigned();
  const tls = { "tls-cert-file": certificate, "tls-key-file": key, "tls-ca-cert-file": certificate };
  const secured = { port: 0, ...tls, "tls-auth-clients": "no", "tls-replication": "yes" };
  const flagsOf = (settings: object) => Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  async function startNode(more: string[]) {
    const settings = flagsOf({ ...secured, requirepass: "data-secret", masterauth: "data-secret" });
    const node = await redisServer((port) => [...settings, "--tls-port", `${port}`, ...SYNC_AT_ONCE, ...more]);
    return node.start();
  }
  const login = { password: "data-secret", tls: { ca: readFileSync(certificate) } };
  const primary = await startNode([]);
  const replica = await startNode(["--replicaof", "127.0.0.1", `${primary.port}`]);
  await untilReplicated(primary, replica, login);

  const port = await freePort();
  const lines = [
    ...Object.entries({ ...secured, "tls-port": port, bind: "127.0.0.1" }).map((entry) => entry.join(" ")),
    "requirepass sentinel-secret",
    `sentinel monitor curves 127.0.0.1 ${primary.port} 1`,
    "sentinel auth-pass curves data-secret",
    "sentinel down-after-milliseconds curves 1000",
    "sentinel failover-timeout curves 5000",
  ];
  const path = file("sentinel.conf", lines.join("\n"));
  const { command, env } = redisBinary()!;
  const sentinel = await new Server(port, () => spawn(command, [path, "--sentinel"], { env, stdio: "ignore" })).start();
  await until("the Sentinel", async () => {
    const replicas = await ask(sentinel, "SENTINEL REPLICAS curves", { ...login, password: "sentinel-secret" });
    return JSON.stringify(replicas).includes('"master-link-status","ok"');
  });

  const settings = {
    url: `rediss://:data-secret@${sentinel.address}`,
    tls: { ca: certificate },
    sentinel: { master: "curves", password: "sentinel-secret" },
  };
  return { settings, primary, sentinel };
}
