// Several Redis servers that work together: a Cluster, a pair behind one address, and a pair with a Sentinel.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { Redis, type RedisOptions } from "ioredis";
import { file, resolves, until } from "../cli.ts";
import { TcpProxy } from "../proxy.ts";
import { redisBinary } from "./binaries.ts";
import { freePort, redisServer, Server } from "./local.ts";
import { PASSWORDS, securedRedisFlags, selfSigned } from "./secured.ts";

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

type Identity = ReturnType<typeof selfSigned>;

/** With an identity, it takes only TLS and known users. */
async function startRedis(settings: string[], identity?: Identity) {
  const listening = (port: number) => (identity ? securedRedisFlags(identity, port) : ["--port", `${port}`]);
  const server = await redisServer((port) => [...listening(port), ...settings]);
  return server.start();
}

const loginWith = ({ certificate }: Identity) => ({
  password: PASSWORDS.redis,
  tls: { ca: readFileSync(certificate) },
});

/** Three masters, each with a third of the slots. `settings` are for Tenorline, and `login` is for `ask`. */
export async function redisCluster({ secured = false } = {}) {
  const identity = secured ? selfSigned() : undefined;
  const login = identity && loginWith(identity);
  const busPorts = [await freePort(), await freePort(), await freePort()];
  const nodes = await Promise.all(
    busPorts.map((busPort) => startRedis(["--cluster-enabled", "yes", "--cluster-port", `${busPort}`], identity)),
  );

  const slotsPerNode = Math.ceil(CLUSTER_SLOTS / nodes.length);
  for (const [k, node] of nodes.entries()) {
    const lastSlot = Math.min(CLUSTER_SLOTS, (k + 1) * slotsPerNode) - 1;
    await ask(node, `CLUSTER ADDSLOTSRANGE ${k * slotsPerNode} ${lastSlot}`, login);
    await ask(node, `CLUSTER MEET 127.0.0.1 ${nodes[0].port} ${busPorts[0]}`, login);
  }
  for (const node of nodes) {
    await until("the cluster", async () => (await ask(node, "CLUSTER INFO", login)).includes("cluster_state:ok"));
  }

  const url = `${secured ? `rediss://curves:${PASSWORDS.redis}@` : "redis://"}${nodes[0].address}`;
  const settings = { url, cluster: true, tls: identity ? { ca: identity.certificate } : false };
  return { url, nodes, settings, login };
}

/** Adds a replica of one master to a Cluster that is not secured. */
export async function clusterReplicaOf(master: Server, others: readonly Server[]) {
  const busPort = await freePort();
  const replica = await startRedis(["--cluster-enabled", "yes", "--cluster-port", `${busPort}`]);
  for (const node of [master, ...others]) await ask(node, `CLUSTER MEET 127.0.0.1 ${replica.port} ${busPort}`);
  const id = await ask(master, "CLUSTER MYID");
  await until("the replica", () => resolves(ask(replica, `CLUSTER REPLICATE ${id}`)));
  await until("its slots", async () => (await ask(replica, "CLUSTER INFO")).includes("cluster_state:ok"));
  return replica;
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
  const identity = selfSigned();
  const { key, certificate } = identity;
  const login = loginWith(identity);
  const primary = await startRedis(SYNC_AT_ONCE, identity);
  const replica = await startRedis([...SYNC_AT_ONCE, "--replicaof", "127.0.0.1", `${primary.port}`], identity);
  await untilReplicated(primary, replica, login);

  const port = await freePort();
  const lines = [
    "bind 127.0.0.1",
    "port 0",
    `tls-port ${port}`,
    `tls-cert-file ${certificate}`,
    `tls-key-file ${key}`,
    `tls-ca-cert-file ${certificate}`,
    "tls-auth-clients no",
    "tls-replication yes",
    "requirepass sentinel-secret",
    `sentinel monitor curves 127.0.0.1 ${primary.port} 1`,
    `sentinel auth-pass curves ${PASSWORDS.redis}`,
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
    url: `rediss://curves:${PASSWORDS.redis}@${sentinel.address}`,
    tls: { ca: certificate },
    sentinel: { master: "curves", password: "sentinel-secret" },
  };
  return { settings, primary, sentinel };
}
