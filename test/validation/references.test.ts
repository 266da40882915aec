import { expect, test } from "vitest";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { json } from "../support/cli.ts";
import { references, SLOW, show } from "../support/real-data.ts";

const WINDOW = references("treasury-2005-2008");
const ALL = [...WINDOW, ...references("treasury-2001-2018"), ...references("treasury-monthly-1993-2011")];

async function fittedLikelihood({ args, model }: any, ...flags: string[]): Promise<number> {
  const { logLikelihood } = await json(["fit", ...args, "--model", model, "--noise-floor", "0.01", ...flags]);
  return logLikelihood;
}

test.concurrent.each(ALL)("$panel: $model has the reference likelihood", async (reference) => {
  const { logLikelihood, days } = await json(["filter", ...reference.args, "--params", reference.path]);
  expect(logLikelihood).toBeCloseTo(reference.logLikelihood, 4);

  const firstDays = days.slice(0, 5).map((day: any) => day.logLikelihood);
  expect(firstDays).toEqual(reference.firstDays.map((value: number) => expect.closeTo(value, 6)));
});

const MAIN_MODELS = WINDOW.filter(({ model }) => ["kf-ns", "ekf-ns", "gas-t-1tv"].includes(model));

test.each(MAIN_MODELS)("a fit of $model comes within 5%", async (reference) => {
  expect(await fittedLikelihood(reference)).toBeGreaterThan(0.95 * reference.logLikelihood);
});

async function searchWidely(reference: any) {
  const began = performance.now();
  const found = await fittedLikelihood(reference, "--effort", "wide");
  const seconds = (performance.now() - began) / 1000;
  const { model, logLikelihood: best } = reference;
  return { model, best, found, gain: found - best, seconds };
}

test.runIf(SLOW)(
  "the wide search finds the best known optima, and no model scores below one that it nests",
  async () => {
    const searches = [];
    for (const reference of WINDOW.filter(({ optimised }) => optimised)) searches.push(await searchWidely(reference));
    const rows = searches.map(({ model, best, gain, seconds }) => [model, best, gain, seconds]);
    show("model, reference, ours less the reference, seconds", rows);

    const matched = searches.filter(({ gain }) => gain > -1);
    expect(matched.length).toBeGreaterThanOrEqual(24);
    const farBelow = searches.filter(({ best, gain }) => gain < -0.03 * Math.abs(best));
    expect(farBelow).toEqual([]);

    const foundFor = new Map(searches.map(({ model, found }) => [model, found]));
    for (const { model, found } of searches) {
      for (const nested of modelNamed(model).nests ?? []) {
        expect(found, `${model} nests ${nested}`).toBeGreaterThan(foundFor.get(nested)! - 0.01);
      }
    }
  },
);
