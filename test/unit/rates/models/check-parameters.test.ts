import { expect, test } from "vitest";
import { diagonal } from "../../../../shared/math/autodiff/matrix.ts";
import { checkParameters, regressorCount } from "../../../../shared/rates/models/check-parameters.ts";
import { trialPoint } from "../../../support/trial-points.ts";

test.each([
  ["kf-ns", { sigma: [1, 2] }, "params.sigma must be a list of 7"],
  ["kf-ns", { lambda: [-1] }, "lambda must be positive"],
  ["kf-ns", { transition: diagonal([1.01, 0.5, 0.5]) }, "stationary"],
  ["kf-pc", { stateCov: diagonal([1, -1, 1]) }, "covariance"],
  ["gas-t-1c", { nu: 1e16 }, "at most 1000"],
  ["ret-garch", { alpha: 0.9 }, "sum below 1"],
])("parameters that make no %s are refused: %j", (id, change, fault) => {
  const { parameters } = trialPoint(id);
  expect(() => checkParameters({ ...parameters, params: { ...parameters.params, ...change } })).toThrow(fault);
});

test.each(["kf-garch", "pf-ns", "gas-n-pc", "sv-t-1tv", "ret-ns", "kgas-3f", "two-step"])(
  "%s refuses a noise of 0",
  (id) => {
    const { parameters } = trialPoint(id);
    const params = { ...parameters.params, sigma: parameters.params.sigma.with(0, 0) };
    expect(() => checkParameters({ ...parameters, params })).toThrow("sigma must be positive");
  },
);

test("only a model with regressors counts any", () => {
  expect(regressorCount(trialPoint("kf-garchx").parameters)).toBe(1);
  expect(regressorCount(trialPoint("kf-garch").parameters)).toBe(0);
});
