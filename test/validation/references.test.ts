import { expect, test } from "vitest";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { json } from "../support/cli.ts";
import { references, SLOW, show } from "../support/real-data.ts";

const WINDOW = references("treasury-2005-2008");
const ALL = [...WINDOW, ...references("treasury-2001-2018"), ...references("treasury-monthly-1993-2011")];
const fit = ({ args, model }: any, ...more: string[]) =>
  json(["fit", ...args, "--model", model, "--noise-floor", "0.01", ...more]);

test.concurrent.each(ALL)(
  "$panel: $model has the reference likelihood",
  async ({ args, path, logLikelihood, firstDays }) => {
    const filtered = await json(["filter", ...args, "--params", path]);
    expect(filtered.logLikelihood).toBeCloseTo(logLikelihood, 4);
    expect(filtered.days.slice(0, 5).map((day: any) => day.logLikelihood)).toEqual(
      firstDays.map((value: number) => expect.closeTo(value, 6)),
    );
  },
);

test.each(WINDOW.filter(({ model }) => ["kf-ns", "ekf-ns", "gas-t-1tv"].includes(model)))(
  "a fit of $model comes within 5%",
  async (reference) => {
    expect((await fit(reference)).logLikelihood).toBeGreaterThan(0.95 * reference.logLikelihood);
  },
);

test.runIf(SLOW)(
  "the wide search finds the best known optima, and no model scores below one that it nests",
  async () => {
    const found = new Map<string, number>();
    const rows: [string, number, number, number][] = [];
    for (const reference of WINDOW.filter(({ optimised }) => optimised)) {
      const began = performance.now();
      const { logLikelihood } = await fit(reference, "--effort", "wide");
      found.set(reference.model, logLikelihood);
      rows.push([
        reference.model,
        reference.logLikelihood,
        logLikelihood - reference.logLikelihood,
        (performance.now() - began) / 1000,
      ]);
    }
    show("model, reference, ours less the reference, seconds", rows);
    expect(rows.filter(([, , gain]) => gain > -1).length).toBeGreaterThanOrEqual(24);
    expect(rows.filter(([, best, gain]) => gain < -0.03 * Math.abs(best))).toEqual([]);
    for (const [model, value] of found) {
      for (const nested of modelNamed(model).nests ?? []) {
        expect(value, `${model} nests ${nested}`).toBeGreaterThan(found.get(nested)! - 0.01);
      }
    }
  },
);
