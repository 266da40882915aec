// How sure the search is. best-optima.json has the best that any search of ours has found, with several seeds.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { ROOT } from "../support/cli.ts";
import { logLikelihoodsFound } from "../support/optima.ts";
import { references, SLOW, show } from "../support/real-data.ts";

const OPTIMISED = references("treasury-2005-2008").filter(({ optimised }) => optimised);
const REFERENCE = {
  name: "Treasury 2005-2008",
  file: "us-treasury/par-yield-curve-1990-2024.csv",
  from: "2005-01-05",
  tenors: OPTIMISED[0].tenors,
  best: Object.fromEntries(OPTIMISED.map(({ model, logLikelihood }) => [model, logLikelihood])),
};
const OTHERS = JSON.parse(readFileSync(join(ROOT, "test/fixtures/best-optima.json"), "utf8"));

/** In log-likelihood, by model. It also checks that no model scores below one that it nests. */
async function shortfallsOn(panel: any, effort: string) {
  const found = await logLikelihoodsFound(panel, Object.keys(panel.best), effort);
  for (const [model, logLikelihood] of found) {
    for (const nested of modelNamed(model).nests ?? []) {
      expect(logLikelihood, `${model} nests ${nested}`).toBeGreaterThan(found.get(nested)! - 0.01);
    }
  }
  const shortfalls = Array.from(found, ([model, logLikelihood]) => [model, panel.best[model] - logLikelihood] as const);
  const missed = shortfalls.filter(([, shortfall]) => shortfall >= 0.01);
  show(`${panel.name}, ${effort}: model, shortfall`, missed);
  return missed;
}

test.each(SLOW ? ["normal", "wide"] : ["normal"])(
  "the %s search comes within 0.01 of all 30 reference optima",
  async (effort) => {
    expect(OPTIMISED).toHaveLength(30);
    expect(await shortfallsOn(REFERENCE, effort)).toEqual([]);
  },
  1_800_000,
);

const SEARCHES = OTHERS.flatMap((panel: any) => [
  { panel, effort: "normal", mostMissed: 4, worst: 170 },
  { panel, effort: "wide", mostMissed: 1, worst: 20 },
]);

test.runIf(SLOW).each<any>(SEARCHES)(
  "on $panel.name, the $effort search misses at most $mostMissed optima by a point",
  async ({ panel, effort, mostMissed, worst }) => {
    const missed = await shortfallsOn(panel, effort);
    expect(missed.filter(([, shortfall]) => shortfall >= 1).length).toBeLessThanOrEqual(mostMissed);
    expect(missed.filter(([, shortfall]) => shortfall > worst)).toEqual([]);
  },
  1_800_000,
);
