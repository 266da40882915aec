import { expect, test } from "vitest";
import { namedLeaves } from "../../../../shared/math/autodiff/tree.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { zeros } from "../../../support/curves.ts";
import { simulateModel, TRUTHS } from "../../../support/simulated-models.ts";

/** How many standard errors each estimate lies from the truth. */
function standardisedMisses(model: string, seed: number): number[] {
  const { params, standardErrors } = fit(model, simulateModel(model, seed), { effort: "quick" });
  const estimates = namedLeaves<number>(params);
  const errors = namedLeaves<number | null>(standardErrors);
  return [...namedLeaves<number>(TRUTHS[model])].flatMap(([name, truth]) => {
    const error = errors.get(name);
    if (!error) return [];
    const estimate = estimates.get(name)!;
    // A shock's sign cannot be identified.
    const miss = name.includes("loading") ? Math.abs(estimate) - Math.abs(truth) : estimate - truth;
    return Math.abs(miss) / error;
  });
}

test.each(Object.keys(TRUTHS))(
  "on data from %s, about 19 in 20 estimates lie within two standard errors of the truth",
  (model) => {
    const misses: number[] = [];
    for (let seed = 1; misses.length < 120; seed++) misses.push(...standardisedMisses(model, seed));
    const shareWithin = (errors: number) => misses.filter((miss) => miss < errors).length / misses.length;
    expect(shareWithin(1.96)).toBeGreaterThan(0.86);
    expect(shareWithin(1)).toBeLessThan(0.82);
  },
);

test("a noise that reaches the floor is reported as on its bound, with no standard error", () => {
  const { params, atBounds, standardErrors } = fit("kf-ns", zeros(150), { effort: "quick", noiseFloor: 5 }) as any;
  expect(params.sigma[4]).toEqual(expect.closeTo(0.05, 4));
  expect(atBounds.includes("sigma[4]")).toBe(true);
  expect(standardErrors.sigma[4]).toBe(null);
});
