// Whatever keeps an accepted day from being processed shows in /readyz, `status`, the metrics and an alert.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { alertSchema } from "../../shared/alerts/messages.ts";
import { file, json, ROOT, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { serve } from "../support/http.ts";
import { recordingLog } from "../support/log.ts";
import { QUICK } from "../support/pipeline.ts";
import { available, debianProgram } from "../support/servers/binaries.ts";
import { freePort, redisServer } from "../support/servers/local.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const MARKET = quotes(12);
const RULES = join(ROOT, "infra/prometheus/alerts.yml");
const PROMTOOL = debianProgram("promtool", ["prometheus"]);
/** An earlier release would refuse the section, and must fail these tests for its faults. */
const FAST = process.env.TEST_PROGRAM ? {} : { health: { heartbeatSeconds: 0.2, alertSeconds: 0.1 } };
const PATIENCE_SECONDS = 60;

const daysFile = (from: number, to: number) => file("days.csv", csvOf(MARKET.slice(from, to)));
const configFlags = (settings: object) => ["--config", file("config.json", { defaults: QUICK, ...FAST, ...settings })];
const kindsOf = ({ problems }: any): string[] => problems.map(({ kind }: any) => kind);

/** A process that serves on a port, until the test ends. */
async function serving(args: string[]) {
  const port = await freePort();
  const running = start([...args, "--port", `${port}`]);
  onTestFinished(async () => void (await running.stop("SIGKILL")));
  const call = (path: string, request?: RequestInit) => fetch(`http://127.0.0.1:${port}/${path}`, request);
  const untilReadyz = (status: number) =>
    until(
      `/readyz to give ${status}`,
      async () => {
        const reply = await call("readyz").catch(() => undefined);
        return reply?.status === status && (await reply.text());
      },
      PATIENCE_SECONDS,
    );
  await untilReadyz(200);
  return {
    ...running,
    call,
    untilReadyz,
    read: async (path: string): Promise<any> => (await call(path)).json(),
    metrics: async () => (await call("metrics")).text(),
    upload: (from: number, to: number) =>
      call("v1/curves/default/files", { method: "POST", body: csvOf(MARKET.slice(from, to)) }),
  };
}

async function webhook() {
  const server = await serve((_, response) => response.end());
  onTestFinished(server.close);
  const healthAlerts = () =>
    server.requests.map(({ body }) => alertSchema.parse(JSON.parse(body))).filter(({ rule }) => rule === "health");
  return { sink: { type: "webhook", url: server.url, curves: ["default"] }, healthAlerts };
}

describe.runIf(hasServers())("on Kafka and Redis", () => {
  test("a full Redis shows everywhere, and is announced once, with its end", async () => {
    const server = await (await redisServer()).start();
    const redis = new Redis(server.port, "127.0.0.1");
    onTestFinished(async () => {
      redis.disconnect();
      await server.kill();
    });
    const { sink, healthAlerts } = await webhook();
    const where = configFlags({ ...deployment(undefined, `redis://${server.address}`), sinks: [sink] });
    const [all, secondApi] = await Promise.all([serving(["run", ...where]), serving(["service", "api", ...where])]);

    await redis.config("SET", "maxmemory", "1");
    expect(await all.untilReadyz(503)).toContain("maxmemory");
    expect(await secondApi.untilReadyz(503)).toContain("maxmemory");
    const refusal = await all.upload(0, 10);
    expect([refusal.status, refusal.headers.get("retry-after")]).toEqual([503, "5"]);
    expect(await all.metrics()).toMatch(/^tenorline_problems\{kind="store-unavailable",severity="critical"\} 1$/m);
    const checked = await tenorline(["status", "--check", ...where]);
    expect(checked).toMatchObject({ status: 1, stdout: expect.stringMatching(/Problems: 1\..*maxmemory/s) });
    await until("the alert", () => healthAlerts().length > 0);

    await redis.config("SET", "maxmemory", "0");
    await all.untilReadyz(200);
    await until("its end", () => healthAlerts().length > 1);
    const [raised] = healthAlerts();
    expect(healthAlerts()).toMatchObject([
      { status: "open", severity: "critical", curve: "*", message: expect.stringContaining("maxmemory") },
      { status: "resolved", id: raised.id },
    ]);

    await redis.config("SET", "maxmemory", "1gb", "maxmemory-policy", "allkeys-lru");
    expect(kindsOf(await all.read("v1/status"))).toEqual(["store-warning"]);
  });

  test("`status` prints what the store holds while the broker is down", async () => {
    const servers = deployment();
    const kafka = { ...servers.kafka, brokers: [`127.0.0.1:${await freePort()}`] };
    await succeed(["status", ...configFlags(servers)]);
    const report = await json(["status", ...configFlags({ ...servers, kafka })]);
    expect(report).toMatchObject({ curves: [], lag: { filter: null }, problems: [{ kind: "bus-unavailable" }] });
  });
});

test("of two hedgers with different books, the earlier keeps the book until it is gone", async () => {
  const dataDir = scratch();
  const withAmount = (amount: number) => {
    const books = [{ id: "b", liability: 30, instruments: [5, 10], amount }];
    return ["--data-dir", dataDir, ...configFlags({ books })];
  };
  const earlier = await serving(["run", daysFile(0, 8), ...withAmount(1e7)]);
  const hedges = async () => (await earlier.read("v1/curves/default/hedges?book=b")).items ?? [];
  await until("the first hedge", async () => (await hedges()).length === 8);
  const later = await serving(["service", "hedger", ...withAmount(1e6)]);

  for (const day of [8, 9, 10]) {
    await earlier.upload(day, day + 1);
    await until("the hedge", async () => (await hedges()).length === day + 1);
  }
  const sizes = (await hedges()).map(({ size }: any) => size);
  expect(Math.min(...sizes)).toBeGreaterThan(0.5 * sizes[0]);
  const { problems } = await earlier.read("v1/status");
  expect(problems).toMatchObject([{ kind: "configurations-differ", subject: "books" }]);
  expect(problems[0].message).toMatch(new RegExp(`run on .*${earlier.child.pid}.*against hedger .*${later.child.pid}`));
  expect(later.output.stderr).toContain("keeps it");

  await earlier.stop("SIGKILL");
  const filter = await serving(["service", "filter", ...withAmount(1e6)]);
  await succeed(["push", daysFile(11, 12), ...withAmount(1e6)]);
  await until("the takeover", async () => /consumer_lag\{service="hedger"\} 0/.test(await later.metrics()));
  await until("the problem's end", async () => /configurations-differ.*\} 0/.test(await filter.metrics()));
  const last = await until("the hedge", async () => (await json(["export", "hedges", ...withAmount(1e6)]))[11]);
  expect(last.size).toBeLessThan(0.2 * sizes[0]);
});

test("messages that keep failing end `run --once` with an error, and lose nothing", async () => {
  const dataDir = scratch();
  const { sink, healthAlerts } = await webhook();
  const where = ["--data-dir", dataDir, ...configFlags({ sinks: [sink] })];
  await succeed(["run", daysFile(0, 10), "--once", ...where]);

  /** Resolves with the head that was there. A head without settings makes the filter throw a TypeError. */
  async function replaceHead(change: (head: object) => object) {
    const { bus, store } = await openEmbedded(dataDir, { log: recordingLog(), create: false });
    const { token, value } = await store.head("default", "filter");
    const head = JSON.parse(value!);
    const changed = JSON.stringify(change(head));
    await store.commit({ scope: "default", writer: "filter", token, value: changed, writes: [], outbox: [] });
    await Promise.all([bus.close(), store.close()]);
    return head;
  }
  await succeed(["push", daysFile(10, 12), ...where]);
  const sound = await replaceHead((head) => ({ ...head, offsets: null }));
  const failed = await tenorline(["run", "--once", ...where]);
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringMatching(/"stack":"TypeError.*keeps 2 messages/s) });
  const report = await json(["status", ...where]);
  expect(report).toMatchObject({ deadLetters: 0, lag: { filter: 2 }, problems: [{ kind: "messages-failing" }] });

  await replaceHead(() => sound);
  await succeed(["run", "--once", ...where]);
  expect(await json(["status", "--check", ...where])).toMatchObject({ curves: [{ days: 12 }], problems: [] });
  expect(healthAlerts().map(({ subject, status }) => [subject.split("/")[0], status])).toEqual([
    ["messages-failing", "open"],
    ["messages-failing", "resolved"],
  ]);
});

test("the metrics hold all that the Prometheus rules name, and the CPU time as a counter", async () => {
  const dataDir = scratch();
  const api = await serving(["run", daysFile(0, 2), "--data-dir", dataDir, ...configFlags({})]);
  const { bus, store } = await openEmbedded(dataDir, { log: recordingLog(), create: false });
  await bus.publish([{ topic: "curves", key: "default", value: "{" }]);
  await Promise.all([bus.close(), store.close()]);
  const metrics = await until("the dead letter", async () => {
    const text = await api.metrics();
    return text.includes("dead_letters_total{") && text;
  });

  expect(metrics).toContain("# TYPE tenorline_cpu_seconds_total counter");
  const [gauge, counter] = Array.from(metrics.matchAll(/^tenorline_cpu_seconds\w* (.*)$/gm), ([, value]) => value);
  expect(Number(counter)).toBeGreaterThan(0);
  expect(gauge).toBe(counter);

  const expressions = parse(readFileSync(RULES, "utf8")).groups[0].rules.map(({ expr }: any) => expr);
  const named = new Set<string>(expressions.join(" ").match(/tenorline_\w+/g));
  expect(named.size).toBe(5);
  for (const name of named) expect(metrics).toMatch(new RegExp(`^${name}[{ ]`, "m"));
});

test.runIf(available(PROMTOOL, "install Prometheus's promtool."))("promtool passes the rules and their cases", () => {
  const promtool = (...args: string[]) =>
    execFileSync(PROMTOOL!.command, args, { env: PROMTOOL!.env, encoding: "utf8" });
  expect(promtool("check", "rules", RULES)).toContain("SUCCESS: 7 rules");
  expect(promtool("test", "rules", join(ROOT, "test/fixtures/prometheus-rule-cases.yml"))).toContain("SUCCESS");
});
