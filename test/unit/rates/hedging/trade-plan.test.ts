import { describe, expect, test } from "vitest";
import { hedge, risk } from "../../../../shared/index.ts";
import { total } from "../../../../shared/math/statistics.ts";
import { backtest } from "../../../../shared/rates/hedging/backtest.ts";
import { bookOf, marketDays } from "../../../support/books.ts";
import { zeros } from "../../../support/curves.ts";

const DAYS = zeros(200);
const LIABILITY = Array.from({ length: 30 }, (_, k) => ({ date: `${2014 + k}-06-30`, amount: 1e7 }));
const LONG = { id: "long", coupon: 3, maturity: "2040-05-15", face: 4e7 };
const SWAPS = ["swap:5Y", "swap:12Y", "swap:30Y"];
const LISTED = [
  { type: "listed", id: "ten", coupon: 2, maturity: "2022-08-15" },
  { type: "listed", id: "thirty", coupon: 2.75, maturity: "2042-08-15" },
];
const BOOK = { liability: LIABILITY, holdings: [LONG], instruments: SWAPS, costYieldBp: 0.25 };

const today = (settings = {}) => hedge(DAYS, { ...BOOK, ...settings } as any);
const proposed = (settings = {}) => risk(DAYS, { ...BOOK, ...settings } as any).proposed!;
const faceOf = ({ trades }: any, group: string) =>
  total(trades.filter(({ terms }: any) => terms.group === group).map(({ face }: any) => face));

test("a book with anything dated gets efficient, and one of the first release keeps min-variance", () => {
  const plain = { liability: "30Y", instruments: ["swap:10Y"], holdings: [{ instrument: "swap:10Y", face: 5 }] };
  expect(hedge(DAYS, plain)).toMatchObject({ strategy: "min-variance", trades: [{ instrument: "swap:10Y" }] });
  expect(today().strategy).toBe("efficient");
  expect(hedge(DAYS, { liability: "30Y", instruments: ["future:ZN"] }).strategy).toBe("efficient");
});

test("a book that holds its own list has nothing to do", () => {
  const book = { liability: "30Y", instruments: ["2Y", "5Y", "10Y"], strategy: "efficient" as const };
  const holdings = hedge(DAYS, book).positions.map(({ instrument, face }) => ({ instrument, face }));
  expect(hedge(DAYS, { ...book, holdings }).trades).toEqual([]);
});

test("a dear bond is left alone, where min-variance sells it to buy swaps", () => {
  const instruments = [{ type: "bond", tenor: 30, costBp: 50 }, { type: "swap", tenor: 30, costBp: 0.5 }, "swap:10Y"];
  const book = { liability: LIABILITY, instruments, holdings: [{ instrument: "bond:30Y", face: 9e7 }] };
  const sold = (strategy: string) =>
    hedge(DAYS, { ...book, strategy } as any).trades.find(({ instrument }) => instrument === "bond:30Y");
  expect(sold("min-variance")!.face).toBeLessThan(-1e7);
  expect(sold("efficient")).toBeUndefined();
});

test("the risk that the trades remove sums to the fall in the book's daily risk", () => {
  const { trades, size, risk: both } = today({ prices: { gross: 1e-5, trading: 1e-5 } });
  expect(trades.length).toBeGreaterThan(1);
  const fall = ((both.before.volatility! - both.after.volatility!) * size) / 100;
  expect(total(trades.map(({ riskRemoved }) => riskRemoved!))).toBeCloseTo(fall, 4);
  expect(total(trades.map(({ dv01 }) => dv01!))).toBeCloseTo(both.after.dv01 - both.before.dv01, 6);
  for (const { cost, dv01 } of trades) expect(cost).toBeCloseTo(0.25 * Math.abs(dv01!), 6);
});

test("a swap, a future and a bond have the same value and risk in the hedge as among the holdings", () => {
  const instruments = ["swap:12Y", "future:UB", ...LISTED];
  const positions = { "swap:12Y": { min: 1e7 }, "future:UB": { min: 1e7 }, ten: { min: 1e7 } };
  const settings = { instruments, mandate: { positions }, costYieldBp: 0 };
  const bought = today(settings).trades.map(({ face, terms }) => {
    const security: any = terms!.security;
    if (security.type === "future") return { ...security, contracts: face / security.contractSize };
    return security.type === "swap" ? { ...security, notional: face } : { ...security, face };
  });
  expect(new Set(bought.map(({ type }) => type)).size).toBe(3);
  const asHoldings = risk(DAYS, { liability: LIABILITY, holdings: [LONG, ...bought] });
  const inHedge = proposed(settings);
  for (const figure of ["dv01", "convexity", "valueAtRisk"]) expect(inHedge[figure]).toBeCloseTo(asHoldings[figure], 3);
});

describe("a mandate", () => {
  const overHedged = { holdings: [{ ...LONG, face: 4e8 }], instruments: ["holdings", "swap:30Y"] };

  test("sells a holding only if it is among the instruments and not locked", () => {
    const cheapBonds = { ...overHedged, instruments: ["holdings", { type: "swap", tenor: 30, costBp: 30 }] };
    expect(faceOf(today(cheapBonds), "long")).toBeLessThan(-1e8);
    expect(faceOf(today({ ...cheapBonds, mandate: { locked: ["long"] } }), "long")).toBe(0);
    expect(faceOf(today({ ...overHedged, instruments: ["swap:30Y"] }), "swap:30Y")).toBeLessThan(-1e8);
    expect(() => today({ ...overHedged, mandate: { locked: ["lnog"] } })).toThrow('names "lnog"');
  });

  test("sells no bond short unless it says so", () => {
    const settings = { holdings: overHedged.holdings, instruments: LISTED };
    expect(faceOf(today(settings), "thirty")).toBe(0);
    expect(today(settings).binding).toEqual(["no short bonds"]);
    expect(faceOf(today({ ...settings, mandate: { shortBonds: true } }), "thirty")).toBeLessThan(0);
  });

  test("keeps to its limits, its cap and its cash", () => {
    expect(faceOf(today(), "swap:30Y")).toBeGreaterThan(2e7);
    expect(faceOf(today({ mandate: { positions: { "swap:30y": { max: 2e7 } } } }), "swap:30Y")).toBe(2e7);
    expect(today().gross).toBeGreaterThan(0.6);
    expect(today({ maxGross: 0.5 }).gross).toSatisfy((gross: number) => gross > 0.48 && gross <= 0.5);

    const spent = ({ trades }: any) => total(trades.map(({ value, cost }: any) => value + cost));
    const holdings = [LONG, { type: "cash", amount: 3e7 }];
    expect(spent(today({ holdings, instruments: LISTED }))).toBeGreaterThan(4e7);
    expect(today({ holdings, instruments: LISTED }).notes.join()).toContain("taken as borrowed");
    const withCash = today({ holdings, instruments: LISTED, mandate: { cash: "holdings" } });
    expect(spent(withCash)).toSatisfy((sum: number) => sum > 2.98e7 && sum <= 3e7);
    expect(withCash.risk.after.presentValue).toBeCloseTo(withCash.risk.before.presentValue - withCash.cost, 4);
    expect(withCash.binding).toContain("the cash available, 30,000,000");
  });

  test("counts the holdings' swaps in the limit of the nearest tenor", () => {
    const swap = { type: "swap", id: "IRS-1", notional: 1.5e7, rate: 4, maturity: "2042-06-01" };
    const list = today({ holdings: [LONG, swap], mandate: { positions: { "swap:30Y": { max: 2e7 } } } });
    expect(faceOf(list, "swap:30Y")).toBe(5e6);
    expect(list.notes.join()).toContain("states no start");
  });

  test("has lots and a least ticket", () => {
    const { trades } = today({ mandate: { lot: 3e6, leastTicket: 2e7 }, prices: { gross: 0, trading: 1e-6 } });
    expect(trades.length).toBeGreaterThan(1);
    for (const { face } of trades) expect([Math.abs(face) % 3e6, Math.abs(face) >= 2e7]).toEqual([0, true]);
  });

  test.each(["efficient", "key-rate", "min-variance"])("has a hedge ratio, with %s", (strategy) => {
    expect(Math.abs(proposed({ strategy, mandate: { hedgeRatio: 0.8 } }).hedgeRatio! - 0.8)).toBeLessThan(0.011);
  });

  test("says which of its terms conflict, and no others", () => {
    const mandate = { hedgeRatio: 1, positions: { "swap:5Y": { max: 1e9 } }, lot: 1e5 };
    expect(() => today({ mandate, maxGross: 0.3 })).toThrow(
      "these cannot all be met: a gross position of at most 0.3; a hedge ratio of 100% ± 2%. Relax one",
    );
    expect(() => today({ mandate: { hedgeRatio: 0.8, lot: 1e9 } })).toThrow(/whole lots.*a hedge ratio of 80%/);
  });
});

describe("a backtest", () => {
  const days = marketDays(330);
  const run = (settings: object, strategies: any[] = ["efficient"], frontier = false) =>
    backtest(bookOf({ ...BOOK, ...settings }), days, { strategies, window: 100, frontier });

  test("rolls each future before its delivery month, on the book's schedule or off it", () => {
    const { trades } = run({ instruments: ["future:UB"], rebalance: "monthly" }).strategies.at(-1)!;
    const closes = ["UBU12", "UBZ12", "UBH13"].map(
      (id) => trades.findLast(({ instrument }) => instrument === id)!.date,
    );
    expect(closes).toEqual(["2012-08-22", "2012-11-21", "2013-02-19"]);
    expect(total(trades.filter(({ instrument }) => instrument === "UBU12").map(({ face }) => face))).toBe(0);
  });

  test("of efficient trades on few days, and key-rate once a month", () => {
    const [efficient, keyRate] = run({}, ["efficient", "key-rate"]).strategies.slice(-2);
    expect(efficient.trading.daysWithTrades).toBeLessThan(6);
    expect(keyRate.trades.map(({ date }) => date.slice(0, 7))).toSatisfy(
      (months: string[]) => new Set(months).size === keyRate.trading.daysWithTrades && months.length > 20,
    );
    for (const { revalued } of [efficient, keyRate]) expect(revalued.riskRemoved).toBeGreaterThan(0.98);
  });

  test("buys less risk with more cost along the frontier", () => {
    const { frontier } = run({}, ["efficient"], true);
    const [cheapest, dearest] = [frontier.at(-1)!, frontier[0]];
    expect(dearest.variance).toBeLessThan(cheapest.variance / 4);
    expect(dearest.trading.cost).toBeGreaterThan(cheapest.trading.cost);
  });

  test("scores a baseline only on the days on which it could be applied", () => {
    const liability = [{ tenor: 10.3, amount: 1e6 }];
    const book = bookOf({ liability, instruments: [2, 10], longOnly: true });
    const { days: scored, strategies, common } = backtest(book, days, { strategies: [], window: 100 });
    const { days: applied, daysNotApplied, variance } = strategies[1];
    expect(daysNotApplied).toBeGreaterThan(50);
    expect(applied).toBe(strategies[1].revalued.errors.filter((error) => error !== null).length);
    expect([applied, applied < scored - 50]).toEqual([common.days, true]);
    expect(variance).toBeLessThan(strategies[0].variance / 100);
  });

  test("with the monthly horizon has other positions, from the past alone", () => {
    const tradesOn = (count: number, errorHorizon: string) => {
      const book = bookOf({ errorHorizon });
      return backtest(book, days.slice(0, count), { strategies: ["efficient"], window: 100 }).strategies.at(-1)!.trades;
    };
    expect(tradesOn(330, "month")).not.toEqual(tradesOn(330, "day"));
    expect(tradesOn(330, "month").filter(({ date }) => date <= days[249].zero.date)).toEqual(tradesOn(250, "month"));
  });
});

const backtestOf = (settings: object) =>
  backtest(
    bookOf({ ...BOOK, goLive: DAYS[100].date, ...settings }),
    DAYS.map((zero) => ({ zero })),
    { strategies: ["efficient"], window: 1000 },
  ).strategies.at(-1)!;

test("large holdings beside a small liability are not traded every day", () => {
  const { trades } = backtestOf({
    liability: [{ date: "2014-06-30", amount: 1e6 }],
    holdings: [{ ...LONG, face: 4e8 }],
  });
  expect(trades.length).toBeGreaterThan(0);
  expect(new Set(trades.map(({ date }) => date)).size).toBeLessThan(6);
});

test("a limit ends when its bond matures", () => {
  const holdings = [LONG, { id: "short", coupon: 1, maturity: DAYS[150].date, face: 1e7 }];
  const settings = { holdings, holdingsDate: DAYS[100].date, mandate: { positions: { short: { min: 1e7 } } } };
  expect(today(settings)).toMatchObject({ fault: null, trades: expect.arrayContaining([expect.anything()]) });
});
