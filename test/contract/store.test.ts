// One suite for every adapter of the store.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { type Store, SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { scratch, until } from "../support/cli.ts";
import { MirroredTable } from "../support/mirrored-table.ts";
import { available, redisBinary } from "../support/servers/binaries.ts";
import { redisCluster } from "../support/servers/redis-groups.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";

const options = connectionOptions({ patient: true });
const redisStore = (settings: object) => openRedis(redisSettingsSchema.parse(settings), options);

const ADAPTERS: { name: string; canRun: boolean; open(): Promise<Store> }[] = [
  {
    name: "lmdb",
    canRun: true,
    open: async () => (await openEmbedded(scratch(), { ...options, create: true })).store,
  },
  {
    name: "Redis",
    canRun: hasServers(),
    open: () => redisStore(deployment().redis),
  },
  {
    name: "Redis Cluster",
    canRun: available(redisBinary(), "install redis-server."),
    open: async () => redisStore({ url: (await redisCluster()).url, cluster: true }),
  },
];

for (const { name, canRun, open } of ADAPTERS) {
  describe.skipIf(!canRun)(`the store on ${name}`, () => {
    let store: Store;
    beforeAll(async () => {
      store = await open();
      store.migration?.begin();
    });
    afterAll(() => store.close());

    const headOf = (scope: string) => store.head(scope, "w");

    /** Writes rows of the table "t" as the writer "w", from its current token. Null removes a row. */
    async function commit(scope: string, rows: Record<string, string | null>, overrides = {}) {
      const writes = Object.entries(rows).map(([key, value]) => ({ table: "t", key, value }));
      const { token } = await headOf(scope);
      return store.commit({ scope, writer: "w", token, value: "v", writes, outbox: [], ...overrides });
    }

    test("of commits from one token, exactly one is applied", async () => {
      const before = await headOf("race");
      const tokens = await Promise.all(
        ["a", "b", "c"].map((key) => commit("race", { [key]: "1" }, { token: before.token })),
      );

      const after = await headOf("race");
      expect(tokens.filter(Boolean)).toEqual([after.token]);
      expect(await store.count("race", "t")).toBe(1);
    });

    test("ranges are inclusive, ordered by bytes, and count their limit from either end", async () => {
      async function valuesIn(range = {}) {
        const rows = await store.range("order", "t", range);
        return rows.map(({ value }) => value).join("");
      }
      // UTF-16 would put the last two keys the other way round.
      await commit("order", { b: "2", a: "1", "\u{1F600}": "5", "\uFFFD": "4", c: "3" });
      expect(await valuesIn()).toBe("12345");
      expect(await valuesIn({ from: "b", to: "c" })).toBe("23");
      expect(await valuesIn({ limit: 2 })).toBe("12");
      expect(await valuesIn({ to: "c", reverse: true, limit: 2 })).toBe("32");
      expect(await valuesIn({ from: "c", to: "a" })).toBe("");

      await commit("order", { b: null, c: "0.30000000000000004" });
      expect(await store.get("order", "t", ["b", "c"])).toEqual([undefined, "0.30000000000000004"]);
      expect(await store.count("order", "t")).toBe(4);
    });

    test("a table of days reads as a sorted list would, through new days, corrections and removals", async () => {
      const table = new MirroredTable("days of history", "states", 1);
      for (let step = 0; step < 150; step++) {
        await table.change(store);
        await table.check(store);
      }
      await table.clear(store);
      expect((await store.contents(table.scope)).tables).toEqual([]);
    });

    test("many scopes are served at once", async () => {
      const scopes = Array.from({ length: 20 }, (_, i) => `curve ${i}`);
      await Promise.all(scopes.map((scope) => commit(scope, { k: scope })));
      const rows = await Promise.all(scopes.map((scope) => store.range(scope, "t")));
      expect(rows.flat().map(({ value }) => value)).toEqual(scopes);
    });

    test("the check for writing leaves nothing to be seen", async () => {
      const before = [await store.scopes(), await store.contents(SYSTEM)];
      await store.checkWritable();
      expect([await store.scopes(), await store.contents(SYSTEM)]).toEqual(before);
    });

    test("a large commit is whole", async () => {
      const rows = Array.from({ length: 9000 }, (_, i) => [`k${i}`, `${i}`]);
      await commit("large", Object.fromEntries(rows));
      expect(await store.range("large", "t")).toHaveLength(9000);
    });

    test("the outbox stays until it is cleared with the current token", async () => {
      const outbox = [{ topic: "states", key: "k", value: '{"x":[]}' }];
      const token = await commit("outbox", {}, { outbox });
      await store.clearOutbox("outbox", "w", "stale");
      expect(await headOf("outbox")).toEqual({ token, value: "v", outbox });

      await store.clearOutbox("outbox", "w", token!);
      await until("the outbox", async () => (await headOf("outbox")).outbox.length === 0);
      expect((await headOf("outbox")).token).toBe(token);
    });

    test("an outbox holds the messages that are also rows, whether those are new or replace others", async () => {
      const table = new Table<{ curve: string; rate: number }>("states");
      for (const rate of [0.1 + 0.2, 4.25]) {
        const transaction = new Transaction(store, "rows");
        const messages = ["b/2024-01-02", "a/2024-01-02"].map((key, i) => ({
          key,
          row: { curve: "rows", rate: rate + i },
        }));
        for (const { key, row } of messages) transaction.putAndPublishLazily("states", table, key, row);
        const { writes, publish } = transaction.toChange(null);
        await commit("rows", {}, { writes, outbox: publish });
        expect((await headOf("rows")).outbox).toEqual(messages.map(({ row }) => envelope("states", row)));
      }
    });

    test("names are any text, and dropping one scope spares the others and stales every token", async () => {
      const otherCurves = ["a}:{b", "a:rows:t", "*", "%", "__proto__", "日本"];
      const scopes = ["a", ...otherCurves, SYSTEM];
      for (const scope of scopes) await commit(scope, { k: scope });
      expect(await store.contents("a")).toEqual({ tables: ["t"], writers: ["w"] });

      const unused = await store.head("a", "other");
      await store.drop("a");
      expect(await commit("a", {}, { writer: "other", token: unused.token })).toBeNull();
      expect(await store.get("a", "t", ["k"])).toEqual([undefined]);
      for (const scope of [...otherCurves, SYSTEM]) expect(await store.get(scope, "t", ["k"])).toEqual([scope]);

      const listed = (await store.scopes()).filter((scope) => scopes.includes(scope));
      expect(listed.toSorted()).toEqual(otherCurves.toSorted());
    });
  });
}
