// Lips (2012): the eight models' likelihoods, the subsample of section 6.1, and Table XII's forecasts.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toCsv } from "../../../shared/util/csv.ts";
import { file, json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, SLOW, show } from "../../support/real-data.ts";

const MONTHLY = ["--from", "1993-10-01", "--every", "month", "--tenors", "3M,6M,1,2,3,5,7,10,20,30"];
const PANEL = [dataFile("fred/dgs-11-tenors-1962-2026.csv"), ...MONTHLY, ...AS_QUOTED, "--noise-floor", "0.01"];
const END = "2011-12-31";
const SPLIT = "2003-11-30";
const MODELS = "kf-pc,kf-garch,kf-2garch,kf-tgarch,kf-egarch,kf-factor-garch,kf-garchx";
/** His order: two shocks, then one, then a shock in the factors, then none. */
const BEST_FIRST = ["kf-2garch", "kf-garch", "kf-factor-garch", "kf-pc"];
const VIX = ["--regressors", dataFile("fred/VIXCLS.csv"), "--regressor-transform", "square"];

function fredSeries(name: string) {
  const text = readFileSync(dataFile(`fred/${name}.csv`), "utf8");
  const [, ...lines] = text.trim().split(/\r?\n/);
  return lines.map((line) => {
    const [date, value] = line.split(",");
    return { date, value: Number(value) };
  });
}

/** Capacity utilisation, the funds rate and annual inflation, known 45 days after their month begins. */
function macroRegressors() {
  const utilisation = fredSeries("TCU");
  const fundsRate = fredSeries("FEDFUNDS");
  const prices = fredSeries("PCEPI");

  const rows = [];
  for (let t = 12; t < utilisation.length; t++) {
    const inflation = 100 * (prices[t].value / prices[t - 12].value - 1);
    rows.push([utilisation[t].date, utilisation[t].value, fundsRate[t].value, inflation]);
  }
  const path = file("macro.csv", toCsv([["date", "use", "funds", "inflation"], ...rows]));
  return ["--regressors", path, "--regressor-transform", "squared-change", "--regressor-lag", "45"];
}

async function eightModels(...flags: string[]): Promise<any[]> {
  const compare = (models: string, regressors: string[]) =>
    json(["compare", ...PANEL, "--models", models, "--effort", "normal", ...regressors, ...flags]);
  const withVix = await compare(MODELS, VIX);
  const withMacro = await compare("kf-garchx", macroRegressors());
  return [...withVix, ...withMacro];
}

const likelihoodOf = (fits: any[], model: string) => fits.find((fit) => fit.model === model).logLikelihood;

function describeRatios({ byTenor }: any) {
  const shown = byTenor.filter(({ tenor }: any) => [0.25, 2, 10, 30].includes(tenor));
  return shown.map(({ rmseRatio }: any) => rmseRatio.toFixed(2)).join(" ");
}

test("the baseline", async () => {
  const { logLikelihood, params } = await json(["fit", ...PANEL, "--to", END, "--model", "kf-pc"]);
  const monthlyDecay = params.lambda[0] / 12;
  show("log-likelihood, λ a month", [[logLikelihood, monthlyDecay]]);
  expect(logLikelihood).toBeCloseTo(1476.5, 0);
  expect(monthlyDecay).toBeCloseTo(0.0495, 3);
});

test.runIf(SLOW)("the eight models, on the whole sample, on the subsample, and out of sample", async () => {
  const whole = await eightModels("--to", END, "--split", SPLIT, "--horizons", "1,6,12");
  const subsample = await eightModels("--to", SPLIT, "--no-forecasts");

  const likelihoodRows = whole.map(({ model, logLikelihood }, k) => [model, logLikelihood, subsample[k].logLikelihood]);
  show("model, whole sample, subsample", likelihoodRows);
  const forecastRows = whole.map(({ model, outOfSample }) => [model, ...outOfSample.map(describeRatios)]);
  show("model; RMSE over the random walk's at 3M 2Y 10Y 30Y, for 1, 6 and 12 months", forecastRows);

  for (const fits of [whole, subsample]) {
    const likelihoods = BEST_FIRST.map((model) => likelihoodOf(fits, model));
    expect(likelihoods).toEqual(likelihoods.toSorted((a, b) => b - a));
  }
  expect(likelihoodOf(whole, "kf-garch")).toBeGreaterThan(0.99 * 1741.26);
});
