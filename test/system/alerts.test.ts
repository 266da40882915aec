import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { replayAlerts } from "../../shared/alerts/replay.ts";
import { DEFAULT_REFIT } from "../../shared/rates/estimation/settings.ts";
import { file, json, scratch, start, succeed, tenorline, until } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";
import { serve } from "../support/http.ts";
import { openPipeline } from "../support/pipeline.ts";

const QUICK = { models: ["two-step"], refit: { every: "year" } };
const MARKET = quotes(200, 3);
const jumped = (from: number) =>
  MARKET.map((day, t) => (t < from ? day : { ...day, rates: day.rates.map((rate) => rate + 0.5) }));
const shocks = (alerts: any[], date: string) => alerts.filter((alert) => alert.rule === "shock" && alert.date === date);

test("the service raises what the command lists, and history notifies nobody", async () => {
  const receiver = await serve((_, response) => response.end());
  const pipeline = await openPipeline({ defaults: QUICK, sinks: [{ type: "webhook", url: receiver.url }] });
  const market = quotes(900, 7);
  await pipeline.load(market);
  const listed = replayAlerts(market, { curve: "c", guards: true, settings: {}, models: [], refit: DEFAULT_REFIT });
  const names = (alerts: any[]) => alerts.map(({ id, message }) => id + message).sort();
  expect(names(await pipeline.list("alerts"))).toEqual(names(listed));
  expect(new Set(listed.map(({ rule }) => rule))).toEqual(new Set(["shock", "volatility", "bad-quote"]));
  expect(receiver.requests).toEqual([]);
  await pipeline.close();
});

test("an alert is acknowledged, resolved by a correction, and silenced", async () => {
  const receiver = await serve((_, response) => response.end());
  const pipeline = await openPipeline({
    defaults: { ...QUICK, alerts: { volatility: { enabled: false } } },
    sinks: [{ type: "webhook", url: receiver.url }],
  });
  await pipeline.load(MARKET.slice(0, 150));
  await pipeline.load([jumped(150)[150]]);
  const [{ id, message }] = shocks(await pipeline.list("alerts"), MARKET[150].date);
  expect(message).toMatch(
    /^Curve c, 2012-\d\d-\d\d: .*10Y \+\d\d.* bp .*mostly level \(rates rose\).* times what was expected/,
  );
  await pipeline.act({ type: "acknowledge", alert: id, by: "the desk" });
  expect(shocks(await pipeline.list("alerts"), MARKET[150].date)).toMatchObject([{ status: "acknowledged" }]);
  await pipeline.load([MARKET[150]]);
  await pipeline.act({ type: "silence", until: "2999-01-01T00:00:00Z" });
  await pipeline.load([jumped(151)[151]]);
  expect(shocks(await pipeline.list("alerts"), MARKET[151].date)).toMatchObject([
    { status: "open", unsent: "silenced" },
  ]);
  expect(receiver.requests.map(({ body }) => JSON.parse(body))).toMatchObject([
    { id, status: "open" },
    { id, status: "resolved", resolved: { corrected: true } },
  ]);
  await pipeline.close();
});

test("a late feed is one alert, which the missing day resolves", async () => {
  const settings = { curves: [{ id: "c", ...QUICK, alerts: { "stale-feed": { calendar: "us" } } }] };
  const pipeline = await openPipeline(settings);
  await pipeline.load(MARKET.slice(0, 10));
  const stale = async () => (await pipeline.list("alerts")).filter(({ rule }: any) => rule === "stale-feed");
  for (const _ of [1, 2]) {
    await pipeline.stop("alerter");
    await pipeline.start("alerter");
    await pipeline.settle();
  }
  expect(await stale()).toMatchObject([{ status: "open", date: "2012-01-17", revision: 1 }]);
  await pipeline.load([{ ...MARKET[10], date: new Date().toISOString().slice(0, 10) }]);
  expect(await stale()).toMatchObject([{ status: "resolved" }]);
  await pipeline.close();
});

test("delivery outlasts a receiver that fails and hangs, and a killed alerter; a dead sink delays no other", async () => {
  let mood = "failing";
  const flaky = await serve(
    (_, response) => mood !== "hanging" && response.writeHead(mood === "failing" ? 500 : 200).end(),
  );
  const dead = await serve(() => {});
  const others = await serve((_, response) => response.end());
  const sinks = [
    { type: "webhook", name: "dead", url: `${dead.url}/secret-path`, timeoutSeconds: 200 },
    { type: "webhook", url: flaky.url, secret: "$" + "{HOOK_SECRET}", timeoutSeconds: 2 },
    { type: "slack", url: `${others.url}/slack` },
    { type: "alertmanager", url: others.url },
  ].map((sink) => ({ ...sink, rules: ["shock"] }));
  const curve = "<!channel> & [x](y)";
  const where = ["--data-dir", scratch(), "--config", file("config.json", { defaults: QUICK, sinks })];
  const env = { env: { HOOK_SECRET: "secret-key" } };
  await succeed(["run", file("history.csv", csvOf(MARKET.slice(0, 150))), "--curve", curve, "--once", ...where], env);
  const filter = start(["service", "filter", ...where], env);
  const first = start(["service", "alerter", ...where], env);
  await succeed(["push", file("day.csv", csvOf([jumped(150)[150]])), "--curve", curve, ...where], env);

  await until("a failed attempt and the other sinks", () => flaky.requests.length > 0 && others.requests.length === 2);
  mood = "hanging";
  const tried = flaky.requests.length;
  await until("a hanging attempt", () => flaky.requests.length > tried);
  const { stderr } = await first.stop("SIGKILL");
  mood = "well";
  const hung = flaky.requests.length;
  const second = start(["service", "alerter", ...where], env);
  await until("the delivery", () => flaky.requests.length > hung);

  expect(new Set(flaky.requests.map(({ headers }) => headers["webhook-id"])).size).toBe(1);
  const { headers, body } = flaky.requests.at(-1)!;
  expect(headers["webhook-signature"]).toBe(
    `v1,${createHmac("sha256", "secret-key").update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`).digest("base64")}`,
  );
  const sentTo = (url: string) => JSON.parse(others.requests.find((request) => request.url === url)!.body);
  expect(sentTo("/slack").text).toContain("&lt;!channel&gt; &amp; [x]\u200B(y)");
  expect(sentTo("/api/v2/alerts")).toMatchObject([{ labels: { curve, rule: "shock" } }]);
  const ends = await Promise.all([second.stop(), filter.stop()]);
  expect(ends.map(({ status }) => status)).toEqual([0, 0]);
  expect(stderr).toContain("the sink answered 500");
  expect(stderr + ends[0].stderr).not.toContain("secret-");
  for (const server of [flaky, dead, others]) server.close();
});

test("test-alert says which sinks took it", async () => {
  const receiver = await serve(({ url }, response) => response.writeHead(url === "/good" ? 200 : 404).end());
  const config = (path: string) => file("config.json", { sinks: [{ type: "webhook", url: receiver.url + path }] });
  expect(await json(["test-alert", "--config", config("/good")])).toEqual([
    { sink: "log", error: null },
    { sink: "webhook", error: null },
  ]);
  expect(await tenorline(["test-alert", "--config", config("/bad")])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("answered 404"),
  });
});
