// Each release's store and backup must open, whole, in every later one. These fixtures are never rewritten.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Redis } from "ioredis";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { openKafka } from "../../infra/kafka/bus.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { file, json, ROOT, scratch, succeed } from "../support/cli.ts";
import { crc32Producer } from "../support/servers/producers.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";

const fixture = (name: string) => join(ROOT, "test/fixtures/format-1", name);
const unzipped = (name: string) => gunzipSync(readFileSync(fixture(name)));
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

/** Redis's keys and Kafka's messages as the release left them, each key as the command that writes it. */
async function fillServers(servers: ReturnType<typeof deployment>) {
  const { keys, topics } = JSON.parse(unzipped("servers.json.gz").toString());
  const redis = new Redis(servers.redis.url);
  for (const [key, [command, ...values]] of Object.entries<string[]>(keys)) {
    await redis.call(command, servers.redis.prefix + key, ...values);
  }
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
  async "data folder"() {
    const dataDir = scratch();
    writeFileSync(join(dataDir, "tenorline.mdb"), unzipped("tenorline.mdb.gz"));
    return embedded(dataDir);
  },
  backup: () => restoredInto(embedded(scratch())),
};
const ON_SERVERS: Record<string, Place> = {
  "Redis store": () => fillServers(deployment()),
  "backup, restored to Redis,": () => restoredInto(distributed(deployment())),
};
const PLACES = { ...EMBEDDED, ...(hasServers() && ON_SERVERS) };

test.concurrent.each(Object.keys(PLACES))("the %s of format 1 opens whole, and carries on", async (place) => {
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
