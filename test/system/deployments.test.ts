// The built command, embedded and on Kafka with Redis. Each deployment must give the results of one plain run.

import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { beforeAll, describe, expect, test } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { file, hasNoLag, json, MAIN, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { recordingLog } from "../support/log.ts";
import { SMALL } from "../support/pipeline.ts";
import { HOLDINGS, PENSION } from "../support/portfolios.ts";
import { TcpProxy } from "../support/proxy.ts";
import { freePort } from "../support/servers/local.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const MARKET = quotes(330);
const FUND = { id: "fund", holdings: HOLDINGS, liability: PENSION, goLive: MARKET[100].date };
/** It holds ageing swaps and rolls a future. */
const TRADED = {
  ...FUND,
  id: "traded",
  instruments: ["swap:12Y", "future:UB"],
  mandate: { positions: { "future:UB": { min: 2e5 } } },
};
const BOOKS = [{ id: "b", liability: "30Y", instruments: ["5Y", "10Y"] }, FUND, TRADED];
const SETTINGS = { defaults: SMALL, books: BOOKS };

/** Files of all the days, of the first 200, and of the rest. */
let whole: string;
let early: string;
let late: string;
let expected: Awaited<ReturnType<typeof resultsIn>>;

/** The flags of a new deployment. */
const embedded = (dataDir = scratch()) => ["--data-dir", dataDir, "--config", file("config.json", SETTINGS)];
const distributed = (servers: object = deployment()) => ["--config", file("config.json", { ...SETTINGS, ...servers })];

async function resultsIn(where: string[]) {
  const [states, parameters, hedges, alerts] = await Promise.all(
    ["states", "parameters", "hedges", "alerts"].map((kind) => json(["export", kind, ...where])),
  );
  return {
    states,
    parameters,
    positions: hedges.map(({ positions }: any) => positions),
    risk: hedges.map(({ report }: any) => [report.valueAtRisk, report.dv01, report.record]),
    alerts: alerts.map(({ id }: any) => id),
  };
}

async function expectRefusal(args: string[], reason: string, options?: { cwd: string }) {
  const { status, stderr } = await tenorline(args, options);
  expect(status, stderr).toBe(2);
  expect(stderr).toContain(reason);
}

beforeAll(async () => {
  whole = file("curve.csv", csvOf(MARKET));
  early = file("curve.csv", csvOf(MARKET.slice(0, 200)));
  late = file("curve.csv", csvOf(MARKET.slice(200)));

  const where = embedded();
  await succeed(["run", whole, "--once", ...where]);
  expected = await resultsIn(where);
  expect(expected.states).toHaveLength(660);
  expect(expected.positions).toHaveLength(3 * 330);
  expect(expected.positions.flat().map(({ instrument }: any) => instrument)).toContain("UBH13");
  expect(expected.alerts.length).toBeGreaterThan(0);
});

describe("embedded", () => {
  test("a run that is killed and started again gives the same results, and owns its folder meanwhile", async () => {
    const where = embedded();
    await succeed(["run", early, "--once", ...where]);
    const running = start(["run", "--port", "0", ...where]);
    await until("the dashboard", () => running.output.stdout.includes("Dashboard: http://127.0.0.1:"));
    await expectRefusal(["run", ...where], "in use by another");

    await succeed(["push", late, ...where]);
    await running.stop("SIGKILL");
    await succeed(["run", "--once", ...where]);
    expect(await resultsIn(where)).toEqual(expected);

    await succeed(["rebuild", ...where]);
    expect(await resultsIn(where)).toEqual(expected);

    await succeed(["delete", "--curve", "default", ...where]);
    const { curves } = await json(["status", ...where]);
    expect(curves).toEqual([]);
  });

  test.skipIf(process.platform === "win32")("a full disk is reported and loses nothing", async () => {
    const dataDir = scratch();
    const where = embedded(dataDir);
    await succeed(["run", early, "--once", ...where]);

    // A limit on the size of files makes writes fail as a full disk does.
    const kilobytes = Math.ceil(statSync(join(dataDir, "tenorline.mdb")).size / 1024) + 200;
    const withLimit = ["-c", `trap '' XFSZ; ulimit -f ${kilobytes}; exec "$@"`, "bash"];
    const command = [process.execPath, MAIN, "run", late, "--once", ...where];
    const { stderr, status } = spawnSync("bash", [...withLimit, ...command], { encoding: "utf8", timeout: 120_000 });
    expect(status).toBe(1);
    expect(stderr).toContain("If the disk is full");

    await succeed(["run", late, "--once", ...where]);
    expect(await resultsIn(where)).toEqual(expected);
  });

  test("a store of a newer format is refused", async () => {
    const dataDir = scratch();
    const ports = await openEmbedded(dataDir, { log: recordingLog(), create: true });
    await new OutboxWriter(ports, "mark").update(SYSTEM, () => ({ state: { format: 2 } }));

    await expectRefusal(["run", whole, "--once", ...embedded(dataDir)], "format 2");
    expect(await ports.store.scopes()).toEqual([]);
  });

  test("the demo is labelled, goes on ticking, stops cleanly, and makes way for real data", async () => {
    const cwd = scratch();
    const demo = start(["run", "--port", "0"], { cwd });
    await until("a tick", () => /demo \(simulated\) {2}\S+ {2}gas-curve {2}3M/.test(demo.output.stdout));
    await expectRefusal(["push", early, "--curve", "demo"], "simulated", { cwd });

    const { status, stderr } = await demo.stop("SIGINT");
    expect(status).toBe(0);
    expect(stderr).toMatch(/SIMULATED[\s\S]*tenorline run FILE/);

    await succeed(["run", early, "--once"], { cwd });
    const { curves } = await json(["status"], { cwd });
    expect(curves).toMatchObject([{ curve: "default", simulated: false }]);
  });
});

describe.skipIf(!hasServers())("on Kafka and Redis", () => {
  test("a service outlasts Redis going away while it waits for Kafka", async () => {
    const [broker] = process.env.TEST_KAFKA!.split(",");
    const redisUrl = new URL(process.env.TEST_REDIS!);
    const kafka = await TcpProxy.to(broker);
    const redis = await TcpProxy.to(redisUrl.host);
    redisUrl.host = redis.address;

    kafka.shut();
    const filter = start(["service", "filter", ...distributed(deployment(kafka.address, redisUrl.href))]);
    const untilLogged = (text: string) =>
      until(text, () => {
        expect(filter.child.exitCode, filter.output.stderr).toBeNull();
        return filter.output.stderr.includes(text);
      });
    await until("its first read", () => /exists/i.test(redis.lastAnswered));
    await untilLogged("Waiting for Kafka");

    redis.shut();
    kafka.open();
    await untilLogged("Waiting for the store");

    redis.open();
    await untilLogged("Started");
    expect(await filter.stop()).toMatchObject({ status: 0 });
  });

  test("each service in a process of its own gives the same results, and a wiped Redis comes back from the topics", async () => {
    const servers = deployment();
    const where = distributed(servers);
    const port = await freePort();
    const services = [
      start(["service", "filter", ...where, "--port", `${port}`]),
      start(["service", "estimator", ...where]),
      start(["service", "hedger", ...where]),
      start(["service", "alerter", ...where]),
    ];
    await succeed(["push", early, ...where]);
    await until("the pipeline", async () => {
      const status = await json(["status", ...where]);
      const [curve] = status.curves;
      return curve?.settled && curve.days === 200 && hasNoLag(status);
    });

    const askFilter = (path: string) => fetch(`http://127.0.0.1:${port}/${path}`);
    expect((await askFilter("healthz")).status).toBe(200);
    expect((await askFilter("readyz")).status).toBe(200);
    const metrics = await askFilter("metrics");
    expect(metrics.status).toBe(200);
    expect(await metrics.text()).toMatch(
      /tenorline_steps_total\{model="kf-ns"\} 200[\s\S]*tenorline_consumer_lag\{service="filter"\} 0[\s\S]*curve_age_seconds\{curve="default"/,
    );

    const redis = new Redis(servers.redis.url);
    await redis.del(await redis.keys(`${servers.redis.prefix}*`));
    redis.disconnect();
    await expectRefusal(["push", late, ...where], "restore --from-topics");

    await Promise.all(services.map((service) => service.stop()));
    await succeed(["restore", "--from-topics", ...where]);
    await succeed(["run", late, "--once", ...where]);
    expect(await resultsIn(where)).toEqual(expected);
    const states = await json(["export", "states", "--revisions", ...where]);
    expect(states.filter(({ revision }: any) => revision > 1)).toEqual([]);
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

    const truncated = file("cut.gz", readFileSync(archive).subarray(0, 5000));
    await expectRefusal(["restore", archive, ...first], "not empty");
    await expectRefusal(["restore", truncated, ...third], "not a whole backup");

    await succeed(["restore", archive, ...third]);
    expect(await resultsIn(third)).toEqual(expected);
  });
});
