import { expect, test } from "vitest";
import { addReturns, emptyCovariance, varianceOfExposure } from "../../../../shared/rates/risk/ewma-covariance.ts";

test("with a half-life of one day, yesterday counts half as much as today", () => {
  const covariance = emptyCovariance();
  addReturns(covariance, { tenors: [1, 2], rates: [2, 0] }, 1);
  addReturns(covariance, { tenors: [1, 2], rates: [1, 3] }, 1);
  expect(varianceOfExposure(covariance, [1, 2], [1, 0])).toBeCloseTo((0.5 * 4 + 1) / 1.5, 12);
  expect(varianceOfExposure(covariance, [1, 2], [1, -1])).toBeCloseTo((0.5 * 4 + 4) / 1.5, 12);
});

test("a new tenor's past, and a missing return, are interpolated", () => {
  const withGaps = emptyCovariance();
  addReturns(withGaps, { tenors: [1, 3], rates: [2, 4] }, 1);
  addReturns(withGaps, { tenors: [1, 2, 3], rates: [1, 5, 1] }, 1);
  addReturns(withGaps, { tenors: [1, 3], rates: [0, 2] }, 1);

  const complete = emptyCovariance();
  for (const rates of [
    [2, 3, 4],
    [1, 5, 1],
    [0, 1, 2],
  ])
    addReturns(complete, { tenors: [1, 2, 3], rates }, 1);
  expect(withGaps).toEqual(complete);
});
