import { expect, test } from "vitest";
import { replayAlerts } from "../../../shared/alerts/replay.ts";
import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { DEFAULT_REFIT } from "../../../shared/rates/estimation/settings.ts";
import { movedBy, SMALL_LONG_END_FALL } from "../../support/alerts.ts";
import { quotes } from "../../support/curves.ts";
import { shocked } from "../../support/days.ts";
import { serve } from "../../support/http.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(200, 3);

test("the service raises what the command lists, and history notifies nobody", async () => {
  const receiver = await serve((_, response) => response.end());
  const pipeline = await testPipeline({ defaults: QUICK, sinks: [{ type: "webhook", url: receiver.url }] });
  const market = quotes(900, 7);
  await pipeline.load(market);

  const listed = replayAlerts(market, { curve: "c", guards: true, settings: {}, models: [], refit: DEFAULT_REFIT });
  const idsAndMessages = (alerts: any[]) => alerts.map(({ id, message }) => id + message).sort();
  expect(idsAndMessages(await pipeline.list("alerts"))).toEqual(idsAndMessages(listed));
  expect(new Set(listed.map(({ rule }) => rule))).toEqual(new Set(["shock", "long-end", "volatility", "bad-quote"]));
  expect(receiver.requests).toEqual([]);
});

test("an alert is acknowledged, resolved by a correction, and silenced", async () => {
  const receiver = await serve((_, response) => response.end());
  const pipeline = await testPipeline({
    defaults: { ...QUICK, alerts: { volatility: { enabled: false } } },
    sinks: [{ type: "webhook", url: receiver.url }],
  });
  async function shocksOn(day: { date: string }) {
    const alerts = await pipeline.list("alerts");
    return alerts.filter(({ rule, date }) => rule === "shock" && date === day.date);
  }

  await pipeline.load(MARKET.slice(0, 150));
  await pipeline.load([shocked(MARKET[150])]);
  const [{ id, message }] = await shocksOn(MARKET[150]);
  expect(message).toMatch(
    /^Curve c, 2012-\d\d-\d\d: .*10Y \+\d\d.* bp .*mostly level \(rates rose\).* times the usual size by recent and long-run volatility/,
  );

  await pipeline.act({ type: "acknowledge", alert: id, by: "the desk" });
  expect(await shocksOn(MARKET[150])).toMatchObject([{ status: "acknowledged" }]);

  await pipeline.load([MARKET[150]]);
  await pipeline.act({ type: "silence", until: "2999-01-01T00:00:00Z" });
  await pipeline.load([shocked(MARKET[151])]);
  expect(await shocksOn(MARKET[151])).toMatchObject([{ status: "open", unsent: "silenced" }]);

  const delivered = receiver.requests.map(({ body }) => JSON.parse(body));
  expect(delivered).toMatchObject([
    { id, status: "open" },
    { id, status: "resolved", resolved: { corrected: true } },
  ]);
});

test("a late feed is one alert, which the missing day resolves", async () => {
  const pipeline = await testPipeline({
    curves: [{ id: "c", ...QUICK, alerts: { "stale-feed": { calendar: "us" } } }],
  });
  async function staleFeedAlerts() {
    const alerts = await pipeline.list("alerts");
    return alerts.filter(({ rule }) => rule === "stale-feed");
  }
  await pipeline.load(MARKET.slice(0, 10));

  // The alerter looks at the clock when it starts.
  for (let restarts = 0; restarts < 2; restarts++) {
    await pipeline.stop("alerter");
    await pipeline.start("alerter");
    await pipeline.settle();
  }
  expect(await staleFeedAlerts()).toMatchObject([{ status: "open", date: "2012-01-17", revision: 1 }]);

  await pipeline.load([{ ...MARKET[10], date: dateOf(new Date()), allowGap: true }]);
  expect(await staleFeedAlerts()).toMatchObject([{ status: "resolved" }]);
});

test("a correction of the day before changes what an alert says, and notifies nobody again", async () => {
  const receiver = await serve((_, response) => response.end());
  const pipeline = await testPipeline({ defaults: QUICK, sinks: [{ type: "webhook", url: receiver.url }] });
  const history = MARKET.slice(0, 149);
  const dayBefore = MARKET[149];
  const shock = shocked(MARKET[150]);
  await pipeline.load([...history, dayBefore]);
  await pipeline.load([shock]);
  const notified = receiver.requests.length;

  const corrected = { ...dayBefore, rates: dayBefore.rates.map((rate) => rate + 0.03) };
  await pipeline.load([corrected]);

  const replay = { curve: "c", guards: true, settings: {}, models: [], refit: DEFAULT_REFIT };
  const isTheShock = ({ rule, date }: any) => rule === "shock" && date === shock.date;
  const { message, details } = replayAlerts([...history, corrected, shock], replay).find(isTheShock);
  const alerts = await pipeline.list("alerts");
  expect(alerts.find(isTheShock)).toMatchObject({ message, details, status: "open", revision: 2 });
  expect(receiver.requests).toHaveLength(notified);
});

test("a long-end alert notifies, and a correction withdraws it", async () => {
  const receiver = await serve((_, response) => response.end());
  const sinks = [{ type: "webhook", url: receiver.url, rules: ["shock", "long-end"] }];
  const pipeline = await testPipeline({ defaults: QUICK, sinks });
  await pipeline.load(MARKET.slice(0, 150));
  await pipeline.load([movedBy(MARKET[149], MARKET[150].date, SMALL_LONG_END_FALL)]);
  await pipeline.load([MARKET[150]]);

  expect(receiver.requests.map(({ body }) => JSON.parse(body))).toMatchObject([
    { rule: "long-end", status: "open" },
    { rule: "long-end", status: "resolved", resolved: { corrected: true } },
  ]);
});
