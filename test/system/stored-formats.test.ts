// Each release's store and backup must open, whole, in every later one. These fixtures are never rewritten.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, type TestContext, test } from "vitest";
import { parse } from "yaml";
import { openKafka } from "../../infra/kafka/bus.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { readMark, updateMark } from "../../shared/pipeline/store/mark.ts";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { crc32Producer } from "../support/servers/producers.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";
import { fillRedis, fixture, heldIn, unzipped } from "../support/stored-formats.ts";

const closeToEach = (rates: number[]) => rates.map((rate) => expect.closeTo(rate, 9));

type Place = () => Promise<string[]>;

const embedded = (dataDir: string) => ["--data-dir", dataDir, "--config", fixture("config.yaml")];
const distributed = (servers: object) => [
  "--config",
  file("config.json", { ...parse(readFileSync(fixture("config.yaml"), "utf8")), ...servers }),
];

async function restoredInto(where: string[]) {
  await succeed(["restore", fixture("backup.gz"), ...where]);
  return where;
}

/** Redis's keys and Kafka's messages as the release left them. */
async function fillServers(servers: ReturnType<typeof deployment>, format: 1 | 2) {
  const { topics } = JSON.parse(unzipped("servers.json.gz").toString());
  const redis = new Redis(servers.redis.url);
  await fillRedis(redis, servers.redis.prefix, format);
  redis.disconnect();

  const bus = await openKafka(kafkaSettingsSchema.parse(servers.kafka), connectionOptions({ patient: true }));
  await bus.close();
  const producer = await crc32Producer(servers.kafka.brokers);
  for (const [topic, messages] of Object.entries<any[]>(topics)) {
    if (messages.length > 0) await producer.send({ topic: servers.kafka.prefix + topic, messages });
  }
  await producer.disconnect();
  return distributed(servers);
}

const EMBEDDED: Record<string, Place> = {
  async "data folder of format 1"() {
    const dataDir = scratch();
    writeFileSync(join(dataDir, "tenorline.mdb"), unzipped("tenorline.mdb.gz"));
    return embedded(dataDir);
  },
  "backup of format 1": () => restoredInto(embedded(scratch())),
};
const ON_SERVERS: Record<string, Place> = {
  "Redis store of format 1": () => fillServers(deployment(), 1),
  "Redis store of format 2": () => fillServers(deployment(), 2),
  "backup of format 1, restored to Redis,": () => restoredInto(distributed(deployment())),
};
const PLACES = { ...EMBEDDED, ...(hasServers() && ON_SERVERS) };

test.concurrent.each(Object.keys(PLACES))("the %s opens whole, and carries on", async (place) => {
  const where = await PLACES[place]();
  const { nextDay, exports } = JSON.parse(unzipped("expected.json.gz").toString());
  for (const [name, rows] of Object.entries<object>(exports)) {
    expect(await json(["export", name, "--revisions", ...where]), name).toMatchObject(rows);
  }

  const states = await json(["run", file("next.csv", nextDay.csv), "--once", ...where]);
  expect(states.map(({ fitted }: any) => fitted)).toEqual(nextDay.fitted.map(closeToEach));
  const hedges = await json(["export", "hedges", ...where]);
  expect(hedges).toHaveLength(exports.hedges.length + 1);
  const { proposed } = await json(["risk", "--book", "book", ...where]);
  expect(proposed.dv01).toBeCloseTo(hedges.at(-1).risk.after.dv01, 6);
});

async function openStore({ redis }: ReturnType<typeof deployment>, onTestFinished: TestContext["onTestFinished"]) {
  const store = await openRedis(redisSettingsSchema.parse(redis), connectionOptions({ patient: false }));
  onTestFinished(() => store.close());
  return store;
}

const onServers = test.concurrent.skipIf(!hasServers());

onServers("commands leave format 1 alone, and a filter converts it though it is killed", async ({ onTestFinished }) => {
  const servers = deployment();
  const where = await fillServers(servers, 1);
  const store = await openStore(servers, onTestFinished);
  const redis = new Redis(servers.redis.url);
  onTestFinished(() => redis.disconnect());
  const stateEntries = (curve: string) => redis.hlen(`${servers.redis.prefix}{${curve}}:rows:states`);

  // Copies of the rows give the conversion enough to do. Without a head of the filter, no service changes them.
  const { rows } = await heldIn(store, "default");
  const writes = rows.map(([table, key, value]) => ({ table, key, value }));
  const copies = Array.from({ length: 20 }, (_, i) => `copy-${i + 10}`);
  for (const scope of copies) await store.commit({ scope, writer: "w", token: "new", value: "0", writes, outbox: [] });
  const entriesBefore = await stateEntries(copies[0]);

  await succeed(["status", ...where]);
  await succeed(["push", file("next.csv", JSON.parse(unzipped("expected.json.gz").toString()).nextDay.csv), ...where]);
  expect(await readMark(store)).toEqual({ format: 1, condition: "whole" });
  expect(await redis.type(`${servers.redis.prefix}{default}:epoch`)).not.toBe("hash");

  const filter = start(["service", "filter", ...where]);
  while ((await stateEntries(copies[0])) === entriesBefore) expect(filter.child.exitCode).toBeNull();
  await filter.stop("SIGKILL");
  for (const copy of copies) expect(await heldIn(store, copy)).toMatchObject({ rows });

  await succeed(["run", "--once", ...where]);
  expect(await readMark(store)).toEqual({ format: 2, condition: "whole" });
  for (const copy of copies) {
    expect(await heldIn(store, copy)).toMatchObject({ rows });
    expect(await stateEntries(copy)).toBeLessThan(entriesBefore / 10);
  }
});

onServers("a service ends when a later release takes its store to a newer format", async ({ onTestFinished }) => {
  const servers = deployment();
  const where = distributed(servers);
  const filter = start(["service", "filter", ...where]);
  await until("the filter", () => filter.output.stderr.includes("Started"));

  const store = await openStore(servers, onTestFinished);
  const bus = await openKafka(kafkaSettingsSchema.parse(servers.kafka), connectionOptions({ patient: false }));
  onTestFinished(() => bus.close());
  await updateMark({ bus, store }, () => ({ format: 3, condition: "whole" }));
  await bus.publish([{ topic: "curves", key: "c", value: "{}" }]);

  const refusal = { status: 2, stderr: expect.stringContaining("has format 3") };
  expect(await filter.exited).toMatchObject(refusal);
  expect(await tenorline(["restore", "--from-topics", ...where])).toMatchObject(refusal);
});
