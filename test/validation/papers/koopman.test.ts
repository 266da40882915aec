// Koopman, Lucas and Zamojski (2017), Table 6 and section 5.1: the thirteen models, daily, weekly and monthly.
import { expect, test } from "vitest";
import { THIRTEEN_MODELS } from "../../../shared/rates/evaluation/model-study.ts";
import { json } from "../../support/cli.ts";
import { AS_QUOTED, dataFile, GSW, SLOW, show, TREASURY } from "../../support/real-data.ts";

const YEARS = ["--from", "1997-01-01", "--to", "2015-12-31"];
const US = [TREASURY, ...YEARS, "--tenors", "3M,6M,1,2,3,5,7,10,20,30"];

test.each(
  Object.entries({
    "Fama-Bliss, monthly": [
      dataFile("diebold-li/fama-bliss-unsmoothed-1970-2000.txt"),
      "--from",
      "1985-01-01",
      "--tenors",
      "3M,6M,1,2,3,5,7,10",
    ],
    ...(SLOW && {
      "Treasury, daily": US,
      "Treasury, weekly": [...US, "--every", "week"],
      "Treasury, monthly": [...US, "--every", "month"],
      "GSW, weekly": [GSW, ...YEARS, "--tenors", "1,2,3,5,7,10,15,20,25,30", "--every", "week"],
    }),
  }),
)("%s: moving variances and fat tails raise the likelihood", async (name, panel) => {
  const rows = await json(["compare", ...panel, ...AS_QUOTED, "--models", THIRTEEN_MODELS.join(), "--no-forecasts"]);
  show(
    `${name}: model, log-likelihood an observation, rank by AIC`,
    rows.map(({ model, logLikelihood, days, rank }: any) => [model, logLikelihood / days, rank]),
  );
  const of = (model: string) => rows.find((row: any) => row.model === model).logLikelihood;
  const ladder = ["gas-n-1c", "gas-n-pc", "gas-t-pc", "gas-t-1tv", "gas-t-ptv", "gas-t-ptv-c"].map(of);
  expect(ladder).toEqual(ladder.toSorted((a, b) => a - b));
  expect(of("sv-t-1tv")).toBeGreaterThan(of("kf-1c"));
});
