import { expect, test } from "vitest";
import { dotProduct, projector, regress } from "../../../shared/math/least-squares.ts";

const LINE = [
  [1, 0],
  [1, 1],
  [1, 2],
];

test("a line through (0, 1), (1, 2) and (2, 6) has intercept ½ and slope 2½", () => {
  const { coefficients, squaredError } = regress(LINE, [1, 2, 6], 0);
  expect(coefficients).toEqual([expect.closeTo(0.5, 12), expect.closeTo(2.5, 12)]);
  expect(squaredError).toBeCloseTo(1.5, 12);
});

test("a ridge shrinks the slope but not the level", () => {
  expect(regress(LINE, [1, 2, 6], 1e12).coefficients).toEqual([expect.closeTo(3, 9), expect.closeTo(0, 9)]);
});

test("a point without weight has no effect", () => {
  const [, slope] = projector(LINE, 0, [1, 1, 0]);
  expect(dotProduct(slope, [1, 2, 6])).toBeCloseTo(1, 12);
});
