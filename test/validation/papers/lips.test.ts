// Lips (2012): the eight models' likelihoods, the subsample of section 6.1, and Table XII's forecasts.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toCsv } from "../../../shared/util/csv.ts";
import { file, json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, SLOW, show } from "../../support/real-data.ts";

const PANEL = [
  dataFile("fred/dgs-11-tenors-1962-2026.csv"),
  "--from",
  "1993-10-01",
  "--every",
  "month",
  "--tenors",
  "3M,6M,1,2,3,5,7,10,20,30",
  ...AS_QUOTED,
  "--noise-floor",
  "0.01",
];
const END = "2011-12-31";
const SPLIT = "2003-11-30";
const MODELS = "kf-pc,kf-garch,kf-2garch,kf-tgarch,kf-egarch,kf-factor-garch,kf-garchx";
const VIX = ["--regressors", dataFile("fred/VIXCLS.csv"), "--regressor-transform", "square"];

/** Capacity utilisation, the funds rate and annual inflation, known 45 days after their month begins. */
function macro() {
  const [use, funds, prices] = ["TCU", "FEDFUNDS", "PCEPI"].map((name) =>
    readFileSync(dataFile(`fred/${name}.csv`), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => line.split(",")),
  );
  const rows = use
    .slice(12)
    .map(([date, value], t) => [
      date,
      Number(value),
      Number(funds[t + 12][1]),
      100 * (Number(prices[t + 12][1]) / Number(prices[t][1]) - 1),
    ]);
  return [
    "--regressors",
    file("macro.csv", toCsv([["date", "use", "funds", "inflation"], ...rows])),
    "--regressor-transform",
    "squared-change",
    "--regressor-lag",
    "45",
  ];
}

async function eightModels(...more: string[]) {
  const compare = (models: string, regressors: string[]) =>
    json(["compare", ...PANEL, "--models", models, "--effort", "normal", ...regressors, ...more]);
  return [...(await compare(MODELS, VIX)), ...(await compare("kf-garchx", macro()))];
}

test("the baseline", async () => {
  const { logLikelihood, params } = await json(["fit", ...PANEL, "--to", END, "--model", "kf-pc"]);
  show("log-likelihood, λ a month", [[logLikelihood, params.lambda[0] / 12]]);
  expect(logLikelihood).toEqual(expect.closeTo(1476.5, 0));
  expect(params.lambda[0] / 12).toEqual(expect.closeTo(0.0495, 3));
});

test.runIf(SLOW)("the eight models, on the whole sample, on the subsample, and out of sample", async () => {
  const whole = await eightModels("--to", END, "--split", SPLIT, "--horizons", "1,6,12");
  const part = await eightModels("--to", SPLIT, "--no-forecasts");
  show(
    "model, whole sample, subsample",
    whole.map((row, k) => [row.model, row.logLikelihood, part[k].logLikelihood]),
  );
  const ratios = ({ byTenor }: any) =>
    byTenor
      .filter(({ tenor }: any) => [0.25, 2, 10, 30].includes(tenor))
      .map(({ rmseRatio }: any) => rmseRatio.toFixed(2))
      .join(" ");
  show(
    "model; RMSE over the random walk's at 3M 2Y 10Y 30Y, for 1, 6 and 12 months",
    whole.map((row) => [row.model, ...row.outOfSample.map(ratios)]),
  );
  // His order: two shocks, then one, then a shock in the factors, then none.
  for (const rows of [whole, part]) {
    const values = [2, 1, 5, 0].map((k) => rows[k].logLikelihood);
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  }
  expect(whole[1].logLikelihood).toBeGreaterThan(0.99 * 1741.26);
});
