// The search for each model's best optimum on a panel of 1,000 real days.
import { readFileSync } from "node:fs";
import { readPanel } from "../../shared/index.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { fitWith } from "../../shared/rates/estimation/fit.ts";
import { localSearcher } from "../../shared/rates/estimation/local-search.ts";
import { dataFile, vixVariances } from "./real-data.ts";

const DAYS = 1000;

/** The quotes as they stand, as the papers take them, with the last known VIX as a regressor. */
async function daysOf({ file, from, tenors }: any) {
  const { curves } = await readPanel(readFileSync(dataFile(file)));
  const variances = vixVariances(252);
  return curves
    .filter(({ date }) => date >= from)
    .slice(0, DAYS)
    .map(({ date, ...day }) => {
      const { variance } = variances.findLast((known) => known.date <= date)!;
      const quotes = keepTenors({ date, tenors: day.tenors, rates: day.rates }, (tenor) => tenors.includes(tenor));
      return { ...quotes, kind: "zero" as const, regressors: [variance] };
    });
}

/** By model. The fits are those of `tenorline fit`, but a nested model is searched only once. */
export async function logLikelihoodsFound(panel: any, models: readonly string[], effort: any) {
  const days = await daysOf(panel);
  const nested = new Map();
  const found = new Map<string, number>();
  for (const model of models) {
    let search: ReturnType<typeof localSearcher>;
    const run = async (sample: any, batch: any) => {
      search ??= localSearcher(sample);
      return search(batch);
    };
    const { logLikelihood } = await fitWith(run, model, days, { effort, noiseFloor: 0.01 }, nested);
    found.set(model, logLikelihood);
  }
  return found;
}
