import { expect, test } from "vitest";
import { risk } from "../../../shared/index.ts";
import { latestRiskOf, scenarioOn } from "../../../shared/pipeline/queries/book-risk.ts";
import { hedgerWriter } from "../../../shared/pipeline/store/hedge-tables.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { scratch } from "../../support/cli.ts";
import { quotes, zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { during, QUICK } from "../../support/pipeline.ts";
import { HOLDINGS, PENSION, sumOfParts, unaccountedProfit } from "../../support/portfolios.ts";

const MARKET = quotes(170);
const GO_LIVE = 130;
const TERMS = { holdings: HOLDINGS, liability: PENSION, start: MARKET[0].date };
const WATCHED = { id: "fund", curve: "c", ...TERMS };
const HEDGED = { ...WATCHED, id: "hedged", instruments: ["5Y", "swap:10Y", "bond:30Y"], costBp: 1 };

async function pipelineThrough(last: number, books: object[], market = MARKET, defaults: object = QUICK) {
  const pipeline = await testPipeline({ defaults, books });
  await pipeline.load(market.slice(0, GO_LIVE + 1));
  await pipeline.load(market.slice(GO_LIVE + 1, last));
  await pipeline.load([market[last]]);
  return pipeline;
}

test("a watched book gets the report that files give, and never trades", async () => {
  const scenarios = [{ shift: "2Y:-25,30Y:50" }, { from: MARKET[20].date, to: MARKET[150].date }];
  const pipeline = await pipelineThrough(169, [{ ...WATCHED, scenarios }], MARKET, { models: ["gas-curve"] });
  const onFiles = risk(zeros(170), { ...TERMS, scenarios, holdingsDate: MARKET[GO_LIVE].date });
  const [{ book, ...stored }] = await pipeline.list("positions");
  expect({ ...stored, trades: [] }).toEqual(onFiles);

  const hedges = await pipeline.list("hedges");
  expect(hedges.flatMap(({ trades }) => trades)).toEqual([]);
  expect(hedges[149].report.scenarios.at(-1).change).toBeNull();

  const curve = { store: pipeline.store, curve: "c", head: await pipeline.head() };
  const latest = await latestRiskOf(pipeline.store, "c", "fund");
  for (const [i, spec] of scenarios.entries()) {
    const { held, liabilities } = await scenarioOn(curve, latest, spec);
    expect(held).toBeCloseTo(onFiles.scenarios[4 + i].change, 5);
    expect(liabilities).toBeCloseTo(onFiles.liabilities.scenarios[4 + i].change, 5);
  }
});

test("a live book's days sum to its change in value, with the costs of its trades", async () => {
  const pipeline = await pipelineThrough(169, [HEDGED]);
  const live = (await pipeline.list("hedges")).slice(GO_LIVE);
  const reports = live.map(({ report }) => report);
  expect(unaccountedProfit(reports)).toBeCloseTo(0, 4);
  for (const [t, { explained, paid, restated, statedValueAtRisk }] of reports.slice(1).entries()) {
    expect({ paid, restated }).toEqual({ paid: 0, restated: 0 });
    expect(sumOfParts(explained)).toBeCloseTo(explained.total, 6);
    expect(explained.costs).toBe(0 - live[t].cost);
    expect(statedValueAtRisk).toBe(reports[t].proposed.valueAtRisk);
  }
  expect(live[0].cost).toBeGreaterThan(10);
});

test("after a correction the book is worth what its positions made on the right curves, and the day says so", async () => {
  const books = [{ ...HEDGED, rebalance: "monthly" }];
  const clean = await pipelineThrough(140, books);
  const wrong = mapRates(MARKET[139], (rate, i) => rate + 0.01 * i);
  const pipeline = await pipelineThrough(139, books, MARKET.with(139, wrong));
  await pipeline.load([MARKET[139]]);
  const [renewed] = await pipeline.list("positions");
  await pipeline.load([MARKET[140]]);

  const [right, rightNext] = (await clean.list("risk")).slice(139);
  const [issued, next] = (await pipeline.list("risk")).slice(139);
  expect(Math.abs(issued.value - right.value)).toBeGreaterThan(100);
  expect(renewed.value).toBeCloseTo(right.value, 6);
  expect(next.value).toBeCloseTo(rightNext.value, 6);
  expect(next.explained.total).toBeCloseTo(rightNext.explained.total, 6);
  expect(next.restated).toBeCloseTo(right.value - issued.value, 1);
});

test("a book of the first release gets its value at risk from the stored days, and trades as it would have", async () => {
  const books = [{ id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] }];
  const clean = await pipelineThrough(133, books);
  const pipeline = await pipelineThrough(132, books);
  await pipeline.stop("hedger");
  await new OutboxWriter(pipeline, hedgerWriter("b")).update("c", async ({ result, repricing, ...head }: any) => {
    const { moves, account, ...market } = head.market;
    return { state: { ...head, market }, writes: [], publish: [] };
  });
  await pipeline.start("hedger");
  await pipeline.load([MARKET[133]]);

  const expected = (await clean.list("hedges")).at(-1);
  const { trades, report } = (await pipeline.list("hedges")).at(-1);
  expect(trades).toEqual(expected.trades);
  expect(report).toMatchObject({ valueAtRisk: expected.report.valueAtRisk, record: { days: 0 } });
  expect(report.valueAtRisk).toBeGreaterThan(0);
});

test("new prices are a profit on spreads, and a new position is a restatement", async () => {
  const dataDir = scratch();
  const bond = { id: "long", coupon: 3, maturity: "2040-05-15", face: 1e6 };
  const fund = (...holdings: object[]) => [{ id: "fund", curve: "c", holdings }];
  await during(fund({ ...bond, price: 90 }), dataDir, (pipeline) => pipeline.load(MARKET.slice(0, 21)));

  const reports = await during(
    fund({ ...bond, price: 91 }, { type: "cash", amount: 500 }),
    dataDir,
    async (pipeline) => {
      const [{ positions }] = await pipeline.list("positions");
      expect(positions[0].cleanPrice).toBeCloseTo(91, 8);
      await pipeline.load(MARKET.slice(21, 23));
      return (await pipeline.list("risk")).slice(20);
    },
  );
  expect(reports.map(({ restated }) => restated).slice(1)).toEqual([500, 0]);
  expect(reports[1].explained.spreads / 1e4).toBeCloseTo(1, 1);
  expect(unaccountedProfit(reports)).toBeCloseTo(0, 1);
});

test("holdings wait for their own day, whenever the hedger is started with them", async () => {
  const bond = { id: "long", coupon: 3, maturity: "2040-05-15", face: 1e6 };
  const fund = (t: number, ...holdings: object[]) => [
    { id: "fund", curve: "c", holdingsDate: MARKET[t].date, holdings },
  ];
  const newer = fund(23, { ...bond, price: 91 }, { ...bond, id: "bought", price: 91 });
  async function reportsAfter(startedAfter: number) {
    const dataDir = scratch();
    await during(fund(20, { ...bond, price: 90 }), dataDir, async (pipeline) => {
      await pipeline.load(MARKET.slice(0, 21));
      await pipeline.load(MARKET.slice(0, startedAfter + 1));
    });
    return during(newer, dataDir, async (pipeline) => {
      const [{ notes, positions }] = await pipeline.list("positions");
      expect(positions[0].face).toBe(1e6);
      expect(positions).not.toContainEqual(expect.objectContaining({ id: "bought" }));
      expect(notes[0]).toContain(`The holdings of ${MARKET[23].date} wait for that day's curve.`);
      await pipeline.load(MARKET.slice(21, 25));
      return (await pipeline.list("risk")).slice(20);
    });
  }

  const early = await reportsAfter(20);
  expect(await reportsAfter(22)).toEqual(early);
  expect(early.slice(1).map(({ restated }) => restated > 9e5)).toEqual([false, false, true, false]);
  expect(unaccountedProfit(early)).toBeCloseTo(0, 1);
});

test("a fill has its own cost and value at risk, and a late one restates what it has gained", async () => {
  const books = [{ ...HEDGED, rebalance: "monthly" }];
  const fill = { type: "fill", book: "hedged", date: MARKET[GO_LIVE + 1].date, instrument: "swap:10Y", face: 5e6 };
  async function filledAfter(t: number) {
    const pipeline = await pipelineThrough(GO_LIVE + 1, books);
    await pipeline.load(MARKET.slice(GO_LIVE + 1, t + 1));
    await pipeline.act(fill);
    await pipeline.load(MARKET.slice(t + 1, 137));
    return pipeline;
  }
  const [filled, next, ...later] = (await (await filledAfter(GO_LIVE + 1)).list("risk")).slice(GO_LIVE + 1);
  expect(next.explained.costs).toBeCloseTo(-500, 6);
  expect(next.statedValueAtRisk).toBeGreaterThan(5 * filled.nextValueAtRisk);

  const pipeline = await filledAfter(135);
  const late = (await pipeline.list("risk")).at(-1);
  expect(Math.abs(late.restated)).toBeGreaterThan(1000);
  // Only the interest on those gains is missing.
  expect(Math.abs(late.value - later.at(-1).value)).toBeLessThan(0.002 * Math.abs(late.restated));

  await pipeline.act({ type: "rebuild" });
  expect((await pipeline.list("positions"))[0].value).toBeCloseTo(late.value, 6);
});

test("a book does not trade while none of its holdings can be valued", async () => {
  const holdings = [{ id: "old", coupon: 3, maturity: "2011-05-15", face: 1e6 }];
  const pipeline = await testPipeline({ defaults: QUICK, books: [{ ...HEDGED, holdings }] });
  await pipeline.load(MARKET.slice(0, 20));
  const { trades, fault } = (await pipeline.list("hedges")).at(-1);
  expect(trades).toEqual([]);
  expect(fault).toContain("None of its holdings can be valued. The first is old: it matured on 2011-05-15.");
  const open = (await pipeline.list("alerts")).filter(({ status }) => status === "open");
  expect(open.map(({ subject }) => subject).sort()).toEqual(["fault/hedged", "unvalued/hedged"]);
  await expect(pipeline.list("risk", { book: "hedgd" })).rejects.toThrow('has no book "hedgd". It has hedged.');
});

test("a book that is watched for a day finds its hedge again", async () => {
  const dataDir = scratch();
  const hedged = { id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"], strategy: "duration" };
  await during([hedged], dataDir, (pipeline) => pipeline.load(MARKET.slice(0, 20)));
  await during([{ ...hedged, instruments: [] }], dataDir, (pipeline) => pipeline.load([MARKET[20]]));
  const [before, , after] = await during([hedged], dataDir, async (pipeline) => {
    await pipeline.load([MARKET[21]]);
    return (await pipeline.list("hedges")).slice(19);
  });
  expect(after.positions[0].face - after.trades[0].face).toBeCloseTo(before.positions[0].face, 6);
});

test("a book that cannot be valued keeps its positions, says why, and goes on afterwards", async () => {
  const extrapolation = { rule: "smith-wilson", alpha: 0.05, ultimateForward: 3 };
  const book = {
    id: "b",
    curve: "c",
    liability: "80Y",
    instruments: ["5Y", "10Y"],
    strategy: "duration",
    extrapolation,
  };
  const pipeline = await testPipeline({ defaults: { ...QUICK, guards: false }, books: [book] });
  const high = mapRates(MARKET[21], (rate) => rate + 12);
  await pipeline.load(MARKET.slice(0, 21));
  await pipeline.load([high]);

  const [before, held] = (await pipeline.list("hedges")).slice(20);
  expect(held).toMatchObject({ report: null, trades: [], positions: before.positions, size: before.size });
  expect(held.fault).toMatch(/cannot be valued: the extrapolation gives no positive discount factor/);
  const [{ notes }] = await pipeline.list("positions");
  expect(notes[0]).toMatch(`there are none of ${high.date}. The book cannot be valued`);

  await pipeline.load(MARKET.slice(22, 24));
  const reports = (await pipeline.list("risk")).slice(20);
  expect(reports.map(({ explained }) => explained !== null)).toEqual([true, false, true]);
  expect(reports.every(({ value }) => Number.isFinite(value))).toBe(true);
  const faults = (await pipeline.list("alerts")).filter(({ subject }) => subject === "fault/b");
  expect(faults).toMatchObject([{ date: high.date, severity: "critical", status: "resolved" }]);
});
