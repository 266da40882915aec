// Rostirolla and Portugal (2024): the in-sample table, and the credit portfolio of section 5, on DI1 futures.
import { beforeAll, expect, test } from "vitest";
import { seededRandom } from "../../../shared/math/random.ts";
import { rootMeanSquare } from "../../../shared/math/statistics.ts";
import { BUSINESS_DAYS_PER_YEAR } from "../../../shared/rates/dates/year-lengths.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { file, json } from "../../support/cli.ts";
import { DI1, SLOW, show } from "../../support/real-data.ts";

const MODELS = ["two-step", "kgas-3f", "kgas-3f-v", "kgas-4f", "kgas-4f-v"];
const BASELINES = ["unhedged", "duration", "longest", "min-variance"];
const TRADING = ["--instruments", "di1", "--cost-per-lot", "5", "--rebalance", "monthly"];
const STRATEGIES = ["--strategies", "mse-optimal,mse-model,factor-neutral,min-variance"];

/** By model, the file of its parameters on the whole sample. */
const parameterFiles = new Map<string, string>();

beforeAll(async () => {
  for (const model of MODELS) {
    const parameters = await json(["fit", ...DI1, "--model", model, "--effort", SLOW ? "normal" : "quick"]);
    parameterFiles.set(model, file("params.json", parameters));
  }
});

test("the in-sample table", async () => {
  const likelihoods: Record<string, number> = {};
  const rows = [];
  for (const [model, path] of parameterFiles) {
    const { days, logLikelihood } = await json(["filter", ...DI1, "--params", path]);
    const residuals = days.flatMap((day: any) => day.residuals).filter((residual: any) => residual !== null);
    likelihoods[model] = logLikelihood;
    rows.push([model, logLikelihood, rootMeanSquare(residuals)]);
  }
  show("model, log-likelihood, RMSE in percent", rows);

  expect(likelihoods["kgas-3f"]).toBeGreaterThan(likelihoods["two-step"]);
  expect(likelihoods["kgas-3f-v"]).toBeGreaterThan(likelihoods["kgas-3f"]);
  expect(likelihoods["kgas-4f"]).toBeGreaterThan(likelihoods["kgas-3f"]);
  expect(likelihoods["kgas-4f-v"]).toBeGreaterThan(likelihoods["kgas-4f"]);
});

/** Each month adds 30 loans, which repay R$ 1 thousand to 10 million after 1,764 to 10,080 business days. */
async function creditPortfolio() {
  const random = seededRandom(1);
  const between = (low: number, high: number) => Math.round(low + (high - low) * random.uniform());
  const loanFrom = (date: string) => [between(1764, 10_080) / BUSINESS_DAYS_PER_YEAR, between(1e3, 1e7), date];

  const { dates }: { dates: string[] } = await json(["convert", ...DI1, "--from", "2018-01-03"]);
  const monthStarts = dates.filter((date, t) => date.slice(0, 7) !== dates[t - 1]?.slice(0, 7));
  const loans = monthStarts.flatMap((date) => Array.from({ length: 30 }, () => loanFrom(date)));
  return file("loans.csv", toCsv([["tenor", "amount", "from"], ...loans]));
}

async function bookFlags(name: string) {
  if (name === "credit portfolio") return ["--liability", await creditPortfolio(), "--side", "asset"];
  return ["--liability", "10Y", "--amount", "1e9", "--last-liquid-point", "5Y"];
}

function modelFlags(model: string, sample: string) {
  if (sample === "whole sample") return ["--params", parameterFiles.get(model)!, "--window", "1"];
  return ["--model", model, "--window", "250"];
}

function scoreOf(backtest: any, strategy: string) {
  const score = backtest.strategies.find(({ name }: any) => name === strategy);
  return { ...score, rmse: Math.sqrt(score.variance + score.mean ** 2) };
}

/** What is the same for every model. */
function commonRows(backtest: any) {
  const { days, from, extrapolation } = backtest;
  const baselines = BASELINES.map((name) => {
    const { mean, rmse, gross } = scoreOf(backtest, name);
    return [name, mean, rmse, gross];
  });
  return [[`${days} days from ${from}, share extrapolated`, extrapolation.share], ...baselines];
}

const QUICK_CASES = [["credit portfolio", "whole sample"]];
const SLOW_CASES = [
  ["credit portfolio", "out of sample"],
  ["10-year rate", "whole sample"],
  ["10-year rate", "out of sample"],
];
const CASES = SLOW ? [...QUICK_CASES, ...SLOW_CASES] : QUICK_CASES;

test.each(CASES)("%s, %s: every model's hedge removes most of the risk", async (name, sample) => {
  const book = await bookFlags(name);
  const rows = [];
  for (const model of MODELS) {
    const backtest = await json(["backtest", ...DI1, ...book, ...TRADING, ...STRATEGIES, ...modelFlags(model, sample)]);
    if (rows.length === 0) rows.push(...commonRows(backtest));

    const { mean, rmse, gross, cost, riskRemoved } = scoreOf(backtest, "mse-optimal");
    const full = scoreOf(backtest, "mse-model");
    rows.push([model, mean, rmse, gross, cost, scoreOf(backtest, "factor-neutral").rmse, full.mean, full.rmse]);
    expect(full.riskRemoved).toBeGreaterThan(0.5);
    expect(riskRemoved).toBeGreaterThan(0.5);
  }
  show(
    `${name}, ${sample}: bias, RMSE, gross and cost of mse-optimal; RMSE of factor-neutral; bias and RMSE of mse-model`,
    rows,
  );
});
