import { expect, test } from "vitest";
import { naturalSpline } from "../../../shared/math/spline.ts";

test("the spline through (0, 0), (1, 1) and (2, 0) is 1.5·x − x³/2, and its mirror image", () => {
  const spline = naturalSpline([0, 1, 2], [0, 1, 0]);
  expect(spline(0.5)).toBeCloseTo(0.6875, 12);
  expect(spline(1)).toBeCloseTo(1, 12);
  expect(spline(1.5)).toBeCloseTo(0.6875, 12);
});

test("points on a line give that line", () => {
  expect(naturalSpline([0, 1, 4, 9], [1, 3, 9, 19])(6)).toBeCloseTo(13, 12);
});
