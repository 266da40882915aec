// The built command, embedded and on Kafka with Redis.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import kafkajs from "kafkajs";
import { beforeAll, describe, expect, test } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { file, json, MAIN, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { recordingLog } from "../support/log.ts";
import { SMALL } from "../support/pipeline.ts";
import { proxyTo } from "../support/proxy.ts";
import { available } from "../support/servers/binaries.ts";
import { canRunLocally, freePort, kafkaServers, LOCAL_ADVICE, redisServer } from "../support/servers/local.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const MARKET = quotes(330);
const SETTINGS = { defaults: SMALL, books: [{ id: "b", liability: "30Y", instruments: ["5Y", "10Y"] }] };
let [whole, early, late]: string[] = [];
let expected: any;

const embedded = () => ["--data-dir", scratch(), "--config", file("config.json", SETTINGS)];
const distributed = (servers: object = deployment()) => ["--config", file("config.json", { ...SETTINGS, ...servers })];

async function exported(where: string[]) {
  const [states, parameters, hedges, alerts] = await Promise.all(
    ["states", "parameters", "hedges", "alerts"].map((kind) => json(["export", kind, ...where])),
  );
  return {
    states,
    parameters,
    positions: hedges.map(({ positions }: any) => positions),
    alerts: alerts.map(({ id }: any) => id),
  };
}

beforeAll(async () => {
  [whole, early, late] = [MARKET, MARKET.slice(0, 200), MARKET.slice(200)].map((days) =>
    file("curve.csv", csvOf(days)),
  );
  const where = embedded();
  await succeed(["run", whole, "--once", ...where]);
  expected = await exported(where);
  expect(expected.states.length).toBe(660);
  expect(expected.positions.length).toBe(330);
  expect(expected.alerts.length > 0).toBe(true);
});

describe("embedded", () => {
  test("a run that is killed and started again gives the same results, and owns its folder meanwhile", async () => {
    const where = embedded();
    await succeed(["run", early, "--once", ...where]);
    const running = start(["run", "--port", "0", ...where]);
    await until("the dashboard", () => running.output.stdout.includes("Dashboard: http://127.0.0.1:"));
    expect(await tenorline(["run", ...where])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("in use by another"),
    });
    await succeed(["push", late, ...where]);
    await running.stop("SIGKILL");
    await succeed(["run", "--once", ...where]);
    expect(await exported(where)).toEqual(expected);
    await succeed(["rebuild", ...where]);
    expect(await exported(where)).toEqual(expected);
    await succeed(["delete", "--curve", "default", ...where]);
    expect((await json(["status", ...where])).curves).toEqual([]);
  });

  test.skipIf(process.platform === "win32")("a full disk is reported and loses nothing", async () => {
    const where = embedded();
    await succeed(["run", early, "--once", ...where]);
    // A limit on the size of files makes writes fail as a full disk does.
    const blocks = Math.ceil(statSync(join(where[1], "tenorline.mdb")).size / 1024) + 200;
    const script = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`;
    const { stderr, status } = spawnSync(
      "bash",
      ["-c", script, "bash", process.execPath, MAIN, "run", late, "--once", ...where],
      { encoding: "utf8", timeout: 120_000 },
    );
    expect(status).toBe(1);
    expect(stderr).toEqual(expect.stringContaining("If the disk is full"));
    await succeed(["run", late, "--once", ...where]);
    expect(await exported(where)).toEqual(expected);
  });

  test("a store of a newer format is refused", async () => {
    const where = embedded();
    const ports = await openEmbedded(where[1], { log: recordingLog(), create: true });
    await new OutboxWriter(ports, "mark").update(SYSTEM, () => ({ state: { format: 2 } }));
    expect(await tenorline(["run", whole, "--once", ...where])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("format 2"),
    });
    expect(await ports.store.scopes()).toEqual([]);
  });

  test("the demo is labelled, goes on ticking, stops cleanly, and makes way for real data", async () => {
    const cwd = scratch();
    const demo = start(["run", "--port", "0"], { cwd });
    await until("a tick", () => /demo \(simulated\) {2}2015-09-2[3-9]/.test(demo.output.stdout));
    expect(await tenorline(["push", early, "--curve", "demo"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("simulated"),
    });
    expect(await demo.stop("SIGINT")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/SIMULATED[\s\S]*tenorline run FILE/),
    });
    await succeed(["run", early, "--once"], { cwd });
    expect((await json(["status"], { cwd })).curves).toMatchObject([{ curve: "default", simulated: false }]);
  });
});

describe.skipIf(!hasServers())("on Kafka and Redis", () => {
  test("a service outlasts Redis going away while it waits for Kafka", async () => {
    const redisUrl = new URL(process.env.TEST_REDIS!);
    const [kafka, redis] = await Promise.all([proxyTo(process.env.TEST_KAFKA!.split(",")[0]), proxyTo(redisUrl.host)]);
    redisUrl.host = redis.address;
    kafka.shut();
    const { child, output, stop } = start([
      "service",
      "filter",
      ...distributed(deployment(kafka.address, redisUrl.href)),
    ]);
    const logs = (text: string) =>
      until(text, () => {
        expect(child.exitCode, output.stderr).toBeNull();
        return output.stderr.includes(text);
      });
    await until("its first read", () => /exists/i.test(redis.answered()));
    await logs("Waiting for Kafka");
    redis.shut();
    kafka.open();
    await logs("Waiting for the store");
    redis.open();
    await logs("Started");
    expect(await stop()).toMatchObject({ status: 0 });
  });

  test("each service in a process of its own gives the same results, and a wiped Redis comes back from the topics", async () => {
    const servers = deployment();
    const where = distributed(servers);
    const port = await freePort();
    const names = ["filter", "estimator", "hedger", "alerter"];
    const services = names.map((name) =>
      start(["service", name, ...where, ...(name === "filter" ? ["--port", `${port}`] : [])]),
    );
    await succeed(["push", early, ...where]);
    await until("the pipeline", async () => {
      const { curves, lag } = await json(["status", ...where]);
      return curves[0]?.settled && curves[0].days === 200 && Object.values(lag).every((count) => count === 0);
    });
    const answers = await Promise.all(
      ["healthz", "readyz", "metrics"].map((path) => fetch(`http://127.0.0.1:${port}/${path}`)),
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(await answers[2].text()).toMatch(
      /tenorline_steps_total\{model="kf-ns"\} 200[\s\S]*tenorline_consumer_lag\{service="filter"\} 0[\s\S]*curve_age_seconds\{curve="default"/,
    );

    const redis = new Redis(servers.redis.url);
    await redis.del(await redis.keys(`${servers.redis.prefix}*`));
    redis.disconnect();
    const lost = { status: 2, stderr: expect.stringContaining("restore --from-topics") };
    expect(await tenorline(["push", late, ...where])).toMatchObject(lost);
    await Promise.all(services.map((service) => service.stop()));
    await succeed(["restore", "--from-topics", ...where]);
    await succeed(["run", late, "--once", ...where]);
    expect(await exported(where)).toEqual(expected);
    expect(
      (await json(["export", "states", "--revisions", ...where])).filter(({ revision }: any) => revision > 1),
    ).toEqual([]);
  });

  test("a backup moves a deployment to Kafka and back", async () => {
    const first = embedded();
    const second = distributed();
    const third = embedded();
    const archive = join(scratch(), "backup.gz");
    await succeed(["run", early, "--once", ...first]);
    await succeed(["backup", archive, ...first]);
    await succeed(["restore", archive, ...second]);
    await succeed(["run", late, "--once", ...second]);
    await succeed(["backup", archive, ...second]);
    expect(await tenorline(["restore", archive, ...first])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("not empty"),
    });
    expect(
      await tenorline(["restore", file("cut.gz", readFileSync(archive).subarray(0, 5000)), ...third]),
    ).toMatchObject({ status: 2, stderr: expect.stringContaining("not a whole backup") });
    await succeed(["restore", archive, ...third]);
    expect(await exported(third)).toEqual(expected);
  });

  test("another producer's compressed batches are read, or stop the service by the codec's name", async () => {
    const servers = deployment();
    const { brokers, prefix } = servers.kafka;
    const kafka = new kafkajs.Kafka({ brokers, logLevel: 0 });
    // Snappy's format allows a block of literals only.
    const literal = (bytes: Buffer) =>
      Buffer.concat([
        Buffer.of(
          128 | (bytes.length & 127),
          bytes.length >> 7,
          61 << 2,
          (bytes.length - 1) & 255,
          (bytes.length - 1) >> 8,
        ),
        bytes,
      ]);
    kafkajs.CompressionCodecs[kafkajs.CompressionTypes.Snappy] = () => ({
      compress: async ({ buffer }: any) => literal(buffer),
      decompress: null,
    });
    const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
    const admin = kafka.admin();
    const send = (t: number, compression: number) =>
      producer.send({
        topic: `${prefix}curves`,
        compression,
        messages: [
          { key: "default", value: JSON.stringify({ format: 1, type: "quotes", curve: "default", ...MARKET[t] }) },
        ],
      });
    const where = distributed(servers);
    await succeed(["status", ...where]);
    await Promise.all([producer.connect(), admin.connect()]);
    await send(0, kafkajs.CompressionTypes.GZIP);
    await send(1, kafkajs.CompressionTypes.Snappy);
    const filter = start(["service", "filter", ...where]);
    await until("both days", async () => (await json(["status", ...where])).curves[0]?.days === 2);

    await admin.alterConfigs({
      validateOnly: false,
      resources: [
        {
          type: kafkajs.ConfigResourceTypes.TOPIC,
          name: `${prefix}curves`,
          configEntries: [{ name: "compression.type", value: "producer" }],
        },
      ],
    });
    await until(
      "the filter to stop",
      async () => (await send(2, kafkajs.CompressionTypes.Snappy)) && filter.child.exitCode !== null,
    );
    expect(await filter.exited).toMatchObject({ status: 1, stderr: expect.stringContaining("compressed with snappy") });
    await Promise.all([producer.disconnect(), admin.disconnect()]);
  });
});

test.skipIf(!available(canRunLocally(), LOCAL_ADVICE))(
  "Kafka with TLS and SASL, and Redis with TLS and an ACL",
  async () => {
    const folder = scratch();
    const [key, cert, both] = ["key.pem", "cert.pem", "both.pem"].map((name) => join(folder, name));
    const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"];
    execFileSync(
      "openssl",
      ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, "-days", "2", ...subject],
      { stdio: "ignore" },
    );
    writeFileSync(both, readFileSync(key, "utf8") + readFileSync(cert, "utf8"));
    const login =
      'listener.name.client.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_curves="kafka-secret";';
    const [kafka] = await kafkaServers(1, {
      protocol: "SASL_SSL",
      settings: ["sasl.enabled.mechanisms=PLAIN", "ssl.keystore.type=PEM", `ssl.keystore.location=${both}`, login],
    });
    const users = [
      "--user",
      "default",
      "off",
      "--user",
      "curves",
      "on",
      ">redis-secret",
      "~tenorline:*",
      "+@all",
      "-@dangerous",
      "+info",
    ];
    const redis = await redisServer((port) => [
      "--port",
      "0",
      "--tls-port",
      `${port}`,
      "--tls-cert-file",
      cert,
      "--tls-key-file",
      key,
      "--tls-auth-clients",
      "no",
      ...users,
    ]);
    await Promise.all([kafka.start(), redis.start()]);

    const secured = (kafkaPassword: string, redisPassword: string) =>
      distributed({
        kafka: {
          brokers: [`127.0.0.1:${kafka.port}`],
          partitions: 1,
          tls: { ca: cert },
          sasl: { mechanism: "plain", username: "curves", password: kafkaPassword },
        },
        redis: { url: `rediss://curves:${redisPassword}@127.0.0.1:${redis.port}`, tls: { ca: cert } },
      });
    const where = secured("kafka-secret", "redis-secret");
    await until("the broker", async () => (await tenorline(["status", ...where])).status === 0);
    await succeed(["run", whole, "--once", ...where]);
    expect(await json(["export", "states", ...where])).toEqual(expected.states);
    for (const wrong of [secured("bad-secret", "redis-secret"), secured("kafka-secret", "bad-secret")]) {
      const { status, stderr } = await tenorline(["status", ...wrong]);
      expect(status).toBe(2);
      expect(stderr.includes("Check the credentials")).toBe(true);
      expect(stderr.includes("-secret")).toBe(false);
    }
  },
);

test.skipIf(!available(canRunLocally(), LOCAL_ADVICE))(
  "commands wait for a broker that has only just started",
  async () => {
    const [kafka] = await kafkaServers(1, { settings: ["offsets.topic.num.partitions=50"] });
    const where = distributed(deployment(`127.0.0.1:${(await kafka.start()).port}`));
    const pushes = await Promise.all(
      ["a", "b", "c"].map((curve) => tenorline(["push", early, "--curve", curve, ...where])),
    );
    expect(pushes.map(({ status, stderr }) => status && stderr)).toEqual([0, 0, 0]);
    await kafka.kill();
  },
);
