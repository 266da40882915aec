// Quaedvlieg and Schotman (2016): Table 1's pattern and Figure 1's rolling decay, on public curves with long tenors.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bootstrap, fit, readPanel } from "../../../shared/index.ts";
import { quantile } from "../../../shared/math/statistics.ts";
import { keepTenors } from "../../../shared/rates/curves/curve.ts";
import { CHINA, JAPAN, show } from "../../support/real-data.ts";

const TENORS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50];
const WORST_FIRST = ["ret-ns", "ret-dcs", "ret-garch", "ret-dcs-garch"];
/** 101 curves give 100 returns. */
const WINDOW = 101;
const STRIDE = 50;

type Days = ReturnType<typeof bootstrap>;

async function zeroCurves(path: string, from: string): Promise<Days> {
  const { curves } = await readPanel(readFileSync(path));
  const recent = curves.filter(({ date }) => date >= from);
  return bootstrap(recent, { guards: false }).map((day) => keepTenors(day, (tenor) => TENORS.includes(tenor)));
}

const quickFit = (model: string, days: Days): any => fit(model, days, { effort: "quick" });

function rollingDecays(days: Days): number[] {
  const decays = [];
  for (let end = WINDOW; end <= days.length; end += STRIDE) {
    const { params } = quickFit("ret-ns", days.slice(end - WINDOW, end));
    decays.push(params.lambda[0]);
  }
  return decays;
}

test.each([
  ["Japan", JAPAN, "2007-11-06"],
  ["China", CHINA, "2009-11-30"],
])("%s: GARCH gains more than a moving decay, and the decay wanders", async (name, path, from) => {
  const days = await zeroCurves(path, from);
  const fits = WORST_FIRST.map((model) => quickFit(model, days));
  const rows = fits.map(({ model, logLikelihood, params }) => {
    const gain = logLikelihood - fits[0].logLikelihood;
    const liquid = quickFit(`${model}@20Y`, days);
    return [model, gain, params.lambda[0], params.decayPersistence, liquid.params.lambda[0]];
  });
  show(`${name}: model, gain in log-likelihood, λ, its persistence, λ up to 20Y`, rows);
  const likelihoods = fits.map(({ logLikelihood }) => logLikelihood);
  expect(likelihoods).toEqual(likelihoods.toSorted((a, b) => a - b));

  const decays = rollingDecays(days);
  const low = quantile(decays, 0.05);
  const high = quantile(decays, 0.95);
  show(`${name}: the 100-day λ at 5%, 50% and 95%`, [[low, quantile(decays, 0.5), high]]);
  expect(high / low).toBeGreaterThan(2);
});
