// Koopman, Lucas and Zamojski (2017), Table 6 and section 5.1: the thirteen models, daily, weekly and monthly.
import { expect, test } from "vitest";
import { THIRTEEN_MODELS } from "../../../shared/rates/evaluation/model-study.ts";
import { json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, GSW, SLOW, show, TREASURY } from "../../support/real-data.ts";

const YEARS = ["--from", "1997-01-01", "--to", "2015-12-31"];
const US = [TREASURY, ...YEARS, "--tenors", "3M,6M,1,2,3,5,7,10,20,30"];
const FAMA_BLISS = dataFile("diebold-li/fama-bliss-unsmoothed-1970-2000.txt");

const QUICK_PANELS = {
  "Fama-Bliss, monthly": [FAMA_BLISS, "--from", "1985-01-01", "--tenors", "3M,6M,1,2,3,5,7,10"],
};
const SLOW_PANELS = {
  "Treasury, daily": US,
  "Treasury, weekly": [...US, "--every", "week"],
  "Treasury, monthly": [...US, "--every", "month"],
  "GSW, weekly": [GSW, ...YEARS, "--tenors", "1,2,3,5,7,10,15,20,25,30", "--every", "week"],
};
const PANELS = SLOW ? { ...QUICK_PANELS, ...SLOW_PANELS } : QUICK_PANELS;

const SIMPLEST_FIRST = ["gas-n-1c", "gas-n-pc", "gas-t-pc", "gas-t-1tv", "gas-t-ptv", "gas-t-ptv-c"];

test.each(Object.entries(PANELS))("%s: moving variances and fat tails raise the likelihood", async (name, panel) => {
  const models = THIRTEEN_MODELS.join(",");
  const fits: any[] = await json(["compare", ...panel, ...AS_QUOTED, "--models", models, "--no-forecasts"]);
  const rows = fits.map(({ model, logLikelihood, days, rank }) => [model, logLikelihood / days, rank]);
  show(`${name}: model, log-likelihood an observation, rank by AIC`, rows);

  const likelihoodOf = (model: string) => fits.find((fit) => fit.model === model).logLikelihood;
  const likelihoods = SIMPLEST_FIRST.map(likelihoodOf);
  expect(likelihoods).toEqual(likelihoods.toSorted((a, b) => a - b));
  expect(likelihoodOf("sv-t-1tv")).toBeGreaterThan(likelihoodOf("kf-1c"));
});
