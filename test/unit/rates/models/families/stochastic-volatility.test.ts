import { expect, test } from "vitest";
import { filterDays } from "../../../../../shared/rates/models/filter.ts";
import { MODEL_DAYS, MODEL_TENORS, trialPoint } from "../../../../support/trial-points.ts";

test("sv-t-1tv is kf-pc when its volatility has no noise and its tails are thin", () => {
  const { parameters } = trialPoint("kf-pc");
  const params = { ...parameters.params, volPersistence: [0.9], volNoise: [0], nu: 1e12 };

  const stochastic = filterDays({ model: "sv-t-1tv", tenors: MODEL_TENORS, params }, MODEL_DAYS);
  const constant = filterDays(parameters, MODEL_DAYS);
  expect(stochastic.logLikelihood).toBeCloseTo(constant.logLikelihood, 3);
});
