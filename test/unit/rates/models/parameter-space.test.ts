import { expect, test } from "vitest";
import {
  anyNumber,
  atLeast,
  decay,
  interval,
  parameterSpace,
  positive,
} from "../../../../shared/rates/models/parameter-space.ts";

test.each([
  ["positive", positive, 0.3],
  ["interval", interval(-1, 3), 2.5],
  ["atLeast", atLeast(0.005), 0.04],
  ["decay", decay, 0.7],
] as const)("%s: constrain undoes unconstrain", (_, transform, value) => {
  expect(transform.constrain(transform.unconstrain(value))).toBeCloseTo(value, 12);
});

test("a bound is reached at a finite number, and a value beyond it is put on it", () => {
  expect(interval(-1, 3).constrain(Math.PI / 2)).toBe(3);
  expect(interval(-1, 3).unconstrain(7)).toBe(Math.PI / 2);
  expect(atLeast(0.5).constrain(0)).toBe(0.5);
  expect(atLeast(0.5).unconstrain(0.1)).toBe(0);
});

test("a start is moved off a bound, and left alone elsewhere", () => {
  const { awayFromBound, distanceToBound } = interval(0, 1);
  expect(distanceToBound(awayFromBound(Math.PI / 2, 0.1))).toBeCloseTo(0.01, 5);
  expect(awayFromBound(0.3, 0.1)).toBe(0.3);
});

test("a point lists the numbers by their sorted keys", () => {
  const space = parameterSpace(
    (params: { scale: number; offsets: readonly number[] }) => params,
    { scale: positive, offsets: [anyNumber, anyNumber] },
    (free) => free,
  );
  expect(space.unconstrain({ scale: 1, offsets: [2, 3] })).toEqual([2, 3, 0]);
  expect(space.constrain([2, 3, 0])).toEqual({ scale: 1, offsets: [2, 3] });
});
