import { expect, test } from "vitest";
import { diagonal } from "../../../../../shared/math/autodiff/matrix.ts";
import { filterDays } from "../../../../../shared/rates/models/filter.ts";
import { MODEL_DAYS, MODEL_TENORS, trialPoint } from "../../../../support/trial-points.ts";

test.each([
  ["ukf-ns", "kf-ns"],
  ["pf-ns", "kf-ns"],
  ["ekf-ns", "kf-ns"],
  ["ukf-nss", "kf-nss"],
  ["pf-nss", "kf-nss"],
])("%s is %s when the decay has no noise", (model, fixed) => {
  const { parameters } = trialPoint(fixed);
  const { lambda, mean, sigma, transition, stateCov } = parameters.params;
  const widened = (matrix: number[][], added: number) =>
    diagonal([...matrix.map((row, i) => row[i]), ...lambda.map(() => added)]);
  const params = {
    mean: [...mean, ...lambda.map(Math.log)],
    sigma,
    transition: widened(transition, 0.9),
    stateCov: widened(stateCov, 0),
  };

  const withMovingDecay = filterDays({ model, tenors: MODEL_TENORS, params }, MODEL_DAYS);
  const withFixedDecay = filterDays(parameters, MODEL_DAYS);
  expect(withMovingDecay.logLikelihood).toBeCloseTo(withFixedDecay.logLikelihood, 6);
});
