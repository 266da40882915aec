// The built command on each kind of server that the manual offers. Each must give the results of a plain embedded run.
// The data is small, since test/system/deployments.test.ts compares the costly models and books.

import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { openKafka } from "../../infra/kafka/bus.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { TOPICS } from "../../shared/messages/topics.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { LISTINGS } from "../../shared/pipeline/queries/listings.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { file, type Running, resolves, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { available } from "../support/servers/binaries.ts";
import { canRunLocally, freePort, LOCAL_ADVICE } from "../support/servers/local.ts";
import { kafkaClient, kcat, quotesMessage, sendWithKcat, transactionalProducer } from "../support/servers/producers.ts";
import { ask, RedisPair, redisCluster, redisWithSentinel } from "../support/servers/redis-groups.ts";
import { PASSWORDS, startSecuredServers } from "../support/servers/secured.ts";
import { connectionOptions, deployment, hasServers } from "../support/servers/shared.ts";

const MARKET = quotes(48);
const EARLY = 36;
/** A Cluster of three keeps each of these on another master. */
const CURVES = ["a", "b", "c"];
const SETTINGS = {
  defaults: { models: ["kf-ns"], refit: { window: 30, minimum: 30, searchEvery: "never" }, goLive: MARKET[32].date },
  books: [{ id: "book", curve: "a", model: "kf-ns", liability: "30Y", instruments: ["5Y", "10Y"] }],
  estimator: { threads: 1 },
};
const options = connectionOptions({ patient: false });

let whole: string;
let early: string;
let late: string;
let expected: Record<string, Awaited<ReturnType<typeof resultsOf>>>;

const flagsFor = (servers: object) => ["--config", file("config.json", { ...SETTINGS, ...servers })];
const withFiles = (path: string, ids = ["a"]) => ({ curves: ids.map((id) => ({ id, files: [path] })) });

async function resultsOf(store: Store, curve: string) {
  const head = await curveHead(store, curve);
  const rowsOf = async (kind: keyof typeof LISTINGS): Promise<any[]> =>
    head ? LISTINGS[kind].rows(store, { curve, head }) : [];
  return {
    states: await rowsOf("states"),
    parameters: await rowsOf("parameters"),
    hedges: (await rowsOf("hedges")).map(({ positions, report }) => ({ positions, report })),
    alerts: (await rowsOf("alerts")).map(({ id }) => id),
  };
}

async function resultsIn({ redis }: { redis: object }, curve = "a") {
  const store = await openRedis(redisSettingsSchema.parse(redis), options);
  return resultsOf(store, curve).finally(() => store.close());
}

/** Waits for the hedge of so many days. The process must last, through any outage. */
function untilHedged(running: Running, servers: { redis: object }, days: number) {
  async function isHedged() {
    expect(running.child.exitCode, running.output.stderr).toBeNull();
    const results = await resultsIn(servers).catch(() => undefined);
    return results?.hedges.length === days;
  }
  return until(`the hedges of ${days} days`, isHedged);
}

/** The alerter may still be at work when the last hedge is stored. */
async function expectResults(servers: { redis: object }) {
  await vi.waitFor(async () => expect(await resultsIn(servers)).toEqual(expected.a), {
    timeout: 60_000,
    interval: 200,
  });
}

async function expectRefusal(args: string[], reason: RegExp) {
  const { status, stderr } = await tenorline(args);
  expect(status, stderr).toBe(2);
  expect(stderr).toMatch(reason);
  expect(stderr).not.toContain("-secret");
}

beforeAll(async () => {
  whole = file("curve.csv", csvOf(MARKET));
  early = file("curve.csv", csvOf(MARKET.slice(0, EARLY)));
  late = file("curve.csv", csvOf(MARKET.slice(EARLY)));

  const dataDir = scratch();
  await succeed(["run", "--once", ...flagsFor({ dataDir, ...withFiles(whole, CURVES) })]);
  const { store, bus } = await openEmbedded(dataDir, { ...options, create: false });
  expected = {};
  for (const curve of CURVES) expected[curve] = await resultsOf(store, curve);
  await Promise.all([store.close(), bus.close()]);

  expect(expected.c.states).toHaveLength(MARKET.length);
  expect(expected.a.hedges).toHaveLength(MARKET.length);
  expect(expected.a.parameters.length).toBeGreaterThan(1);
});

describe.skipIf(!hasServers() || !available(canRunLocally(), LOCAL_ADVICE)).concurrent("the whole pipeline", () => {
  test("on TLS and SASL: with a broker that has only just started, topics that we may not create, and a restart", async () => {
    const { kafka, admin, settingsFor, allow } = await startSecuredServers();
    const push = (curve: string) => succeed(["push", early, "--curve", curve, ...flagsFor(settingsFor("admin"))]);
    await Promise.all(CURVES.map(push));

    const servers = settingsFor("curves");
    const where = flagsFor(servers);
    const openBus = (settings = servers.kafka) => openKafka(kafkaSettingsSchema.parse(settings), options);
    const refusalOf = (work: Promise<unknown>) => work.then(() => "", String);
    expect(await refusalOf(openBus())).toMatch(/^InputError: Kafka refuses one of the topics.*Allow this user/);

    await admin.connect();
    await allow("TOPIC", ["READ", "WRITE"]);
    await until("the ACL", async () => /create/.test(await refusalOf(openBus())), 30);
    await expectRefusal(["status", ...where], /refuses to create .*curves\.curves.*: Authorization failed\. Have them/);

    const topics = TOPICS.map((topic) => ({ topic: `curves.${topic}`, numPartitions: 1, replicationFactor: 1 }));
    await admin.createTopics({ topics, waitForLeaders: false });
    const bus = await until("the topics", () => openBus().catch(() => undefined));
    expect(await refusalOf(bus.committed("filter", ["curves"]))).toMatch(/^InputError: .* the group curves\.filter/);
    await allow("GROUP", ["READ"]);
    await until("the ACL", () => resolves(bus.committed("filter", ["curves"])));
    await admin.disconnect();

    const running = start(["run", "--port", "0", ...flagsFor({ ...servers, ...withFiles(early) })]);
    await untilHedged(running, servers, EARLY);

    // A broker that restarts is unavailable, and its topics are never taken for gone.
    await kafka.kill();
    const publish = () => bus.publish([{ topic: "dead-letters", key: "", value: "" }]);
    const calls = [bus.ends(["curves"]), bus.committed("filter", ["curves"]), bus.members("filter"), publish()];
    for (const refusal of await Promise.all(calls.map(refusalOf))) expect(refusal).toMatch(/^UnavailableError/);
    const restarting = kafka.start();
    await until("the broker", async () => {
      const refusal = await refusalOf(bus.starts(TOPICS));
      expect(refusal).toMatch(/^UnavailableError|^$/);
      return refusal === "";
    });
    await Promise.all([restarting, bus.close()]);

    await succeed(["push", late, "--curve", "a", ...where]);
    await untilHedged(running, servers, MARKET.length);
    await expectResults(servers);
    await running.stop("SIGKILL");

    const withWrongPassword = (server: string) =>
      flagsFor(settingsFor("curves", { ...PASSWORDS, [server]: "bad-secret" }));
    for (const server of ["kafka", "redis"]) {
      await expectRefusal(["status", ...withWrongPassword(server)], /Check the credentials/);
    }
    await kafka.kill();
  });

  test("on a Redis Cluster with TLS and an ACL, through a backup and a deletion", async () => {
    const { settings, nodes, login } = await redisCluster({ secured: true });
    const servers = { kafka: deployment().kafka, redis: settings };
    await succeed(["run", "--once", ...flagsFor({ ...servers, ...withFiles(whole, CURVES) })]);
    for (const curve of CURVES) expect(await resultsIn(servers, curve)).toEqual(expected[curve]);
    for (const node of nodes) expect(await ask(node, "KEYS *{[abc]}:rows:*", login)).not.toEqual([]);

    const archive = join(scratch(), "backup.gz");
    const copy = { kafka: deployment().kafka, redis: { ...servers.redis, prefix: "tenorline:copy:" } };
    await succeed(["backup", archive, ...flagsFor(servers)]);
    await succeed(["restore", archive, ...flagsFor(copy)]);
    await succeed(["delete", "--curve", "b", ...flagsFor(copy)]);
    expect((await resultsIn(copy, "b")).states).toEqual([]);
    for (const curve of ["a", "c"]) expect(await resultsIn(copy, curve)).toEqual(expected[curve]);
  });

  test("through a failover behind one address, which leaves the connections with the old primary", async () => {
    const pair = await RedisPair.start();
    const servers = deployment(undefined, pair.url);
    const running = start(["run", "--port", "0", ...flagsFor({ ...servers, ...withFiles(early) })]);
    await untilHedged(running, servers, EARLY);

    await pair.failover();
    await succeed(["push", late, "--curve", "a", ...flagsFor(servers)]);
    await untilHedged(running, servers, MARKET.length);
    await expectResults(servers);
    await running.stop("SIGKILL");
  });

  test("through a failover by Sentinel, with TLS, passwords, and a Sentinel that is down", async () => {
    const { settings, primary, sentinel } = await redisWithSentinel();
    const url = settings.url.replace(`${sentinel.port}`, `${await freePort()}`);
    const servers = { kafka: deployment().kafka, redis: { ...settings, url, nodes: [sentinel.address] } };
    const running = start(["run", "--port", "0", ...flagsFor({ ...servers, ...withFiles(early) })]);
    await untilHedged(running, servers, EARLY);

    // The days arrive while there is no primary.
    const bus = await openKafka(kafkaSettingsSchema.parse(servers.kafka), options);
    await primary.kill();
    await bus.publish(MARKET.slice(EARLY).map((day) => ({ topic: "curves", ...quotesMessage("a", day) })));
    await bus.close();
    await untilHedged(running, servers, MARKET.length);
    await expectResults(servers);
    await running.stop("SIGKILL");

    const withSentinel = (changes: object) =>
      resultsIn({ redis: { ...settings, sentinel: { ...settings.sentinel, ...changes } } });
    await expect(withSentinel({ password: "bad" })).rejects.toThrow("Check the credentials");
    await expect(withSentinel({ master: "other" })).rejects.toThrow("Check redis.sentinel.master");
  });

  test("with a producer of transactions, through a rebuild, a backup and a restore from the topics", async () => {
    const servers = deployment();
    const where = flagsFor(servers);
    const topic = `${servers.kafka.prefix}curves`;
    const messagesOf = (days: object[]) => days.map((day) => quotesMessage("a", day));
    const mistaken = messagesOf(
      MARKET.slice(-3).map((day) => ({ ...day, rates: day.rates.map((rate) => rate + 0.1) })),
    );
    async function finishes(...args: string[]) {
      const running = start(args);
      await until(`the end of ${args[0]}`, () => running.child.exitCode !== null);
      expect(running.child.exitCode, running.output.stderr).toBe(0);
    }

    await succeed(["push", early, "--curve", "a", ...where]);
    const producer = await transactionalProducer(servers.kafka.brokers);
    await producer.commit(topic, messagesOf(MARKET.slice(EARLY)));
    await finishes("run", "--once", ...where);
    await producer.abort(topic, mistaken);
    await finishes("run", "--once", ...where);
    expect(await resultsIn(servers)).toEqual(expected.a);

    await finishes("backup", join(scratch(), "backup.gz"), ...where);
    const stillOpen = await producer.begin(topic, mistaken);
    const restored = { ...servers, redis: deployment().redis };
    await finishes("restore", "--from-topics", ...flagsFor(restored));
    await stillOpen.abort();
    await producer.disconnect();
    await finishes("rebuild", "--curve", "a", ...flagsFor(restored));
    expect(await resultsIn(restored)).toEqual(expected.a);
  });

  test.skipIf(!available(kcat(), "install kcat."))("on topics that keep the codecs of kcat", async () => {
    const servers = deployment();
    const { brokers, prefix } = servers.kafka;
    const admin = kafkaClient(brokers).admin();
    await admin.connect();
    await admin.createTopics({ topics: [{ topic: `${prefix}curves`, numPartitions: 1 }], waitForLeaders: false });
    await admin.disconnect();

    const messages = MARKET.map((day) => quotesMessage("a", { ...day, through: MARKET.at(-1)!.date }));
    for (const [k, codec] of ["gzip", "snappy", "lz4", "zstd"].entries()) {
      await sendWithKcat(brokers, `${prefix}curves`, messages.slice(12 * k, 12 * (k + 1)), codec);
    }
    await succeed(["run", "--once", ...flagsFor(servers)]);
    expect(await resultsIn(servers)).toEqual(expected.a);
  });

  test("not at all if the broker refuses the topics, and then its reason is given", async () => {
    const { kafka, redis } = deployment();
    const where = flagsFor({ kafka: { ...kafka, replicas: 50 }, redis });
    await expectRefusal(["status", ...where], /replication factor of 50 cannot be reached.*Change kafka\.replicas/);
  });
});
