import { expect, test } from "vitest";
import { Demo } from "../../services/cli/runtime/demo.ts";
import { testPipeline } from "../support/integration.ts";

/** The last days are an ordinary one, one on which the future is rolled, and the last Friday of a quarter. */
test.each([
  ["2027-01-13", "2027-01-12"],
  ["2027-05-25", "2027-05-24"],
  ["2028-07-02", "2028-06-30"],
])("on %s the demo rests on a shock, a loss explained and a trade", async (today, lastDay) => {
  const pipeline = await testPipeline({}, { services: [] });
  pipeline.skipAhead((Date.parse(`${today}T12:00Z`) - Date.now()) / 1000);
  const demo = new Demo(pipeline, { once: true });
  Object.assign(pipeline.config, demo.withBook(pipeline.config));
  await demo.sendHistory();
  for (const service of ["filter", "estimator", "hedger", "alerter"]) await pipeline.start(service);
  await pipeline.settle();

  const hedges = await pipeline.list("hedges", {}, "demo");
  const live = hedges.filter((hedge) => hedge.live);
  expect(live).toHaveLength(252);
  expect(live.filter(({ fault, report }) => fault || !report)).toEqual([]);

  const { date, simulated, trades, report } = live.at(-1);
  expect({ date, simulated }).toEqual({ date: lastDay, simulated: true });
  expect(report.fundingRatio).toBeCloseTo(1, 1);
  expect(report.explained.total).toBeLessThan(-report.statedValueAtRisk);
  expect(report.hedgeRatio).toBeLessThan(0.7975);
  expect(report.proposed.hedgeRatio).toBeGreaterThan(0.7975);
  expect(trades.length).toBeGreaterThanOrEqual(1);
  expect(trades.length).toBeLessThanOrEqual(3);

  const alerts = await pipeline.list("alerts", {}, "demo");
  expect(alerts.filter(({ status }) => status === "open")).toMatchObject([
    { rule: "risk", date: lastDay },
    { rule: "shock", date: lastDay },
  ]);
});
