// How often a sink is called.
import { expect, test } from "vitest";
import { openHttp } from "../../../infra/net/http.ts";
import { startAlerter } from "../../../services/alerter/service.ts";
import { until } from "../../support/cli.ts";
import { quotes } from "../../support/curves.ts";
import { serve } from "../../support/http.ts";
import { testPipeline } from "../../support/integration.ts";
import { QUICK } from "../../support/pipeline.ts";

const DAYS = quotes(10, 3);
const CURVES = ["a", "b", "c"];

/** Three curves, each of which alerts as soon as the alerter starts. */
async function lateCurves(sink: object) {
  const defaults = { ...QUICK, alerts: { "stale-feed": { calendar: "us" } } };
  const sinks = [{ ...sink, rules: ["stale-feed"] }];
  const pipeline = await testPipeline({ defaults, sinks }, { services: ["filter"] });
  for (const curve of CURVES) await pipeline.load(DAYS, curve);
  return pipeline;
}

test.each([
  { asked: 3600, kept: 3600 },
  { asked: 99_999_999, kept: 6 * 3600 },
])("a Retry-After of $asked s holds all curves' alerts for $kept s, through restarts", async ({ asked, kept }) => {
  const receiver = await serve((_, response) => {
    if (receiver.requests.length === 1) response.writeHead(429, { "retry-after": String(asked) });
    response.end();
  });
  const pipeline = await lateCurves({ type: "webhook", url: receiver.url });
  async function requestsAfter(seconds: number) {
    pipeline.skipAhead(seconds);
    await pipeline.start("alerter");
    await pipeline.settle();
    await pipeline.stop("alerter");
    return receiver.requests.length;
  }

  expect(await requestsAfter(0)).toBe(1);
  expect(await requestsAfter(kept - 120)).toBe(1);
  expect(await requestsAfter(120)).toBe(1 + CURVES.length);
});

test("Slack gets one message a second, and a single run waits for them all", async () => {
  const arrivals: number[] = [];
  const slack = await serve((_, response) => {
    arrivals.push(Date.now());
    response.end();
  });
  const pipeline = await lateCurves({ type: "slack", url: slack.url });
  const alerter = await startAlerter(pipeline, openHttp({}));
  await until("the alerter", () => !alerter.busy?.());
  await alerter.stop();

  expect(arrivals).toHaveLength(CURVES.length);
  // Timers may fire a millisecond or two early.
  expect(Math.min(arrivals[1] - arrivals[0], arrivals[2] - arrivals[1])).toBeGreaterThan(990);
});
