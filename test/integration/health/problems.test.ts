// Each kind of problem shows while it lasts, and work that is merely slow is none.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { startApi } from "../../../services/api/service.ts";
import { HealthMonitor } from "../../../services/cli/runtime/health/monitor.ts";
import { envelope } from "../../../shared/messages/topics.ts";
import { Activity } from "../../../shared/pipeline/consumer/activity.ts";
import { consume, onWakeUp } from "../../../shared/pipeline/consumer/consume.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import { hedgerWriter } from "../../../shared/pipeline/store/hedge-tables.ts";
import { instances } from "../../../shared/pipeline/store/instance-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { serve } from "../../support/http.ts";
import { idlePipeline, startInstance } from "../../support/monitored.ts";
import { inlineFitter } from "../../support/pipeline.ts";

const MARKET = quotes(70);
const BOOK = { id: "b", curve: "c", liability: 30, instruments: [5, 10] };
const ONE_REFIT = { models: ["kf-ns"], refit: { window: 60, minimum: 60, searchEvery: "never" } };
type Pipeline = Awaited<ReturnType<typeof idlePipeline>>;

function untilHedged(pipeline: Pipeline, date: string) {
  const isHedged = async () => (await pipeline.head()) && (await pipeline.list("hedges")).at(-1)?.date === date;
  return until("the hedge", isHedged);
}

/** A promise, and the function that resolves it. */
function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

test("a service that is not running is a problem only while messages wait, and another instance says so", async () => {
  const hook = await serve((_, response) => response.end());
  onTestFinished(hook.close);
  const pipeline = await idlePipeline({ sinks: [{ type: "webhook", url: hook.url }] });
  const others = await startInstance(pipeline, ["filter", "estimator", "hedger"]);
  expect(await others.monitor.problems()).toEqual([]);

  await pipeline.push(MARKET.slice(0, 3));
  expect(await others.untilProblems("service-absent")).toMatchObject([{ service: "alerter", severity: "critical" }]);
  await until("the alert", () => hook.requests.length > 0);
  await until("its record", async () =>
    (await pipeline.store.head(SYSTEM, "health-alerts")).value?.includes('"unsent":[]'),
  );

  // The alerter takes over the open alert.
  const alerter = await startInstance(pipeline, ["alerter"]);
  await until("its end", () => hook.requests.length > 1);
  const [raised, resolved] = hook.requests.map(({ body }) => JSON.parse(body));
  expect(raised.message).toMatch(/^Tenorline, .*No alerter is running/);
  expect(resolved).toMatchObject({ id: raised.id, status: "resolved" });

  await Promise.all([others.stop(), alerter.stop()]);
  expect(await instances.range(pipeline.store, SYSTEM)).toEqual([]);
});

test("a consumer that is stuck is not ready, and one that commits through a long batch is", async () => {
  const pipeline = await idlePipeline();
  const monitor = new HealthMonitor(pipeline, ["estimator"], { once: false, sharedConfig: pipeline.config });
  const activity = new Activity(pipeline.clock);
  const { open, opened } = gate();
  const subscription = await consume(pipeline, "estimator", { refits: onWakeUp(() => opened) }, activity);
  monitor.follow("estimator", { activity, stop: subscription.stop });
  await monitor.start();
  onTestFinished(async () => {
    open();
    await Promise.all([subscription.stop(), monitor.stop()]);
  });

  await pipeline.bus.publish([envelope("refits", { format: 1, curve: "c" })]);
  expect(await until("the stall", () => monitor.whyNotReady())).toContain(
    "estimator makes no progress, with 1 message",
  );
  await until("the problem", async () => (await monitor.problems())[0]?.kind === "service-stalled");

  const committing = setInterval(() => activity.noteCommit("c"), 5);
  await until("readiness", () => monitor.whyNotReady() === undefined, 30).finally(() => clearInterval(committing));
  await until("the stall's return", () => monitor.whyNotReady());
  open();
  await until("readiness", () => monitor.whyNotReady() === undefined);
});

test("a refit that is running is no problem, and one that no estimator will do is", async () => {
  const pipeline = await idlePipeline({ defaults: ONE_REFIT, books: [BOOK] });
  const { open, opened } = gate();
  const slowFitter = {
    ...inlineFitter,
    refit: () => opened.then(() => Promise.reject(new Error("Stopped."))),
    close: async () => open(),
  };
  const rest = await startInstance(pipeline, ["filter", "hedger", "alerter"]);
  const estimator = await startInstance(pipeline, ["estimator"], slowFitter);
  await pipeline.push(MARKET);
  await until("the wait", async () => (await pipeline.head())?.models["kf-ns"]?.waiting);

  // The clock is not put forward, since that would end the heartbeats.
  await sleep(2000 * pipeline.config.health.stallSeconds);
  await rest.untilProblems();

  await estimator.stop();
  expect(await rest.untilProblems("curve-unfiltered")).toMatchObject([{ curve: "c" }]);

  await startInstance(pipeline, ["estimator"]);
  await untilHedged(pipeline, MARKET[69].date);
  await rest.untilProblems();
});

test("a live book whose last hedge lies after its curve's latest day is a problem, with or without a hedger", async () => {
  const pipeline = await idlePipeline({ books: [BOOK] });
  const running = await startInstance(pipeline);
  await pipeline.push(MARKET.slice(0, 10));
  await untilHedged(pipeline, MARKET[9].date);

  const writer = new OutboxWriter<object>(pipeline, hedgerWriter("b"));
  await writer.update("c", (head) => ({ state: { ...head, issued: MARKET[60].date, learnt: MARKET[60].date } }));
  await pipeline.push(MARKET.slice(10, 11));
  const expected = [
    { kind: "book-unhedged", curve: "c", book: "b", message: expect.stringContaining(MARKET[60].date) },
  ];
  expect(await running.untilProblems("book-unhedged")).toMatchObject(expected);
  expect(running.monitor.whyNotReady()).toBeUndefined();

  await running.stop();
  expect(await running.monitor.problems({ curves: ["c"] })).toMatchObject(expected);
});

test("a book with a fault is a problem, and one whose holdings wait for their day is none", async () => {
  const holdings = [{ id: "long", coupon: 1.25, maturity: "2040-05-15", face: 2e6 }];
  const books = [
    { ...BOOK, id: "unquoted", instruments: [5, 45] },
    { id: "waiting", curve: "c", holdings, holdingsDate: MARKET[60].date },
  ];
  const pipeline = await idlePipeline({ books });
  const running = await startInstance(pipeline);
  await pipeline.push(MARKET.slice(0, 10));
  expect(await running.untilProblems("book-fault")).toMatchObject([{ book: "unquoted" }]);
  await until("the hedges", async () => (await pipeline.list("hedges", { book: "waiting" })).length === 10);
  expect(await running.monitor.problems({ curves: ["c"], isAtRest: true })).toMatchObject([{ book: "unquoted" }]);
});

test("with the broker down, the API answers 503 at once, and still gives its status", async () => {
  const pipeline = await idlePipeline({ api: { port: 0 } });
  const { monitor } = await startInstance(pipeline, []);
  const api = await startApi({ ...pipeline, health: monitor, assets: new Map() } as any);
  onTestFinished(() => api.stop());

  const down = () => Promise.reject(new UnavailableError("Kafka is unavailable."));
  Object.assign(pipeline.bus, { publish: down, ends: down });
  const { date, tenors, rates } = MARKET[0];
  const body = JSON.stringify({ date, tenors, rates });
  const headers = { "content-type": "application/json" };
  const refusal = await fetch(`${api.address}v1/curves/c/quotes`, { method: "POST", headers, body });
  expect([refusal.status, refusal.headers.get("retry-after")]).toEqual([503, "5"]);

  // From here on the broker never answers, so a reply that waited for it would never come.
  await until("the probe", () => monitor.whyNotReady());
  const { open, opened } = gate();
  onTestFinished(open);
  Object.assign(pipeline.bus, { ends: () => opened.then(down) });
  const readiness = await fetch(`${api.address}readyz`);
  expect([readiness.status, await readiness.text()]).toEqual([503, expect.stringContaining("Kafka is unavailable")]);
  const status = await (await fetch(`${api.address}v1/status`)).json();
  expect(status).toMatchObject({ lag: { filter: null }, problems: [{ kind: "bus-unavailable" }] });
});

test("a kind of problem can be ignored, and a mistyped kind is refused", async () => {
  const pipeline = await idlePipeline({ health: { ignore: ["service-absent"] } });
  pipeline.store.warnings = async () => ["It keeps nothing on disk."];
  const { monitor } = await startInstance(pipeline, []);
  await pipeline.push(MARKET.slice(0, 1));
  expect(await monitor.problems()).toMatchObject([{ kind: "store-warning", severity: "warning" }]);

  await expect(idlePipeline({ health: { ignore: ["service-absnt"] } })).rejects.toThrow("service-absent");
});
