// One suite for every adapter of the two ports.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { openKafka } from "../../infra/kafka/bus.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { lagOf } from "../../shared/pipeline/consumer/lag.ts";
import { type Bus, type Delivery, type Store, SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { scratch, until } from "../support/cli.ts";
import { recordingLog } from "../support/log.ts";
import { available, redisBinary } from "../support/servers/binaries.ts";
import { redisCluster } from "../support/servers/local.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const connecting = { log: recordingLog(), patient: true, folder: ".", fail: console.error };
const embedded = () => openEmbedded(scratch(), { ...connecting, create: true });
const redis = (settings: object) => openRedis(redisSettingsSchema.parse(settings), connecting);

const STORES: [string, boolean, () => Promise<Store>][] = [
  ["lmdb", true, async () => (await embedded()).store],
  ["Redis", hasServers(), () => redis(deployment().redis)],
  [
    "Redis Cluster",
    available(redisBinary(), "install redis-server."),
    async () => redis({ url: await redisCluster(), cluster: true }),
  ],
];

for (const [name, canRun, open] of STORES) {
  describe.skipIf(!canRun)(`the store on ${name}`, () => {
    let store: Store;
    beforeAll(async () => {
      store = await open();
    });
    afterAll(() => store.close());
    const commit = async (scope: string, rows: Record<string, string | null>, extra = {}) => {
      const writes = Object.entries(rows).map(([key, value]) => ({ table: "t", key, value }));
      return store.commit({
        scope,
        writer: "w",
        token: (await store.head(scope, "w")).token,
        value: "v",
        writes,
        outbox: [],
        ...extra,
      });
    };

    test("of commits from one token, exactly one is applied", async () => {
      const { token } = await store.head("race", "w");
      const tokens = await Promise.all(["a", "b", "c"].map((key) => commit("race", { [key]: "1" }, { token })));
      expect(tokens.filter(Boolean)).toEqual([(await store.head("race", "w")).token]);
      expect(await store.count("race", "t")).toBe(1);
    });

    test("ranges are inclusive, ordered by bytes, and count their limit from either end", async () => {
      await commit("order", { b: "2", a: "1", "\u{1F600}": "5", "\uFFFD": "4", c: "3" });
      const values = async (range = {}) => (await store.range("order", "t", range)).map(({ value }) => value).join("");
      expect(await values()).toBe("12345");
      expect(await values({ from: "b", to: "c" })).toBe("23");
      expect(await values({ limit: 2 })).toBe("12");
      expect(await values({ to: "c", reverse: true, limit: 2 })).toBe("32");
      expect(await values({ from: "c", to: "a" })).toBe("");
      await commit("order", { b: null, c: "0.30000000000000004" });
      expect(await store.get("order", "t", ["b", "c"])).toEqual([undefined, "0.30000000000000004"]);
      expect(await store.count("order", "t")).toBe(4);
    });

    test("a large commit is whole", async () => {
      await commit("large", Object.fromEntries(Array.from({ length: 9000 }, (_, i) => [`k${i}`, `${i}`])));
      expect(await store.range("large", "t")).toHaveLength(9000);
    });

    test("the outbox stays until it is cleared with the current token", async () => {
      const outbox = [{ topic: "states", key: "k", value: '{"x":[]}' }];
      const token = await commit("outbox", {}, { outbox });
      await store.clearOutbox("outbox", "w", "stale");
      expect(await store.head("outbox", "w")).toEqual({ token, value: "v", outbox });
      await store.clearOutbox("outbox", "w", token!);
      await until("the outbox", async () => (await store.head("outbox", "w")).outbox.length === 0);
      expect((await store.head("outbox", "w")).token).toBe(token);
    });

    test("names are any text, and dropping one scope spares the others and stales every token", async () => {
      const names = ["a", "a}:{b", "a:rows:t", "*", "%", "__proto__", "日本", SYSTEM];
      for (const scope of names) await commit(scope, { k: scope });
      expect(await store.contents("a")).toEqual({ tables: ["t"], writers: ["w"] });
      const unused = await store.head("a", "other");
      await store.drop("a");
      expect(await commit("a", {}, { writer: "other", token: unused.token })).toBeNull();
      for (const scope of names) {
        expect(await store.get(scope, "t", ["k"])).toEqual([scope === "a" ? undefined : scope]);
      }
      expect((await store.scopes()).filter((scope) => names.includes(scope)).sort()).toEqual(names.slice(1, -1).sort());
    });
  });
}

const BUSES: [string, boolean, () => Promise<Bus>][] = [
  ["lmdb", true, async () => (await embedded()).bus],
  ["Kafka", hasServers(), () => openKafka(kafkaSettingsSchema.parse(deployment().kafka), connecting)],
];

for (const [name, canRun, open] of BUSES) {
  describe.skipIf(!canRun)(`the bus on ${name}`, () => {
    let bus: Bus;
    beforeAll(async () => {
      bus = await open();
    });
    afterAll(() => bus.close());
    const messages = (topic: any, values: string[], key = "k") => values.map((value) => ({ topic, key, value }));
    const valuesOf = (batch: readonly Delivery[]) => batch.map(({ value }) => value);

    test("a backfill larger than any request keeps each key's order, live and in a replay", async () => {
      const values = Array.from({ length: 1500 }, (_, i) => `${i}`.padEnd(1000, "é"));
      await Promise.all(["a", "b", "c"].map((key) => bus.publish(messages("curves", values, key))));
      const [live, replayed]: Delivery[][] = [[], []];
      await bus.subscribe({ group: "order", topics: ["curves"], handle: async (batch) => void live.push(...batch) });
      await until("the group", async () => (await lagOf(bus, "order", ["curves"])) === 0);
      await bus.replay("curves", async (batch) => void replayed.push(...batch));
      for (const seen of [live, replayed]) {
        for (const key of ["a", "b", "c"]) expect(valuesOf(seen.filter((one) => one.key === key))).toEqual(values);
      }
      expect(await bus.members("order")).toBe(1);
      expect(await bus.members("nobody")).toBe(0);
    });

    test("a batch whose handler throws comes again, and a group resumes where it stopped", async () => {
      const seen: string[] = [];
      let failures = 0;
      const consumer = {
        group: "resume",
        topics: ["hedges"] as const,
        async handle(batch: readonly Delivery[]) {
          if (failures++ < 2) throw new TypeError("not yet");
          return void seen.push(...valuesOf(batch));
        },
      };
      for (const value of ["1", "2"]) {
        await bus.publish(messages("hedges", [value]));
        const subscription = await bus.subscribe(consumer);
        await until("the group", async () => (await lagOf(bus, "resume", ["hedges"])) === 0);
        await subscription.stop();
      }
      expect(seen).toEqual(["1", "2"]);
    });

    test("a handler can ask for earlier messages again", async () => {
      await bus.publish(messages("alerts", ["1", "2", "3"]));
      const seen: string[] = [];
      const handle = async (batch: readonly Delivery[]) =>
        seen.push(...valuesOf(batch)) === 3 ? { rewindTo: 1 } : undefined;
      await bus.subscribe({ group: "rewind", topics: ["alerts"], handle });
      await until("the repeat", () => seen.length === 5);
      expect(seen).toEqual(["1", "2", "3", "2", "3"]);
    });

    test("a message that no broker would take is refused", async () => {
      await expect(bus.publish(messages("curves", ["x".repeat(1_100_000)]))).rejects.toThrow("over 1 MB");
    });
  });
}
