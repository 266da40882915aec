// The two formats of the Redis store, and the way from the first to the second.
import { Cluster, Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { scopeKeys } from "../../infra/redis/keys.ts";
import { migrateScope } from "../../infra/redis/migration.ts";
import { defineScripts, type RunScript, runScript } from "../../infra/redis/scripts.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { MirroredTable } from "../support/mirrored-table.ts";
import { available, redisBinary } from "../support/servers/binaries.ts";
import { redisServer } from "../support/servers/local.ts";
import { redisCluster } from "../support/servers/redis-groups.ts";
import { connectionOptions } from "../support/servers/shared.ts";
import { fillRedis, heldIn } from "../support/stored-formats.ts";

/** How every release of format 1 begins to read a head, and to commit. */
const FORMAT_1_TOKEN = "return redis.call('HGET', KEYS[1], 'token') or redis.call('GET', KEYS[2]) or 'new'";

const SERVERS = {
  Redis: async () => ({ url: `redis://${(await (await redisServer()).start()).address}`, cluster: false }),
  "Redis Cluster": async () => ({ url: (await redisCluster()).url, cluster: true }),
};

describe.skipIf(!available(redisBinary(), "install redis-server.")).each(Object.entries(SERVERS))("%s", (_, start) => {
  let server: { url: string; cluster: boolean };
  let redis: Redis | Cluster;
  beforeAll(async () => {
    server = await start();
    redis = server.cluster ? new Cluster([server.url]) : new Redis(server.url);
    defineScripts(redis);
  });
  afterAll(() => redis.disconnect());

  async function open(prefix: string) {
    const settings = redisSettingsSchema.parse({ ...server, prefix });
    const store = await openRedis(settings, connectionOptions({ patient: true }));
    onTestFinished(() => store.close());
    return store;
  }

  test("the fixtures of both formats hold the same texts", async () => {
    await fillRedis(redis, "first:", 1);
    await fillRedis(redis, "second:", 2);
    expect(await heldIn(await open("second:"), "default")).toEqual(await heldIn(await open("first:"), "default"));
  });

  test("a conversion that is cut short after any step has changed no row and no head, and can be resumed", async () => {
    await fillRedis(redis, "cut:", 1);
    const store = await open("cut:");
    const keys = scopeKeys("cut:", "default");
    const before = await heldIn(store, "default");

    let cuts = 0;
    const oneChangeAtMost = (): RunScript => async (script, scriptKeys, args) => {
      const reply = await runScript<never>(redis, script, scriptKeys, args);
      // Each run first raises the scope, which changes something only once.
      const hasChanged = script === "repack" && (cuts === 0 || args.length > 2);
      if (hasChanged) throw new Error("cut");
      return reply;
    };
    while (await migrateScope(oneChangeAtMost(), keys).catch((error) => error.message === "cut")) {
      cuts++;
      expect(await heldIn(store, "default")).toEqual(before);
    }
    expect(cuts).toBeGreaterThan(5);
    expect(await redis.hlen(keys.rows("states"))).toBeLessThan(5);
  });

  test("a conversion loses no commit that comes meanwhile, even from a process that began in format 1", async () => {
    const store = await open("busy:");
    const table = new MirroredTable("c", "states", 2);
    for (let step = 0; step < 60; step++) await table.change(store);

    let steps = 0;
    const afterAChange: RunScript = async (script, keys, args) => {
      if (steps++ < 30) await table.change(store);
      await table.check(store);
      return runScript(redis, script, keys, args);
    };
    await migrateScope(afterAChange, scopeKeys("busy:", "c"));
    await table.check(store, { whole: true });
  });

  test("days that come one at a time are joined into blocks", async () => {
    const store = await open("daily:");
    store.migration!.begin();
    let token = "new";
    for (let day = 0; day < 200; day++) {
      const writes = [{ table: "days", key: addDays("2000-01-01", day), value: `${day}` }];
      token = (await store.commit({ scope: "c", writer: "w", token, value: "0", writes, outbox: [] }))!;
    }
    expect(await store.count("c", "days")).toBe(200);
    expect(await redis.hlen(scopeKeys("daily:", "c").rows("days"))).toBeLessThan(10);
  });

  test("a release of format 1 can use no head of a curve in format 2, and still reads the mark", async () => {
    await fillRedis(redis, "old:", 1);
    const store = await open("old:");
    function tokenInFormat1(scope: string, writer: string) {
      const keys = scopeKeys("old:", scope);
      return redis.eval(FORMAT_1_TOKEN, 2, keys.head(writer), keys.epoch);
    }
    async function commit(scope: string, writer: string) {
      const { token } = await store.head(scope, writer);
      return store.commit({ scope, writer, token, value: "0", writes: [], outbox: [] });
    }
    expect(await commit("default", "ingest")).toBe(await tokenInFormat1("default", "ingest"));

    store.migration!.begin();
    await commit("default", "ingest");
    for (const writer of ["ingest", "filter", "another"]) {
      await expect(tokenInFormat1("default", writer)).rejects.toThrow("WRONGTYPE");
    }
    await store.drop("default");
    await expect(tokenInFormat1("default", "filter")).rejects.toThrow("WRONGTYPE");
    expect(await commit(SYSTEM, "mark")).toBe(await tokenInFormat1(SYSTEM, "mark"));
  });

  test("a full Redis refuses a commit whole, and lets a conversion make room", async () => {
    await fillRedis(redis, "full:", 1);
    const store = await open("full:");
    store.migration!.begin();
    const before = await heldIn(store, "default");
    const masters = redis instanceof Cluster ? redis.nodes("master") : [redis];
    const limitMemory = (bytes: number) => Promise.all(masters.map((node) => node.config("SET", "maxmemory", bytes)));
    await limitMemory(1);
    onTestFinished(async () => void (await limitMemory(0)));

    const { token } = await store.head("default", "filter");
    const writes = [{ table: "days", key: "2100-01-01", value: "0" }];
    const commit = { scope: "default", writer: "filter", token, value: "0", writes, outbox: [] };
    await expect(store.commit(commit)).rejects.toThrow("OOM");
    await store.migration!.convert("default");
    await expect(store.commit(commit)).rejects.toThrow("OOM");
    expect(await heldIn(store, "default")).toEqual(before);
  });
});
