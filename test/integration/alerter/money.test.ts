import { expect, test } from "vitest";
import { quotes } from "../../support/curves.ts";
import { shocked } from "../../support/days.ts";
import { serve } from "../../support/http.ts";
import { testPipeline, withOneQuoteMoved } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const MARKET = quotes(160, 3);
const BOND = { id: "long", coupon: 3, maturity: "2040-05-15", face: 1e7 };
const FUND = { id: "fund", curve: "c", holdings: [BOND] };
const SCHEME = { id: "scheme", curve: "c", liability: "20Y" };

const withMarks = (amount: number) => Math.round(Math.abs(amount)).toLocaleString("en-US");
const fromCurve = ({ explained: { level, slope, curvature, rest } }: any) => level + slope + curvature + rest;

test("a shock says what it did to each book without waiting for the hedger, and a loss past the value at risk alerts", async () => {
  const receiver = await serve((_, response) => response.end());
  const defaults = { ...QUICK, alerts: { volatility: { enabled: false } } };
  const sinks = [{ type: "webhook", url: receiver.url }];
  const pipeline = await testPipeline({ defaults, sinks, books: [SCHEME, FUND] });
  await pipeline.load(MARKET.slice(0, 150));
  await pipeline.stop("hedger");
  await pipeline.load([shocked(MARKET[150])]);
  await pipeline.start("hedger");
  await pipeline.settle();

  const from = MARKET[150].date;
  const [fund] = await pipeline.list("risk", { from, book: "fund" });
  const [scheme] = await pipeline.list("risk", { from, book: "scheme" });
  const [estimate, loss, ...others] = receiver.requests.map(({ body }) => JSON.parse(body));
  expect(others).toEqual([]);
  expect(estimate.message).toMatch(
    /On the day's move, book fund lost about [\d,]+; book scheme gained about [\d,]+\.$/,
  );
  expect(estimate.details.books[0].change / fromCurve(fund)).toBeCloseTo(1, 2);
  expect(estimate.details.books[1].change / fromCurve(scheme)).toBeCloseTo(1, 2);

  const shock = (await pipeline.list("alerts", { from })).find(({ rule }) => rule === "shock");
  const sentence = `book fund lost ${withMarks(fromCurve(fund))}; book scheme gained ${withMarks(fromCurve(scheme))}.`;
  expect(shock.message).toBe(estimate.message.replace(/book fund.*/, sentence));

  expect(loss).toMatchObject({ rule: "risk", subject: "loss/fund", severity: "critical", lasting: false });
  expect(loss.message).toContain(
    `Book fund lost ${withMarks(fromCurve(fund))} on the curve's move, more than its 99% value at risk of ${withMarks(fund.statedValueAtRisk)}.`,
  );
});

test("each limit is one alert from go-live on, which the trades end", async () => {
  const limits = { valueAtRisk: 1500, dv01: 300, minHedgeRatio: 0.8, maxHedgeRatio: 1.2 };
  const hedged = { ...SCHEME, instruments: ["swap:10Y", "swap:20Y"], strategy: "duration", limits };
  const overHedged = { ...SCHEME, id: "over", holdings: [BOND], limits: { maxHedgeRatio: 1.2 } };
  const pipeline = await testPipeline({ defaults: QUICK, books: [{ ...hedged, holdings: [] }, overHedged] });
  await pipeline.load(MARKET.slice(0, 150));
  await pipeline.load(MARKET.slice(150, 152));

  const alerts = (await pipeline.list("alerts")).filter(({ rule }) => rule === "risk");
  const bySubject = Object.fromEntries(alerts.map((alert) => [alert.subject, alert]));
  const ended = { date: MARKET[149].date, status: "resolved", resolved: { date: MARKET[150].date } };
  expect(alerts).toHaveLength(4);
  expect(bySubject).toMatchObject({
    "valueAtRisk/scheme": ended,
    "dv01/scheme": ended,
    "minHedgeRatio/scheme": ended,
    "maxHedgeRatio/over": { date: MARKET[149].date, status: "open" },
  });
  expect(bySubject["minHedgeRatio/scheme"].message).toContain(
    "has a hedge ratio of 0.0%, and its limit is 80.0%. The day's trades take it to 100.0%.",
  );
});

test("a correction withdraws a loss that it removes, from the alerts and the record, and keeps one that stays", async () => {
  const pipeline = await testPipeline({ defaults: QUICK, books: [FUND] });
  await pipeline.load(MARKET.slice(0, 150));
  const [{ record }] = await pipeline.list("positions");
  async function after(day: object) {
    await pipeline.load([day]);
    const loss = (await pipeline.list("alerts")).find(({ subject }) => subject === "loss/fund");
    const [latest] = await pipeline.list("positions");
    return [loss.status, latest.breached, latest.record.breaches - record.breaches];
  }

  expect(await after(shocked(MARKET[150]))).toEqual(["open", true, 1]);
  expect(await after(withOneQuoteMoved(shocked(MARKET[150]), 0.01))).toEqual(["open", true, 1]);
  expect(await after(MARKET[150])).toEqual(["resolved", false, 0]);
});
