// What only Redis has: a limit on its memory, replicas, and several nodes.
import { describe, expect, onTestFinished, test } from "vitest";
import { openRedis } from "../../infra/redis/store.ts";
import { redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { resolves, until } from "../support/cli.ts";
import { available, redisBinary } from "../support/servers/binaries.ts";
import { freePort, redisServer } from "../support/servers/local.ts";
import { ask, clusterReplicaOf, RedisPair, redisCluster } from "../support/servers/redis-groups.ts";
import { connectionOptions } from "../support/servers/shared.ts";

async function open(settings: object) {
  const store = await openRedis(redisSettingsSchema.parse(settings), connectionOptions({ patient: false }));
  onTestFinished(() => store.close());
  return store;
}

async function write(store: Store, value: string) {
  const { token } = await store.head("c", "w");
  await store.commit({ scope: "c", writer: "w", token, value, writes: [], outbox: [] });
}

const errorOf = (name: string, message: RegExp) => ({ name, message: expect.stringMatching(message) });
const unavailable = (message: RegExp) => ({ ...errorOf("UnavailableError", message), cause: expect.any(Error) });

describe.skipIf(!available(redisBinary(), "install redis-server."))("Redis", () => {
  test("a server that is full or down is unavailable, and one with a bad key is not", async () => {
    const server = await (await redisServer()).start();
    const store = await open({ url: `redis://${server.address}` });
    await write(store, "1");

    await ask(server, "SET tenorline:{c}:rows:t text");
    await expect(store.count("c", "t")).rejects.toMatchObject(errorOf("ReplyError", /WRONGTYPE/));

    await ask(server, "CONFIG SET maxmemory 1");
    await expect(store.checkWritable()).rejects.toMatchObject(unavailable(/OOM.*Raise/));
    await expect(write(store, "2")).rejects.toMatchObject(unavailable(/OOM.*Raise/));

    await server.kill();
    await expect(store.head("c", "w")).rejects.toMatchObject(unavailable(/Check that it is running/));
    await server.start();
    await until("Redis", () => resolves(store.checkWritable()));
  });

  test("there are warnings of eviction and of no persistence, if the server will tell", async () => {
    const server = await (await redisServer()).start();
    const store = await open({ url: `redis://${server.address}` });
    async function warningsAfter(command: string) {
      await ask(server, command);
      return store.warnings();
    }

    expect(await warningsAfter("CONFIG SET maxmemory-policy allkeys-lru")).toEqual([]);
    expect(await warningsAfter("CONFIG SET maxmemory 1gb")).toEqual([expect.stringMatching(/allkeys-lru.*noeviction/)]);
    expect(await warningsAfter("CONFIG SET maxmemory-policy volatile-lru")).toEqual([]);
    expect(await warningsAfter("CONFIG SET appendonly no")).toEqual([expect.stringContaining("appendonly")]);
    expect(await warningsAfter("ACL SETUSER default -info")).toEqual([]);
  });

  test("a failover behind one address heals by itself, and a mere replica is named as one", async () => {
    const pair = await RedisPair.start();
    const store = await open({ url: pair.url });
    for (const value of ["1", "2"]) {
      await pair.failover();
      await expect(write(store, value)).rejects.toThrow("READONLY");
      await until("the new primary", () => resolves(write(store, value)), 30);
      expect(await ask(pair.primary, "HGET tenorline:{c}:head:w value")).toBe(value);
    }

    const onReplica = await open({ url: `redis://${pair.replica.address}` });
    for (let tries = 0; tries < 20; tries++) {
      await expect(onReplica.checkWritable()).rejects.toMatchObject(unavailable(/read-only replica/));
      expect(await onReplica.scopes()).toEqual(["c"]);
    }
  });

  test("a Cluster is found by any of its nodes, and each master is checked", async () => {
    const { url, nodes } = await redisCluster();
    const deadUrl = `redis://127.0.0.1:${await freePort()}`;
    const store = await open({ url: deadUrl, cluster: true, nodes: [nodes[2].address] });

    for (const node of nodes) {
      await ask(node, "CONFIG SET maxmemory 1");
      await expect(store.checkWritable()).rejects.toMatchObject(unavailable(/OOM/));
      await ask(node, "CONFIG SET maxmemory 1gb");
      await store.checkWritable();
    }
    await ask(nodes[1], "CONFIG SET maxmemory-policy allkeys-lfu");
    expect(await store.warnings()).toEqual([expect.stringContaining(nodes[1].address)]);

    await nodes[0].kill();
    await expect(store.checkWritable()).rejects.toMatchObject({ name: "UnavailableError" });
    await nodes[0].start();
    await until("the node", () => resolves(store.checkWritable()));

    const asOneServer = await Promise.allSettled(nodes.map(({ address }) => open({ url: `redis://${address}` })));
    expect(asOneServer).toContainEqual({
      status: "rejected",
      reason: expect.objectContaining(errorOf("InputError", /Set redis\.cluster/)),
    });
    for (const node of nodes) await ask(node, "CONFIG SET requirepass secret");
    await expect(open({ url, cluster: true })).rejects.toMatchObject(errorOf("InputError", /Check the credentials/));
  });

  test("a failed probe finds the replica that has taken over in a Cluster", async () => {
    const { url, nodes } = await redisCluster();
    const [first, second, master] = nodes;
    const replica = await clusterReplicaOf(master, [first, second]);
    const store = await open({ url, cluster: true });

    await master.kill();
    await expect(store.checkWritable()).rejects.toMatchObject({ name: "UnavailableError" });
    await ask(replica, "CLUSTER FAILOVER TAKEOVER");
    // Sooner than the regular look at the slots.
    await until("the new master", () => resolves(store.checkWritable()), 40);
  });

  test("a plain server that is taken for a Cluster or a Sentinel is bad input", async () => {
    const server = await (await redisServer()).start();
    const url = `redis://${server.address}`;
    await expect(open({ url, cluster: true })).rejects.toMatchObject(errorOf("InputError", /not a Cluster/));
    const sentinel = { master: "m" };
    await expect(open({ url, sentinel })).rejects.toMatchObject(errorOf("InputError", /not a Sentinel's/));
  });
});
