import { expect, test } from "vitest";
import { readFills } from "../../../shared/loaders/books/fills.ts";
import { total } from "../../../shared/math/statistics.ts";
import { fillActions } from "../../../shared/pipeline/commands/fill.ts";
import { newFillsAmong } from "../../../shared/pipeline/commands/new-fills.ts";
import { backtest } from "../../../shared/rates/hedging/backtest.ts";
import { dealerTable } from "../../../shared/reports/trade-list.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { scratch } from "../../support/cli.ts";
import { quotes, zeros } from "../../support/curves.ts";
import { mapRates } from "../../support/days.ts";
import { testPipeline } from "../../support/integration.ts";
import { sourceOf } from "../../support/loaders.ts";
import { during, QUICK } from "../../support/pipeline.ts";
import { sumOfParts, unaccountedProfit } from "../../support/portfolios.ts";

const MARKET = quotes(260);
const GO_LIVE = 130;
const LIABILITY = Array.from({ length: 30 }, (_, k) => ({ date: `${2012 + k}-10-01`, amount: 1e7 }));
const LONG = { id: "long", coupon: 3, maturity: "2040-05-15", face: 4e7 };
const CASH = { type: "cash", amount: 5e7 };
const TEN = { type: "listed", id: "ten", coupon: 2, maturity: "2022-08-15", price: 88 };
/** The limits make it use a swap, a future and a bond. */
const BOOK = {
  id: "b",
  curve: "c",
  liability: LIABILITY,
  holdings: [LONG, CASH],
  instruments: ["swap:30Y", "future:UB", TEN],
  costYieldBp: 0.25,
  mandate: { positions: { "swap:30Y": { max: 4e7 }, ten: { min: 1e7 } }, cash: "holdings" },
  goLive: MARKET[GO_LIVE].date,
};

const latestOf = async (pipeline: any) => (await pipeline.list("hedges")).at(-1);
const ofGroup = (rows: any[], group: string) => rows.filter(({ terms }) => terms?.group === group);
const heldOf = async (pipeline: any) => (await pipeline.list("positions"))[0].positions;
const facesOf = (rows: any[], type: string) => rows.filter((row) => row.type === type).map(({ face }) => face);

async function liveBook(settings = {}) {
  const pipeline = await testPipeline({ defaults: { models: ["gas-curve"] }, books: [{ ...BOOK, ...settings }] });
  await pipeline.load(MARKET.slice(0, GO_LIVE + 1));
  return { pipeline, list: await latestOf(pipeline) };
}

/** As `tenorline fill` does. Gives the number of new fills. */
async function sendFills(pipeline: any, text: string): Promise<number> {
  const actions = await fillActions(pipeline.store, "c", "b", await readFills(sourceOf(text)));
  const fresh = await newFillsAmong(pipeline.store, actions);
  for (const action of fresh) await pipeline.act(action);
  return fresh.length;
}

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

test("the list's own CSV comes back as fills, once, and changes no position", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  const csv = toCsv(dealerTable(list));
  expect(await sendFills(pipeline, csv)).toBe(3);
  await pipeline.load([MARKET[GO_LIVE + 1]]);
  expect(await sendFills(pipeline, csv)).toBe(0);

  const next = await latestOf(pipeline);
  const faces = ({ positions }: any) => Object.fromEntries(positions.map(({ instrument, face }) => [instrument, face]));
  expect(faces(next)).toEqual(faces(list));
  expect(next.trades).toEqual([]);
  // They were filled at the middle of the market. A stand-in future has none, and so has its usual cost.
  expect(-next.report.explained.costs).toBeCloseTo(ofGroup(list.trades, "future:UB")[0].cost, -2);
});

test("a broker's partial fills have their own rates and prices, and the rest is proposed again", async () => {
  const { pipeline, list } = await liveBook();
  const [swap] = ofGroup(list.trades, "swap:30Y");
  const [future] = ofGroup(list.trades, "future:UB");
  const dealt = MARKET[GO_LIVE + 1].date;
  const rates = [0.01, 0.02].map((worse) => (swap.price - worse).toFixed(5));
  const rows = [
    "exec id,trade date,symbol,side,qty,price,commission",
    `1,${dealt},swap:30y,Receive,10000000,${rates[0]},`,
    `2,${dealt},USD SOFR OIS 30Y,Receive,10000000,${rates[1]},`,
    `3,${dealt},WNU2,BOT,${future.lots},${future.price + 0.25},120`,
  ];
  expect(await sendFills(pipeline, rows.slice(0, 2).join("\n"))).toBe(1);
  expect(await sendFills(pipeline, rows.join("\n"))).toBe(2);
  await expect(sendFills(pipeline, `${rows[0]}\n1,${dealt},swap:30Y,Receive,5,${rates[0]},`)).rejects.toThrow(
    "other figures",
  );
  await expect(sendFills(pipeline, `${rows[0]}\n9,${dealt},swap:30Y,Receive,5,0.04,`)).rejects.toThrow(
    "fixed rate in percent",
  );
  await expect(sendFills(pipeline, `${rows[0]}\n9,${dealt},UBU2,Buy,${future.face},,`)).rejects.toThrow(
    "is its contracts",
  );
  await pipeline.load([MARKET[GO_LIVE + 1]]);

  const held = await heldOf(pipeline);
  expect(
    held
      .filter(({ type }) => type === "swap")
      .map(({ coupon }) => coupon)
      .sort(),
  ).toEqual(rates.map(Number).sort());
  expect(facesOf(held, "future")).toEqual([future.face]);
  expect(facesOf(held, "bond")).toEqual([LONG.face]);

  const next = await latestOf(pipeline);
  // A basis point of rate is worth about the swap's DV01.
  const expected = (Math.abs(swap.dv01) / swap.face) * 1e7 * 3 + future.cost + 120;
  expect(-next.report.explained.costs / expected).toBeCloseTo(1, 1);
  expect(next.report.restated).toBe(0);
  expect(ofGroup(next.trades, "ten")).toMatchObject([{ reason: expect.stringContaining("near 10Y fall") }]);
});

test("where fills are required, a list without any is proposed again and costs nothing", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await pipeline.load(MARKET.slice(GO_LIVE + 1, GO_LIVE + 3));
  const next = await latestOf(pipeline);
  expect(next.trades.map(({ terms }) => terms.group)).toEqual(list.trades.map(({ terms }) => terms.group));
  expect(next.report).toMatchObject({ hedgeValue: 0, explained: { costs: 0 } });

  const late = `list date,instrument,side,quantity\n${list.date},ten,buy,3000000`;
  await sendFills(pipeline, late);
  await pipeline.load([MARKET[GO_LIVE + 3]]);
  expect(facesOf(await heldOf(pipeline), "bond")).toEqual([LONG.face, 3e6]);
});

test("retired instruments stay in the book, and a retired future is closed before its delivery", async () => {
  const dataDir = scratch();
  const before = await during([BOOK], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, GO_LIVE + 3));
    return heldOf(pipeline);
  });
  await during([{ ...BOOK, instruments: ["swap:20Y"], mandate: {} }], dataDir, async (pipeline) => {
    await pipeline.load([MARKET[GO_LIVE + 3]]);
    const after = await heldOf(pipeline);
    for (const type of ["swap", "future", "bond"]) expect(facesOf(after, type)).toEqual(facesOf(before, type));
    expect((await latestOf(pipeline)).report.restated).toBe(0);

    await pipeline.load(MARKET.slice(GO_LIVE + 4, 190));
    expect(facesOf(await heldOf(pipeline), "future")).toEqual([]);
    const { fault, report } = await latestOf(pipeline);
    expect([fault, report.hedgeRatio]).toEqual([null, expect.closeTo(1, 1)]);
  });
});

test("a constant maturity that is removed from a book is kept, and the book goes on", async () => {
  const dataDir = scratch();
  const book = { id: "b", curve: "c", liability: "30Y", instruments: ["5Y", "10Y"] };
  const tenYears = ({ positions }: any) => positions.find(({ instrument }) => instrument === "10Y").face;
  const before = await during([book], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, 100));
    return latestOf(pipeline);
  });
  const after = await during([{ ...book, instruments: ["5Y", "7Y"] }], dataDir, async (pipeline) => {
    await pipeline.load([MARKET[100]]);
    return latestOf(pipeline);
  });
  expect([after.fault, tenYears(after)]).toEqual([null, tenYears(before)]);
  expect(after.gross).toBeGreaterThan(2);
  expect(after.savings.efficient.turnover).toBeLessThan(after.savings.own.turnover / 2);
});

test("a custodian's new file takes over what it lists, and nothing counts twice", async () => {
  const dataDir = scratch();
  const last = await during([BOOK], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, GO_LIVE + 5));
    return latestOf(pipeline);
  });
  const [{ face, terms }] = ofGroup(last.positions, "swap:30Y");
  const { start, maturity, rate } = terms.security;
  const bond = { id: "912828TJ9", coupon: 2, maturity: TEN.maturity, face: ofGroup(last.positions, "ten")[0].face };
  const cashLeft = { ...CASH, amount: CASH.amount - ofGroup(last.positions, "ten")[0].value };
  const holdings = [LONG, cashLeft, bond, { type: "swap", id: "IRS-77", notional: face, start, maturity, rate }];

  await during([{ ...BOOK, holdings }], dataDir, async (pipeline) => {
    const expectOnce = async () => {
      const held = await heldOf(pipeline);
      expect([facesOf(held, "swap"), facesOf(held, "bond")]).toEqual([[face], [LONG.face, bond.face]]);
      expect(facesOf(held, "future")).toEqual([ofGroup(last.positions, "future:UB")[0].face]);
    };
    await expectOnce();
    await pipeline.load([MARKET[GO_LIVE + 5]]);
    await expectOnce();
    expect(await latestOf(pipeline)).toMatchObject({ trades: [], fault: null });
    await pipeline.load([mapRates(MARKET[GO_LIVE + 2], (quote) => quote + 0.01), MARKET[GO_LIVE + 6]]);
    await expectOnce();
    // The correction changes a day's interest on the cash.
    expect(Math.abs((await latestOf(pipeline)).report.restated)).toBeLessThan(100);
  });
});

test.each([-4, -1, 0, 1])(
  "a statement of %d days from the last close leaves the book's value as it was",
  async (offset) => {
    const last = GO_LIVE + 8;
    const books = [{ ...BOOK, fills: "required" }];
    /** Half of the bond is bought at once, and the rest after the earliest statement. */
    async function tradeThrough(pipeline: any, end: number) {
      await pipeline.load(MARKET.slice(0, GO_LIVE + 1));
      await sendFills(pipeline, "instrument,quantity\nswap:30Y,40000000\nfuture:UB,200\nten,10000000");
      for (let t = GO_LIVE + 1; t <= end; t++) {
        await pipeline.load([MARKET[t]]);
        if (t === last - 3) await sendFills(pipeline, `list date,instrument,quantity\n${MARKET[t].date},ten,9000000`);
      }
      return heldOf(pipeline);
    }
    const stated = await during(books, scratch(), (pipeline) => tradeThrough(pipeline, last + offset));
    const holdings = stated.flatMap(({ id, type, face, coupon, maturity, cleanPrice }: any) => {
      if (type === "cash") return { type, id, amount: face };
      return type === "bond" ? { id, face, coupon, maturity, price: cleanPrice } : [];
    });

    const valueAfter = (pipeline: any) =>
      pipeline.load(MARKET.slice(last + 1, last + 3)).then(() => latestOf(pipeline));
    const untouched = await during(books, scratch(), (pipeline) =>
      tradeThrough(pipeline, last).then(() => valueAfter(pipeline)),
    );
    const dataDir = scratch();
    await during(books, dataDir, (pipeline) => tradeThrough(pipeline, last));
    const adopted = await during(
      [{ ...books[0], holdings, holdingsDate: MARKET[last + offset].date }],
      dataDir,
      valueAfter,
    );
    expect(adopted.holdings.id).not.toBe(untouched.holdings.id);
    expect(adopted.report.dv01).toBeCloseTo(untouched.report.dv01, 2);
    // Only the interest on a few days' gains is left out.
    expect(Math.abs(adopted.report.value - untouched.report.value)).toBeLessThan(200);
  },
);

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

test("a fill that comes after its own day's curve belongs to the list before", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await pipeline.load([MARKET[GO_LIVE + 1]]);
  const given = [{ instrument: "ten", face: 1e7, date: MARKET[GO_LIVE + 1].date }];
  expect(await fillActions(pipeline.store, "c", "b", given)).toMatchObject([{ date: list.date }]);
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
