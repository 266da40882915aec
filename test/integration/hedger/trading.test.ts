import { expect, test } from "vitest";
import { total } from "../../../shared/math/statistics.ts";
import { hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import { backtest } from "../../../shared/rates/hedging/backtest.ts";
import { dealerTable } from "../../../shared/reports/trade-list.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { scratch } from "../../support/cli.ts";
import { zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { during, QUICK } from "../../support/pipeline.ts";
import { sumOfParts, unaccountedProfit } from "../../support/portfolios.ts";
import {
  BOOK,
  CASH,
  facesOf,
  GO_LIVE,
  heldOf,
  latestOf,
  liveBook,
  MARKET,
  ofGroup,
  sendFills,
} from "../../support/traded-book.ts";

test("live and in a backtest a book makes the same trades, and its days sum to its change in value", async () => {
  const { pipeline } = await liveBook();
  for (let t = GO_LIVE + 1; t < MARKET.length; t += 17) await pipeline.load(MARKET.slice(t, t + 17));
  const hedges = await pipeline.list("hedges");
  const live = hedges.slice(GO_LIVE);
  expect(hedges.slice(0, GO_LIVE).flatMap(({ trades }) => trades)).toEqual([]);

  const days = zeros(MARKET.length).map((zero) => ({ zero }));
  const result = backtest(pipeline.config.books[0], days, { strategies: ["efficient"], window: 1000 }).strategies.at(
    -1,
  )!;
  const trades = live.flatMap(({ date, trades }) =>
    trades.map(({ instrument, face, cost }) => ({ date, instrument, face, cost })),
  );
  expect(trades).toEqual(result.trades);
  expect(trades.map(({ instrument }) => instrument)).toEqual(
    expect.arrayContaining(["ten", "UBU12", "UBZ12", "UBH13"]),
  );
  expect(live.slice(1).map(({ realisedError }) => realisedError)).toEqual(result.revalued.errors);

  const reports = live.map(({ report }) => report);
  expect(unaccountedProfit(reports)).toBeCloseTo(0, 3);
  for (const { explained, paid, restated } of reports.slice(1)) {
    expect({ paid, restated }).toEqual({ paid: 0, restated: 0 });
    expect(sumOfParts(explained)).toBeCloseTo(explained.total, 4);
  }
  expect(total((await heldOf(pipeline)).map(({ value }) => value))).toBeCloseTo(reports.at(-1).value, 3);
});

test("removed instruments are closed together, a locked one stays, and the book goes on", async () => {
  const dataDir = scratch();
  const before = await during([BOOK], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, GO_LIVE + 3));
    return heldOf(pipeline);
  });
  await during(
    [{ ...BOOK, instruments: ["swap:20Y"], mandate: { locked: ["swap:30Y"] } }],
    dataDir,
    async (pipeline) => {
      await pipeline.load([MARKET[GO_LIVE + 3]]);
      const after = await heldOf(pipeline);
      for (const type of ["swap", "future", "bond"]) expect(facesOf(after, type)).toEqual(facesOf(before, type));
      const { positions } = await latestOf(pipeline);
      expect([ofGroup(positions, "future:UB"), ofGroup(positions, "ten")]).toEqual([[], []]);
      expect(ofGroup(positions, "swap:30Y").map(({ face }) => face)).toEqual(facesOf(before, "swap"));
      expect((await latestOf(pipeline)).report.restated).toBe(0);

      await pipeline.load(MARKET.slice(GO_LIVE + 4, 190));
      expect(facesOf(await heldOf(pipeline), "future")).toEqual([]);
      const { fault, report } = await latestOf(pipeline);
      expect([fault, report.hedgeRatio]).toEqual([null, expect.closeTo(1, 1)]);
    },
  );
});

test("a constant maturity that is removed from a book is closed, and the book goes on", async () => {
  const dataDir = scratch();
  const book = { id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] };
  const tenYears = (rows: any[]) => rows.find(({ instrument }) => instrument === "10Y").face;
  const before = await during([book], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, 100));
    return latestOf(pipeline);
  });
  const after = await during([{ ...book, instruments: ["5Y", "7Y"] }], dataDir, async (pipeline) => {
    await pipeline.load([MARKET[100]]);
    return latestOf(pipeline);
  });
  expect([after.fault, tenYears(after.trades)]).toEqual([null, -tenYears(before.positions)]);
  expect(after.gross).toBeGreaterThan(2);
  expect(before.savings.efficient.turnover).toBeLessThan(before.savings.own.turnover / 2);
  expect(after.savings.positions.map(({ instrument }: any) => instrument)).not.toContain("10Y");
});

test("a roll that is not filled is proposed again, and a contract that reaches its delivery is reported", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await sendFills(pipeline, toCsv(dealerTable(list)));
  await pipeline.load(MARKET.slice(GO_LIVE + 1, 180));
  const hedges = await pipeline.list("hedges");
  const closing = hedges.filter(({ trades }) =>
    trades.some(({ instrument, face }) => instrument === "UBU12" && face < 0),
  );
  expect(closing.map(({ date }) => date).slice(0, 3)).toEqual(["2012-08-22", "2012-08-23", "2012-08-24"]);
  expect(hedges.filter(({ fault }) => fault)).toEqual([]);
  const noted = hedges.filter(({ notes = [] }) =>
    notes.some((text) => text.includes("UBU12 has reached its delivery")),
  );
  expect(noted.map(({ date }) => date)).toEqual(["2012-09-04"]);
});

test.each([3, 40, 150])("a correction %d days back is replayed from near that day, to the same result", async (age) => {
  const books = [{ ...BOOK, errorHorizon: "month", goLive: MARKET[200].date }];
  const corrected = mapRates(MARKET[258 - age], (rate) => rate + 0.03);
  async function run(loseCheckpoints: boolean) {
    const pipeline = await testPipeline({ defaults: { ...QUICK, refit: { every: "week" } }, books });
    await pipeline.load(MARKET.slice(0, 259));
    await pipeline.stop("hedger");
    await pipeline.load([corrected, MARKET[259]]);

    const { store } = pipeline;
    const { get, range } = store;
    let daysRead = 0;
    store.get = async (scope, table, keys) =>
      loseCheckpoints && table === "book-checkpoints" ? [undefined] : get.call(store, scope, table, keys);
    store.range = async (scope, table, bounds) => {
      const rows = await range.call(store, scope, table, bounds);
      if (table === "days" && bounds?.limit === 200) daysRead += rows.length;
      return rows;
    };
    await pipeline.start("hedger");
    await pipeline.settle();
    const { observation, ...hedge } = await latestOf(pipeline);
    return { daysRead, hedge, checkpoints: await store.count("c", "book-checkpoints") };
  }
  const [resumed, replayed] = [await run(false), await run(true)];
  expect(resumed.hedge).toEqual(replayed.hedge);
  expect(replayed.daysRead).toBe(260);
  expect(resumed.daysRead).toBeLessThanOrEqual(3 * age + 24);
  expect(resumed.checkpoints).toBeLessThan(8);
});

test("a book that is watched for a while keeps its swaps and futures, and their gains", async () => {
  const { instruments: _, mandate: __, ...watched } = BOOK;
  const dataDir = scratch();
  const through = (from: number, to: number) => async (pipeline: any) => {
    await pipeline.load(MARKET.slice(from, to));
    return (await latestOf(pipeline)).report;
  };
  await during([BOOK], dataDir, through(0, GO_LIVE + 3));
  const whileWatched = await during([watched], dataDir, through(GO_LIVE + 3, GO_LIVE + 6));
  const afterwards = await during([BOOK], dataDir, through(GO_LIVE + 6, GO_LIVE + 7));

  const { pipeline } = await liveBook();
  const reports = [
    await through(GO_LIVE + 1, GO_LIVE + 6)(pipeline),
    await through(GO_LIVE + 6, GO_LIVE + 7)(pipeline),
  ];
  for (const [i, report] of [whileWatched, afterwards].entries()) {
    expect(report.value).toBeCloseTo(reports[i].value, 2);
    expect(report.dv01).toBeCloseTo(reports[i].dv01, 2);
  }
});

test("after the last payment the swaps and futures are closed, and every message stays valid", async () => {
  const liability = [{ date: MARKET[GO_LIVE + 4].date, amount: 1e8 }];
  const positions = { "swap:2Y": { min: 1e7 }, "future:ZT": { min: 1e7 } };
  const books = [
    { ...BOOK, liability, holdings: [CASH], instruments: ["swap:2Y", "future:ZT"], mandate: { positions } },
    { id: "old", curve: "c", liability, instruments: ["2Y", "5Y"], goLive: BOOK.goLive },
  ];
  const pipeline = await testPipeline({ defaults: { models: ["gas-curve"] }, books });
  await pipeline.load(MARKET.slice(0, GO_LIVE + 8));
  const stored = await pipeline.store.range("c", "hedges", {});
  const hedges = stored.map(({ value }) => hedgeSchema.parse(JSON.parse(value)));
  expect(hedges).toHaveLength(2 * (GO_LIVE + 8));
  const [closing, ...later] = hedges.filter(({ book, size }) => book === "b" && size === 0);
  expect(closing.trades.map(({ reason }) => reason)).toEqual(Array(2).fill("No cash flow is left to hedge."));
  expect(later.flatMap((hedge) => [...hedge.positions, ...hedge.trades])).toEqual([]);
});
