// An invented pension fund on the Treasury's curves of 2019 to 2024: live, in a backtest, and against QuantLib.
import { beforeAll, expect, test } from "vitest";
import { toCsv } from "../../shared/util/csv.ts";
import { runPeer } from "../bench/python.ts";
import { file, json, scratch, succeed } from "../support/cli.ts";
import { SLOW, show, TREASURY } from "../support/real-data.ts";

const GO_LIVE = "2019-01-02";
const CURVES = [TREASURY, "--from", "2017-01-01"];

/** Sixty yearly payments, which peak at 30 million in the sixteenth year. */
const PAYMENTS = Array.from({ length: 60 }, (_, k) => {
  const thousands = Math.round(30_000 * Math.exp(-(((k - 15) / 20) ** 2)));
  return [`${2019 + k}-06-30`, 1000 * thousands];
});

/** Coupon, maturity, and face in millions. */
const BONDS = [
  [2.875, "2023-11-30", 30],
  [2.25, "2025-11-15", 30],
  [2.25, "2027-08-15", 40],
  [3.125, "2028-11-15", 40],
  [5.375, "2031-02-15", 25],
  [4.5, "2036-02-15", 30],
  [4.375, "2040-05-15", 30],
  [2.875, "2043-05-15", 40],
  [2.5, "2046-02-15", 40],
  [3.375, "2048-11-15", 45],
] as const;

const SWAPS = ["swap:5Y", "swap:10Y", "swap:20Y", "swap:30Y"];
const INSTRUMENTS = [...SWAPS, "future:ZN", "future:UB"];
/** With no limit on the swaps, the futures are not worth their rolls. */
const LIMITS = { "swap:5Y": 25e6, "swap:10Y": 25e6, "swap:20Y": 25e6, "swap:30Y": 120e6 };

const liability = file("pension.csv", toCsv([["date", "amount"], ...PAYMENTS]));
const rows = BONDS.map(([coupon, maturity, face]) => [`T ${coupon} ${maturity}`, coupon, maturity, 1e6 * face]);
const holdings = file("bonds.csv", toCsv([["id", "coupon", "maturity", "face"], ...rows]));

const limitFlags = Object.entries(LIMITS).flatMap(([name, most]) => ["--limit", `${name}=..${most}`]);

async function backtest(instruments: string[], ...flags: string[]) {
  const book = ["--liability", liability, "--holdings", holdings, "--instruments", instruments.join(",")];
  const trading = ["--go-live", GO_LIVE, "--cost-yield-bp", "0.25", "--least-ticket", "500000", "--trades"];
  const { strategies } = await json(["backtest", ...CURVES, ...book, ...trading, ...flags]);
  return Object.fromEntries(strategies.map((row: any) => [row.name, row]));
}

const figuresOf = (label: string, { revalued, gross, trading, daysNotApplied }: any) => [
  label,
  Math.sqrt(revalued.variance),
  Math.sqrt(revalued.monthlyVariance),
  gross,
  trading.trades,
  trading.daysWithTrades,
  trading.cost,
  daysNotApplied,
];
const HEADING = "daily and monthly risk in %, gross, trades, days with trades, cost, days not applied";

const where = ["--data-dir", scratch()];
let limited: any;

beforeAll(async () => {
  const positions = Object.fromEntries(Object.entries(LIMITS).map(([name, max]) => [name, { max }]));
  const terms = { liability, holdings, instruments: INSTRUMENTS, costYieldBp: 0.25, goLive: GO_LIVE };
  const books = [{ id: "pension", ...terms, mandate: { leastTicket: 500_000, positions } }];
  const config = ["--config", file("config.json", { defaults: { models: ["gas-curve"] }, books })];
  async function runLive() {
    await succeed(["run", ...CURVES, "--to", "2021-02-12", "--once", ...config, ...where]);
    await succeed(["run", ...CURVES, "--once", ...config, ...where]);
  }
  [limited] = await Promise.all([
    backtest(INSTRUMENTS, "--strategies", "efficient,key-rate", ...limitFlags),
    runLive(),
  ]);
});

test("the live book and the backtest make the same trades, in swaps and in futures", async () => {
  const hedges = await json(["export", "hedges", "--from", GO_LIVE, ...where]);
  const live = hedges.flatMap(({ date, trades }: any) =>
    trades.map((trade: any) => [date, trade.instrument, trade.face]),
  );
  show(
    `With limits on the swaps: ${HEADING}`,
    ["unhedged", "efficient", "key-rate"].map((name) => figuresOf(name, limited[name])),
  );

  expect(live).toEqual(limited.efficient.trades.map(({ date, instrument, face }: any) => [date, instrument, face]));
  expect(hedges.filter(({ fault }: any) => fault)).toEqual([]);
  const groups = new Set(hedges.flatMap(({ trades }: any) => trades.map(({ terms }: any) => terms.group)));
  expect([...groups]).toEqual(expect.arrayContaining(["swap:30Y", "future:UB"]));
  expect(limited.efficient.revalued.riskRemoved).toBeGreaterThan(0.99);
  expect(limited.efficient.trading.cost).toBeLessThan(limited["key-rate"].trading.cost);
});

test.runIf(SLOW).each([
  ["Swaps and futures", INSTRUMENTS],
  ["Swaps alone", SWAPS],
])("%s, with no limits: efficient costs less than a monthly key-rate match", async (label, instruments) => {
  const { efficient, "key-rate": keyRate, longest } = await backtest(instruments);
  show(`${label}: ${HEADING}`, [
    figuresOf("efficient", efficient),
    figuresOf("key-rate", keyRate),
    figuresOf("longest", longest),
  ]);
  expect(efficient.trading.cost).toBeLessThan(keyRate.trading.cost);
  expect(efficient.revalued.riskRemoved).toBeGreaterThan(0.99);
});

// It installs QuantLib.
test.runIf(SLOW)("QuantLib agrees on the closing positions", async () => {
  const [{ positions, date }] = await json(["export", "positions", ...where]);
  const [last] = await json(["export", "hedges", "--from", date, ...where]);
  const zeros = await json(["convert", TREASURY, "--from", "2023-12-01", "--zero"]);
  const dated = positions.filter(({ type }: any) => ["bond", "swap", "future"].includes(type));
  const termsOf = (id: string) => last.positions.find(({ instrument }: any) => instrument === id)?.terms.security;
  const given = dated.map((position: any) => ({ ...position, ...termsOf(position.id), face: position.face }));
  const theirs = runPeer("closing_positions.py", "QuantLib", { zeros, positions: given });

  const gaps = dated.map(({ type, face, value, cleanPrice }: any, i: number) =>
    type === "future" ? Math.abs(((cleanPrice - theirs[i]) * face) / 100) : Math.abs(value - theirs[i]),
  );
  show(
    "id, face, our value, the gap to QuantLib in money",
    dated.map(({ id, face, value }: any, i: number) => [id, face, value, gaps[i]]),
  );
  expect(new Set(dated.map(({ type }: any) => type)).size).toBe(3);
  expect(Math.max(...gaps)).toBeLessThan(0.01);
});
