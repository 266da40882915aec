import { expect, test } from "vitest";
import { bandWidth, chiSquaredTail } from "../../../shared/math/distributions.ts";

test("band widths agree with the normal table", () => {
  expect(bandWidth(0.8)).toBeCloseTo(1.281551566, 8);
  expect(bandWidth(0.95)).toBeCloseTo(1.959963985, 8);
});

test("χ² tails agree with the table", () => {
  expect(chiSquaredTail(3.841458821, 1)).toBeCloseTo(0.05, 8);
  expect(chiSquaredTail(3.940299136, 10)).toBeCloseTo(0.95, 8);
  expect(chiSquaredTail(40, 2)).toBeCloseTo(Math.exp(-20), 8);
});
