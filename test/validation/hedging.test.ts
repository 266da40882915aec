import { expect, test } from "vitest";
import { getOrCreate, lastOf, zip } from "../../shared/util/collections.ts";
import { json } from "../support/cli.ts";
import { CHINA, GSW, JAPAN, SLOW, show, TREASURY } from "../support/real-data.ts";

const UP_TO_TEN = "1,2,3,4,5,6,7,8,9,10";
const STRATEGIES = ["unhedged", "duration", "factor-neutral", "longest", "min-variance"];

// The variances come from an independent implementation, in the order of STRATEGIES, with λ = 0.5.
const MARKETS = [
  {
    name: "US Treasury",
    path: TREASURY,
    from: "2006-02-09",
    instruments: "1,2,3,5,7,10",
    others: "20,30",
    days: 3727,
    variances: [2.8156, 1.1309, 0.6909, 0.5859, 0.3902],
  },
  {
    name: "Japan",
    path: JAPAN,
    from: "2007-11-06",
    instruments: `${UP_TO_TEN},15,20`,
    others: "25,30,40",
    days: 3518,
    variances: [1.5015, 0.9832, 0.4551, 0.433, 0.3614],
  },
  {
    name: "Fed GSW",
    path: GSW,
    from: "1999-01-01",
    instruments: `${UP_TO_TEN},12,15,20`,
    others: "25,30",
    days: 4057,
    variances: [2.7265, 0.9578, 0.6663, 0.4805, 0.2042],
  },
  {
    name: "China",
    path: CHINA,
    from: "2009-11-30",
    instruments: `${UP_TO_TEN},12,15,20`,
    others: "25,30,40,50",
    days: 3241,
    variances: [1.8704, 1.7421, 1.7683, 1.449, 1.1703],
  },
];

const longestOf = (tenors: string) => lastOf(tenors.split(","));

/** Hedges the market's longest tenor. */
function backtest({ path, from, instruments, others }: (typeof MARKETS)[number], ...flags: string[]) {
  const panel = [path, "--from", from, "--no-guards", "--tenors", `${instruments},${others}`];
  const book = ["--liability", longestOf(others), "--instruments", instruments];
  return json(["backtest", ...panel, ...book, ...flags]);
}

const comparisons = new Map<string, Promise<any>>();

/** One run serves all the checks of a market. Only factor-neutral reads the decay. */
const compared = (market: (typeof MARKETS)[number]) =>
  getOrCreate(comparisons, market.name, () =>
    backtest(market, "--decay", "0.5", "--strategies", "factor-neutral,efficient,min-variance"),
  );

const varianceOf = (strategies: any[], strategy: string) => strategies.find(({ name }) => name === strategy).variance;

test.concurrent.each(MARKETS)("$name: the hedges have the reference variances", async (market) => {
  const { days, strategies } = await compared(market);
  const rows = strategies.map(({ name, variance, gross }: any) => [name, variance, gross]);
  show(`${market.name}: strategy, variance, gross`, rows);

  expect(days).toBe(market.days);
  for (const [strategy, reference] of zip(STRATEGIES, market.variances)) {
    expect(varianceOf(strategies, strategy) / reference, strategy).toBeCloseTo(1, 2);
  }
});

// The Fed's fitted curve has no noise between its tenors, so large offsetting positions work there, and cost variance to give up.
test.concurrent.each(MARKETS)("$name: efficient has min-variance's risk for far less trading", async (market) => {
  const { days, strategies } = await compared(market);
  const [own, other] = strategies.slice(-2);
  const ratios = ["variance", "gross", "turnover"].map((figure) => own[figure] / other[figure]);
  const tradingDays = own.trading.daysWithTrades / days;
  const monthly = SLOW
    ? (await backtest(market, "--strategies", "efficient", "--error-horizon", "month")).strategies.at(-1)
    : own;
  show(`${market.name}: variance, gross, yearly turnover; over min-variance's; days with trades; the monthly horizon`, [
    [own.variance, own.gross, 252 * own.turnover, 252 * other.turnover],
    ratios,
    [tradingDays, monthly.monthlyVariance / own.monthlyVariance, monthly.variance / own.variance],
  ]);

  expect(ratios[0]).toBeLessThan(market.name === "Fed GSW" ? 1.2 : 1.03);
  expect(ratios[1]).toBeLessThan(0.7);
  expect(ratios[2]).toBeLessThan(0.12);
  expect(tradingDays).toBeLessThan(0.15);
  if (SLOW && market.name !== "Fed GSW") expect(monthly.monthlyVariance).toBeLessThan(0.9 * own.monthlyVariance);
});

// From a separate calculation on the same weights, which ages each bond by the calendar days and revalues it.
test("US Treasury: min-variance earns in log returns, and loses in money", async () => {
  const { strategies } = await compared(MARKETS[0]);
  const { mean, revalued } = strategies.at(-1);
  show("min-variance, percent a year: log returns, revalued", [[252 * mean, 252 * revalued.mean]]);
  expect(252 * mean).toBeCloseTo(0.6, 1);
  expect(252 * revalued.mean).toBeCloseTo(-0.97, 1);
});

// From a separate calculation that searches a grid of decays every five days. Without Σw = 1 it gives 0.8245.
test("US Treasury: the factor-neutral hedge on weekly refits has the reference variance", async () => {
  const { strategies } = await backtest(MARKETS[0], "--strategies", "factor-neutral", "--model", "ret-ns");
  expect(strategies.at(-1)).toMatchObject({ name: "factor-neutral", variance: expect.closeTo(0.8629, 2) });
});

test.runIf(SLOW).each(MARKETS)("$name: the papers' hedges, on weekly refits, lose to min-variance", async (market) => {
  const onLiquidTenors = ["--estimate-on", "liquid", "--last-liquid-point", longestOf(market.instruments)];
  const models = [["ret-ns"], ["ret-dcs"], ["ret-dcs-garch"], ["ret-dcs-garch", ...onLiquidTenors]];
  const hedges = ["factor-neutral", "mse-optimal"];

  const results = [];
  for (const model of models) {
    const { strategies } = await backtest(market, "--strategies", hedges.join(","), "--model", ...model);
    const variances = hedges.map((strategy) => varianceOf(strategies, strategy));
    results.push({ label: model.slice(0, 3).join(" "), variances });
  }
  const rows = results.map(({ label, variances }) => [label, ...variances]);
  show(`${market.name}: model, factor-neutral, mse-optimal`, rows);

  const lowest = Math.min(...results.flatMap(({ variances }) => variances));
  expect(lowest).toBeGreaterThan(market.variances[STRATEGIES.indexOf("min-variance")]);
});
