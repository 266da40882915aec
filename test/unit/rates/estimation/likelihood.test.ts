import { expect, test } from "vitest";
import { diagonal } from "../../../../shared/math/autodiff/matrix.ts";
import { Likelihood } from "../../../../shared/rates/estimation/likelihood.ts";
import { sampleFor } from "../../../../shared/rates/estimation/sample.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { COMMON_TRUTH, simulateModel } from "../../../support/simulated-models.ts";

test("the gate refuses a filter in which a slight change grows", () => {
  const model = modelNamed("gas-n-pc");
  const likelihood = new Likelihood(model, sampleFor(model, simulateModel("kf-ns", 1), 0.5));
  const reasonWith = (gain: number) =>
    likelihood.rejectionReasonAt(likelihood.pointOf({ ...COMMON_TRUTH, gain: diagonal([gain, 1, 1]) }));
  expect(reasonWith(1)).toBe(null);
  expect(reasonWith(1.96)).toEqual(expect.stringContaining("chaotic"));
});
