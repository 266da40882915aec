import { expect, test } from "vitest";
import { readCashFlows } from "../../shared/loaders/book-files.ts";
import { total } from "../../shared/math/statistics.ts";
import { loadings } from "../../shared/rates/curves/nelson-siegel.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { backtest } from "../../shared/rates/hedging/backtest.ts";
import { hedgeToday } from "../../shared/rates/hedging/hedge-today.ts";
import { hedgedBookSchema } from "../../shared/rates/hedging/policy.ts";
import { STRATEGY_NAMES } from "../../shared/rates/hedging/strategies.ts";
import { extrapolationOf } from "../../shared/rates/portfolio/book.ts";
import { liabilityFlowsOn } from "../../shared/rates/portfolio/liability.ts";
import { DiscountCurve } from "../../shared/rates/pricing/discount-curve.ts";
import { valueFlows } from "../../shared/rates/pricing/valuation.ts";
import { bytes, workbook, zeros } from "../support/curves.ts";

const INPUTS = zeros(200).map((zero) => ({ zero, decay: 0.5 }));
const bookOf = (settings = {}): any =>
  hedgedBookSchema.parse({ id: "b", liability: 30, instruments: [1, 2, 5, 7, 10], ...settings });
const today = (settings = {}) => hedgeToday(bookOf(settings), INPUTS);
const weighted = (settings: object, term: (tenor: number) => number) =>
  total(today(settings).positions.map(({ weight, tenor }) => weight * term(tenor)));

function positionsOver(inputs: any[], settings = {}) {
  const positions: any[] = [];
  backtest(bookOf(settings), inputs, {
    strategies: STRATEGY_NAMES,
    window: 100,
    onDay: (_, desks) => positions.push(desks.map(({ notionals }) => [...notionals])),
  });
  return positions;
}

test("changing the future leaves every earlier position of every strategy as it was", () => {
  const changed = INPUTS.map((input, t) =>
    t < 150 ? input : { decay: 1, zero: { ...input.zero, rates: input.zero.rates.map((rate, i) => rate + i / 10) } },
  );
  const before = positionsOver(INPUTS);
  const after = positionsOver(changed);
  expect(after.slice(0, 150)).toEqual(before.slice(0, 150));
  expect(after[150]).not.toEqual(before[150]);
});

test("the strategies meet their own equations", () => {
  expect(today({ strategy: "longest" }).positions.map(({ weight }) => weight)).toEqual([
    0,
    0,
    0,
    0,
    expect.closeTo(3, 9),
  ]);
  for (const strategy of ["duration", "factor-neutral"]) {
    expect(weighted({ strategy }, () => 1)).toEqual(expect.closeTo(1, 7));
    expect(weighted({ strategy }, (tenor) => tenor)).toEqual(expect.closeTo(30, 7));
  }
  for (const k of [1, 2]) {
    expect(weighted({ strategy: "factor-neutral" }, (tenor) => tenor * loadings(tenor, [0.5])[k])).toBeCloseTo(
      30 * loadings(30, [0.5])[k],
      7,
    );
  }
  expect(today({ side: "asset" }).positions.map(({ face }) => -face)).toEqual(
    today().positions.map(({ face }) => face),
  );
});

test("mse-optimal removes nearly all the risk of a three-factor market", () => {
  const { strategies } = backtest(bookOf(), INPUTS, { strategies: ["mse-optimal"], window: 100 });
  const varianceOf = (name: string) => strategies.find((row) => row.name === name)!.variance;
  expect(varianceOf("mse-optimal")).toBeLessThan(Math.min(varianceOf("duration"), 0.2 * varianceOf("unhedged")));
});

test("a liability that is itself an instrument is hedged without error", () => {
  const { strategies } = backtest(bookOf({ liability: 10 }), INPUTS, { strategies: ["min-variance"], window: 100 });
  expect(strategies.at(-1)!.mae).toBeLessThan(1e-9);
});

test("limits hold, or say why they cannot", () => {
  expect(today().gross > 3).toBe(true);
  expect(today({ maxGross: 3 }).gross).toEqual(expect.closeTo(3, 6));
  expect(Math.min(...today({ longOnly: true }).positions.map(({ weight }) => weight))).toBe(0);
  expect(() => today({ strategy: "duration", maxGross: 2 })).toThrow("gross position of at most 2");
  expect(() => today({ strategy: "factor-neutral", instruments: [5, 10] })).toThrow("needs 4 instruments");
  expect(() => today({ instruments: [4] })).toThrow("does not quote 4Y");
  expect(today({ lastLiquidPoint: 7 }).positions.map(({ tenor }) => tenor)).toEqual([1, 2, 5, 7]);
});

test("bonds and swaps are at par, lots are whole, and costs add up", () => {
  const { positions, cost, risk } = today({
    instruments: [{ type: "swap", tenor: 10, lot: 1000, costPerLot: 2 }],
    costBp: 1,
    strategy: "longest",
  });
  const [{ face, value, lots }] = positions;
  expect(value / face).toEqual(expect.closeTo(1, 12));
  expect(lots! % 1).toBe(0);
  expect(cost).toEqual(expect.closeTo(face / 1e4 + 2 * lots!, 6));
  expect(risk.after.presentValue).toEqual(risk.before.presentValue);
  expect(Math.abs(risk.after.dv01) < risk.before.dv01 / 500).toBe(true);
  expect(risk.before.scenarios.up400).toBeCloseTo(risk.before.presentValue * Math.expm1(-0.04 * 30), 6);
});

test("a book trades only when its rule says so", () => {
  const changes = (rebalance: unknown) =>
    new Set(positionsOver(INPUTS, { rebalance }).map((desks) => String(desks[1]))).size;
  expect(changes("daily")).toBe(200);
  expect(changes("weekly")).toBe(41);
  expect(changes("monthly")).toBe(10);
  expect(changes({ drift: 1e3 })).toBe(1);
});

test.each(["flat-forward", "model", "smith-wilson"])(
  "past the last quote, %s joins the curve, and its exposures are its derivatives",
  (rule) => {
    const { zero } = INPUTS[0];
    const valuation = (rates = zero.rates) =>
      new DiscountCurve({ ...zero, rates }, extrapolationOf(bookOf({ extrapolation: { rule } }), 0.5));
    const flows = [0.1, 4, 45].map((tenor) => ({ tenor, amount: 100 }));
    expect(valuation().zeroRate(30.00001)).toBeCloseTo(zero.rates.at(-1)!, 4);
    for (const [k, exposure] of valueFlows(flows, valuation()).exposure.entries()) {
      const bumped = (by: number) => valueFlows(flows, valuation(zero.rates.with(k, zero.rates[k] + by))).presentValue;
      expect(exposure).toBeCloseTo((100 * (bumped(-1e-4) - bumped(1e-4))) / 2e-4, 2);
    }
    if (rule === "smith-wilson")
      expect(valuation().discountFactor(199) / valuation().discountFactor(200)).toBeCloseTo(1.033, 5);
  },
);

test("a backtest of a liability past the last quote names no winner", () => {
  expect(backtest(bookOf({ liability: 50 }), INPUTS, { strategies: [], window: 100 })).toMatchObject({
    winner: null,
    extrapolation: { share: 1 },
  });
});

test("cash flows age, join, grow and are paid", () => {
  const book = bookOf({
    growth: 1,
    liability: [
      { tenor: 0.5, amount: 1 },
      { date: "2030-01-01", amount: 100 },
      { tenor: 5, amount: 200, from: "2021-01-01" },
    ],
  });
  expect(liabilityFlowsOn(book, "2020-01-01", "2020-01-01").map(({ amount }) => amount)).toEqual([1, 100]);
  expect(liabilityFlowsOn(book, "2020-01-01", "2021-01-01")).toEqual([
    { tenor: expect.closeTo(9, 2), amount: 100 * 1.01 ** 12 },
    { tenor: 5, amount: 200 * 1.01 ** 12 },
  ]);
});

test("futures are whole contracts, and roll as they shorten", () => {
  const inputs = Array.from({ length: 300 }, (_, t) => {
    const contracts = [1.5, 2, 3, 4].map((years, k) => ({ name: `F${k}`, tenor: years - t / 252, rate: 10 }));
    return {
      contracts,
      zero: {
        kind: "zero" as const,
        date: addDays("2020-01-01", t),
        tenors: [0.25, 1, 3],
        rates: [1, 1, 1].map(() => 100 * Math.log(1.1)),
      },
    };
  });
  const book = bookOf({ liability: 3, amount: 1e9, instruments: ["di1"], strategy: "duration" });
  const held = (days: number) => hedgeToday(book, inputs.slice(0, days)).positions;
  expect([held(10), held(300)].map((positions) => positions.map(({ instrument }) => instrument))).toEqual([
    ["F0", "F1", "F2", "F3"],
    ["F2", "F3"],
  ]);
  expect(held(10).map(({ lots }) => Number.isInteger(lots))).toEqual([true, true, true, true]);
  expect(backtest(book, inputs, { strategies: [], window: 10 }).strategies[1].mae).toBeLessThan(1e-9);
});

const flowsIn = (content: string | Uint8Array) =>
  readCashFlows({ name: "f", bytes: typeof content === "string" ? bytes(content) : content });

test.each(
  [
    ['Payment date,Amount\n2040-06-30,"£1,250,000"\nTotal,"£1,250,000"', { date: "2040-06-30", amount: 1_250_000 }],
    ["Datum;Betrag\n30.06.2040;1.250.000,50 €", { date: "2040-06-30", amount: 1_250_000.5 }],
    ["15Y,250000", { tenor: 15, amount: 250_000 }],
    ["months,cash flow\n18,(500)", { tenor: 1.5, amount: -500 }],
    [
      workbook({ Sheet1: [["Pension fund"], [], ["Year", "Benefits"], [2040, 1250]] }),
      { date: "2040-07-01", amount: 1250 },
    ],
  ].map(([content, flow]) => ({ content, flow })),
)("a cash-flow file gives $flow", async ({ content, flow }) => {
  expect(await flowsIn(content as any)).toEqual([flow]);
});

test.each([
  ["date,amount\n", "no cash flow"],
  ["date,amount\n2040-06-30,1.250", "thousands"],
  ["date,amount\n2040-06-30,1,250,000", "more cells"],
  ["date,amount\n2040-06-30,lots", "line 2, column 2"],
  ["tenor,amount\nsoon,5", "neither a date nor a tenor"],
])("a cash-flow file is refused: %j", async (text, fault) => {
  await expect(flowsIn(text)).rejects.toThrow(fault);
});
