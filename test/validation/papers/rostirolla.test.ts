// Rostirolla and Portugal (2024): the in-sample table, and the credit portfolio of section 5, on DI1 futures.
import { beforeAll, expect, test } from "vitest";
import { seededRandom } from "../../../shared/math/random.ts";
import { rootMeanSquare } from "../../../shared/math/statistics.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { file, json } from "../../support/cli.ts";
import { DI1, SLOW, show } from "../../support/real-data.ts";

const MODELS = ["two-step", "kgas-3f", "kgas-3f-v", "kgas-4f", "kgas-4f-v"];
const fitted = new Map<string, string>();

beforeAll(async () => {
  for (const model of MODELS) {
    fitted.set(
      model,
      file("params.json", await json(["fit", ...DI1, "--model", model, "--effort", SLOW ? "normal" : "quick"])),
    );
  }
});

test("the in-sample table", async () => {
  const rows = [];
  for (const [model, params] of fitted) {
    const { days, logLikelihood } = await json(["filter", ...DI1, "--params", params]);
    rows.push([
      model,
      logLikelihood,
      rootMeanSquare(days.flatMap(({ residuals }: any) => residuals.filter((x: any) => x !== null))),
    ]);
  }
  show("model, log-likelihood, RMSE in percent", rows);
  for (const [simple, wider] of [
    [0, 1],
    [1, 2],
    [1, 3],
    [3, 4],
  ]) {
    expect(rows[wider][1]).toBeGreaterThan(rows[simple][1]);
  }
});

/** Each month adds 30 loans, which repay R$ 1 thousand to 10 million after 1,764 to 10,080 business days. */
async function creditPortfolio() {
  const random = seededRandom(1);
  const between = (low: number, high: number) => Math.round(low + (high - low) * random.uniform());
  const dates: string[] = (await json(["convert", ...DI1, "--from", "2018-01-03"])).dates;
  const firsts = dates.filter((date, t) => date.slice(0, 7) !== dates[t - 1]?.slice(0, 7));
  const loans = firsts.flatMap((from) =>
    Array.from({ length: 30 }, () => [between(1764, 10_080) / 252, between(1e3, 1e7), from]),
  );
  return file("loans.csv", toCsv([["tenor", "amount", "from"], ...loans]));
}

test.each([
  ["credit portfolio", "whole sample"],
  ...(SLOW
    ? [
        ["credit portfolio", "out of sample"],
        ["10-year rate", "whole sample"],
        ["10-year rate", "out of sample"],
      ]
    : []),
])("%s, %s: every model's hedge removes most of the risk", async (what, sample) => {
  const book =
    what === "credit portfolio"
      ? ["--liability", await creditPortfolio(), "--side", "asset"]
      : ["--liability", "10Y", "--amount", "1e9", "--last-liquid-point", "5Y"];
  const trading = [
    "--instruments",
    "di1",
    "--cost-per-lot",
    "5",
    "--rebalance",
    "monthly",
    "--strategies",
    "mse-optimal,factor-neutral,min-variance",
  ];
  const rows = [];
  for (const [model, params] of fitted) {
    const parameters =
      sample === "whole sample" ? ["--params", params, "--window", "1"] : ["--model", model, "--window", "250"];
    const { strategies, days, from, extrapolation } = await json([
      "backtest",
      ...DI1,
      ...book,
      ...trading,
      ...parameters,
    ]);
    const named = Object.fromEntries(
      strategies.map((row: any) => [row.name, { ...row, rmse: Math.sqrt(row.variance + row.mean ** 2) }]),
    );
    const own = named["mse-optimal"];
    if (rows.length === 0) {
      rows.push(
        [`${days} days from ${from}, share extrapolated`, extrapolation.share],
        ...["unhedged", "duration", "longest", "min-variance"].map((name) => [
          name,
          named[name].mean,
          named[name].rmse,
          named[name].gross,
        ]),
      );
    }
    rows.push([model, own.mean, own.rmse, own.gross, own.cost, named["factor-neutral"].rmse]);
    expect(own.riskRemoved).toBeGreaterThan(0.5);
  }
  show(`${what}, ${sample}: bias, RMSE, gross and cost of mse-optimal; RMSE of factor-neutral`, rows);
});
