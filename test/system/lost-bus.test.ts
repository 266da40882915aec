// Kafka loses what Redis keeps, Redis loses what Kafka keeps, and producers disagree on a curve's partition.
import { Redis } from "ioredis";
import { describe, expect, test } from "vitest";
import { file, json, resolves, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, parQuotes } from "../support/curves.ts";
import { yearsOff } from "../support/mistakes.ts";
import { QUICK } from "../support/pipeline.ts";
import { available } from "../support/servers/binaries.ts";
import { crc32Partition, kafkaClient, kcat, quotesMessage, sendWithKcat } from "../support/servers/producers.ts";
import { RedisPair } from "../support/servers/redis-groups.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const MARKET = parQuotes(40);
/** Java's hash and librdkafka's put it on different ones of two partitions. */
const CURVE = "usd";
const SETTINGS = { defaults: QUICK, books: [{ id: "b", curve: CURVE, liability: "30Y", instruments: ["5Y", "10Y"] }] };
const CURE = "restore --to-topics";

type Servers = ReturnType<typeof deployment>;

/** A short session makes for short polls, and so for quick stops. */
const flagsOf = ({ kafka, redis }: Servers) => [
  "--config",
  file("config.json", { ...SETTINGS, kafka: { ...kafka, sessionSeconds: 2 }, redis }),
];
const load = (days: Parameters<typeof csvOf>[0]) => [
  file("curve.csv", csvOf(days)),
  "--curve",
  CURVE,
  "--quote",
  "par",
];
const exported = (kind: string, where: string[]) => json(["export", kind, "--curve", CURVE, ...where]);
const resultsIn = (where: string[]) => Promise.all(["states", "hedges"].map((kind) => exported(kind, where)));
const topicOf = ({ kafka }: Servers) => `${kafka.prefix}curves`;
const sendDays = (servers: Servers, days: readonly object[]) =>
  sendWithKcat(
    servers.kafka.brokers,
    topicOf(servers),
    days.map((day) => quotesMessage(CURVE, day)),
  );

async function withHistory(servers = deployment()) {
  const where = flagsOf(servers);
  await succeed(["run", ...load(MARKET.slice(0, 10)), "--once", ...where]);
  return { servers, where };
}

async function wipeAndRestore(servers: Servers) {
  const redis = new Redis(servers.redis.url);
  await redis.del(await redis.keys(`${servers.redis.prefix}*`));
  redis.disconnect();
  const { stderr, status } = await tenorline(["restore", "--from-topics", ...flagsOf(servers)]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  await succeed(["run", "--once", ...flagsOf(servers)]);
}

async function asAdmin<Result>(servers: Servers, work: (admin: any) => Promise<Result>) {
  const admin = kafkaClient(servers.kafka.brokers).admin();
  await admin.connect();
  return work(admin).finally(() => admin.disconnect());
}

describe.skipIf(!hasServers() || !available(kcat(), "these tests need kcat.")).concurrent("on Kafka and Redis", () => {
  test("on a new cluster nothing is sent into the void, one command goes on, and the new topics restore the store", async () => {
    const { servers: old } = await withHistory();
    const servers = { ...old, kafka: deployment().kafka };
    const where = flagsOf(servers);
    const pushed = await tenorline(["push", ...load(MARKET.slice(10, 12)), ...where]);
    expect(pushed).toMatchObject({ status: 2, stderr: expect.stringContaining(CURE) });
    expect(await exported("states", where)).toHaveLength(10);

    // Another program knows nothing of it, and its days wait.
    await sendDays(servers, MARKET.slice(10, 20));
    await succeed(["restore", "--to-topics", ...where]);
    await succeed(["run", "--once", ...where]);
    await succeed(["run", ...load([...MARKET.slice(20), yearsOff(MARKET[39], 1)]), "--once", ...where]);

    const calm = [
      "--data-dir",
      scratch(),
      "--config",
      file("config.json", { ...SETTINGS, defaults: { ...QUICK, goLive: MARKET[9].date } }),
    ];
    await succeed(["run", ...load(MARKET), "--once", ...calm]);
    const expected = await resultsIn(calm);
    expect(await resultsIn(where)).toEqual(expected);

    await wipeAndRestore(servers);
    expect(await resultsIn(where)).toEqual(expected);
    expect((await exported("loads", where)).at(-1)).toMatchObject({ status: "held", heldDays: 1 });
  });

  test("a running service ends when its topic is deleted, and none reads on once the new topic has grown past it", async () => {
    const { servers, where } = await withHistory();
    const filter = start(["service", "filter", ...where]);
    await until("the filter", () => filter.output.stderr.includes("Started"));
    const topic = topicOf(servers);
    await asAdmin(servers, (admin) => admin.deleteTopics({ topics: [topic] }));
    await until("the filter to end", () => filter.child.exitCode !== null, 60);

    await until("the new topic", () => resolves(succeed(["export", "dead-letters", ...where])));
    const producer = kafkaClient(servers.kafka.brokers).producer();
    await producer.connect();
    const partition = 1 - crc32Partition(CURVE, 2);
    await producer.send({
      topic,
      messages: MARKET.slice(10).map((day) => ({ ...quotesMessage(CURVE, day), partition })),
    });
    await producer.disconnect();
    const refused = await tenorline(["run", "--once", ...where]);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining(CURE) });

    await succeed(["restore", "--to-topics", ...where]);
    await succeed(["run", "--once", ...where]);
    expect(await exported("hedges", where)).toHaveLength(40);
  });

  test("days that expire before they are read are reported", async () => {
    const { servers, where } = await withHistory();
    await succeed(["push", ...load(MARKET.slice(10, 15)), ...where]);
    const partitions = [{ partition: 1 - crc32Partition(CURVE, 2), offset: "13" }];
    await asAdmin(servers, async (admin) => {
      // kafkajs deletes records only of a topic that it has looked up.
      await admin.fetchTopicOffsets(topicOf(servers));
      await admin.deleteTopicRecords({ topic: topicOf(servers), partitions });
    });
    const refused = await tenorline(["run", "--once", ...where]);
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("removed 3 messages") });

    await succeed(["restore", "--to-topics", ...where]);
    await wipeAndRestore(servers);
    expect(await exported("states", where)).toHaveLength(12);
  });

  test("days that a failover takes from Redis come back, though no further message arrives", async () => {
    const pair = await RedisPair.start();
    const { where } = await withHistory(deployment(undefined, pair.url));
    const filter = start(["service", "filter", ...where]);
    const untilFiltered = () =>
      until("the days", async () => (await exported("states", where).catch(() => [])).length === 15, 60);
    await pair.stopReplicating();
    await succeed(["push", ...load(MARKET.slice(10, 15)), ...where]);
    await untilFiltered();

    await pair.failover();
    await untilFiltered();
    await filter.stop();
  });

  test("with kcat beside push the last correction wins, and a restore gives the same curve", async () => {
    const servers = deployment();
    const where = flagsOf(servers);
    const moved = (t: number, points: number) => ({
      ...MARKET[t],
      rates: MARKET[t].rates.map((rate) => rate + points),
    });
    const withoutConvention = ({ convention, ...day }: any) => day;

    // The filter is stopped throughout, and then meets both partitions at once.
    await succeed(["push", ...load([...MARKET.slice(0, 34), ...[34, 35, 36].map((t) => moved(t, 0.05))]), ...where]);
    await sendDays(
      servers,
      [...MARKET.slice(34, 37), ...[37, 38, 39].map((t) => moved(t, 0.05))].map(withoutConvention),
    );
    await succeed(["push", ...load(MARKET.slice(37)), ...where]);
    const ends = await asAdmin<any[]>(servers, (admin) => admin.fetchTopicOffsets(topicOf(servers)));
    expect(ends.map(({ high }) => Number(high)).sort()).toEqual([40, 6]);
    // A second curve puts actions on both partitions, which a restore then fetches at once.
    await succeed(["run", file("curve.csv", csvOf(MARKET.slice(0, 3))), "--curve", "gbp", "--once", ...where]);

    const quotes = MARKET.map(({ date, rates }) => ({ date, rates }));
    expect(await exported("observations", where)).toMatchObject(quotes);
    const states = await exported("states", where);
    await wipeAndRestore(servers);
    expect(await exported("observations", where)).toMatchObject(quotes);
    expect(await exported("states", where)).toEqual(states);
  });
});
