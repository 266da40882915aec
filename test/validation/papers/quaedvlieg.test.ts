// Quaedvlieg and Schotman (2016): Table 1's pattern and Figure 1's rolling decay, on public curves with long tenors.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bootstrap, fit, readPanel } from "../../../shared/index.ts";
import { quantile } from "../../../shared/math/statistics.ts";
import { CHINA, JAPAN, show } from "../../support/real-data.ts";

const TENORS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50];

test.each([
  ["Japan", JAPAN, "2007-11-06"],
  ["China", CHINA, "2009-11-30"],
])("%s: GARCH gains more than a moving decay, and the decay wanders", async (name, path, from) => {
  const { curves } = await readPanel(readFileSync(path));
  const days = bootstrap(
    curves.filter(({ date }) => date >= from),
    { guards: false },
  ).map((day) => ({
    ...day,
    tenors: day.tenors.filter((tenor) => TENORS.includes(tenor)),
    rates: day.rates.filter((_, i) => TENORS.includes(day.tenors[i])),
  }));
  const fits = ["ret-ns", "ret-dcs", "ret-garch", "ret-dcs-garch"].map((model) =>
    [model, `${model}@20Y`].map((id): any => fit(id, days, { effort: "quick" })),
  );
  show(
    `${name}: model, gain in log-likelihood, λ, its persistence, λ up to 20Y`,
    fits.map(([full, liquid]) => [
      full.model,
      full.logLikelihood - fits[0][0].logLikelihood,
      full.params.lambda[0],
      full.params.decayPersistence,
      liquid.params.lambda[0],
    ]),
  );
  const values = fits.map(([full]) => full.logLikelihood);
  expect(values).toEqual(values.toSorted((a, b) => a - b));

  const rolling = [];
  for (let end = 101; end <= days.length; end += 50) {
    rolling.push((fit("ret-ns", days.slice(end - 101, end), { effort: "quick" }).params as any).lambda[0]);
  }
  const [low, middle, high] = [0.05, 0.5, 0.95].map((share) => quantile(rolling, share));
  show(`${name}: the 100-day λ at 5%, 50% and 95%`, [[low, middle, high]]);
  expect(high / low).toBeGreaterThan(2);
});
