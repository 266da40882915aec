import { expect, test } from "vitest";
import { diagonal } from "../../../../../shared/math/autodiff/matrix.ts";
import {
  kalmanUpdate,
  mixture,
  stationaryCovariance,
} from "../../../../../shared/rates/models/state-space/gaussian.ts";

test("one state and one quote give the textbook's update, whatever stands in a quote that was not seen", () => {
  // P = 4, R = 1 and v = 3, so F = 5 and the gain is 4/5.
  const update = kalmanUpdate([[4]], { errors: [3, 99], jacobian: [[1], [1]], seen: [1, 0], variances: [1, 7] });
  expect(update.correction[0]).toBeCloseTo(2.4, 12);
  expect(update.filteredCovariance[0][0]).toBeCloseTo(0.8, 12);
  expect(update.logLikelihood).toBeCloseTo(-0.5 * (Math.log(2 * Math.PI * 5) + 9 / 5), 12);
});

test("a mixture's variance is its parts' own plus that of their means", () => {
  const parts = [
    { mean: [0], covariance: [[1]] },
    { mean: [4], covariance: [[3]] },
  ];
  expect(mixture(parts, [0.5, 0.5])).toEqual({ mean: [2], covariance: [[6]] });
});

test("the stationary variance of an AR(1) is q/(1 − φ²), and NaN past a unit root", () => {
  const noise = diagonal([3, 1, 1]);
  expect(stationaryCovariance(diagonal([0.5, 0.2, 0]), noise)[0][0]).toBeCloseTo(4, 12);
  expect(stationaryCovariance(diagonal([1.1, 0.2, 0]), noise)[0][0]).toBeNaN();
});
