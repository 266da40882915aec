// How many of the reference optima each effort finds, and how long its commands take.
import { total } from "../../shared/math/statistics.ts";
import { EFFORTS } from "../../shared/rates/estimation/budgets.ts";
import { json } from "../support/cli.ts";
import { references, show } from "../support/real-data.ts";
import { seconds } from "./measure.ts";

/** In log-likelihood. */
const FOUND_WITHIN = 0.01;

async function search({ args, model, logLikelihood }: any, effort: string) {
  let shortfall = 0;
  const took = await seconds(async () => {
    const fitted = await json(["fit", ...args, "--model", model, "--noise-floor", "0.01", "--effort", effort]);
    shortfall = logLikelihood - fitted.logLikelihood;
  });
  return { model, took, shortfall };
}

export async function run() {
  const optimised = references("treasury-2005-2008").filter((reference) => reference.optimised);
  const efforts = [];
  for (const effort of Object.keys(EFFORTS)) {
    const searches = [];
    for (const reference of optimised) searches.push(await search(reference, effort));
    const missed = searches.filter(({ shortfall }) => shortfall >= FOUND_WITHIN);
    efforts.push({ effort, missed, times: searches.map(({ took }) => took) });
  }

  const wideSeconds = total(efforts.find(({ effort }) => effort === "wide")!.times);
  const rows = efforts.map(({ effort, missed, times }) => [
    effort,
    optimised.length - missed.length,
    total(times),
    total(times) / wideSeconds,
    Math.max(...times),
    missed.map(({ model, shortfall }) => `${model} by ${shortfall.toFixed(2)}`).join(", "),
  ]);
  show(`effort, found of ${optimised.length}, seconds for all, over wide's, the longest, missed`, rows);
}
