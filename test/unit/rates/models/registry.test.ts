// What must hold of every model, so a new one is tested as soon as it is registered.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { keepTenors } from "../../../../shared/rates/curves/curve.ts";
import { filterDays, openFilter } from "../../../../shared/rates/models/filter.ts";
import { MODELS } from "../../../../shared/rates/models/registry.ts";
import { DENSE } from "../../../support/dense-models/index.ts";
import { MODEL_DAYS, MODEL_TENORS, trialPoint } from "../../../support/trial-points.ts";

describe.each(MODELS.map(({ id }) => id))("%s", (id) => {
  test("its gradient agrees with finite differences", () => {
    const { likelihood, point } = trialPoint(id);
    const [gradient] = likelihood.gradients([point, point]);
    for (const [i, x] of point.entries()) {
      const slope = (likelihood.value(point.with(i, x + 1e-7)) - likelihood.value(point.with(i, x - 1e-7))) / 2e-7;
      expect(Math.abs(gradient[i] - slope) / (1 + Math.abs(slope)), `parameter ${i}`).toBeLessThan(1e-3);
    }
  });

  test("a point's value and derivatives are the same in either lane, whatever the other holds", () => {
    const { likelihood, point } = trialPoint(id);
    const other = point.map((x) => x + 0.001);
    const undefinedPoint = point.map(() => Number.NaN);
    const inLane = (lane: number, points: any) => [
      likelihood.values(points)[lane],
      likelihood.gradients(points)[lane],
      likelihood.curvatures(points)[lane](),
    ];
    expect(inLane(1, [undefinedPoint, point])).toEqual(inLane(0, [point, other]));
  });

  // gas-curve maximises another likelihood than it reports, so its own test compares both with their equations.
  const dense = id === "gas-curve" ? undefined : DENSE[id.split("-")[0]];
  if (dense) {
    test("each step agrees with the dense equations, and their sum with the estimator's likelihood", () => {
      const { likelihood, point, parameters } = trialPoint(id);
      const { days, logLikelihood } = filterDays(parameters, MODEL_DAYS);
      for (const [t, expected] of [...dense(parameters, MODEL_DAYS)].entries()) {
        expect(days[t].logLikelihood, `day ${t}`).toBeCloseTo(expected.logLikelihood, 4);
        for (const [k, factor] of (expected.factors ?? []).entries()) expect(days[t].factors[k]).toBeCloseTo(factor, 5);
      }
      expect(likelihood.value(point)).toBeCloseTo(logLikelihood, 7);
    });
  }

  test("streaming, saved and restored in the middle, equals the batch, with random gaps", () => {
    const { parameters } = trialPoint(id);
    const gaps = fc.array(
      fc.oneof(fc.subarray(MODEL_TENORS), fc.subarray(MODEL_TENORS, { minLength: 6 }), fc.constant(MODEL_TENORS)),
      {
        minLength: 16,
        maxLength: 16,
      },
    );
    const property = fc.property(gaps, fc.nat(15), (kept, cut) => {
      const days = kept
        .map((tenors, t) => keepTenors(MODEL_DAYS[t], (tenor) => tenors.includes(tenor)))
        .filter((day) => day.rates.length > 0);
      const batch = filterDays(parameters, days);
      let state = JSON.parse(JSON.stringify(openFilter(parameters).advance(null, days.slice(0, cut))));
      const restored = openFilter(JSON.parse(JSON.stringify(parameters)));
      for (const [t, day] of days.slice(cut).entries()) {
        const stepped = restored.step(state, day);
        expect(stepped.day).toEqual(batch.days[cut + t]);
        state = stepped.state;
      }
      expect(state).toEqual(batch.state);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});
