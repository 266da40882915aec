import { expect, test } from "vitest";
import { carryByTenor, carrySigma } from "../../../../shared/rates/models/parameter-rules.ts";

const CHANGE = { from: [1, 2, 10], to: [1, 6, 10] };

test("a new tenor starts with the largest noise, and the others keep theirs", () => {
  expect(carrySigma({ sigma: [0.3, 0.1, 0.2], nu: 5 }, CHANGE)).toEqual({ sigma: [0.3, 0.3, 0.2], nu: 5 });
});

test("any other value of a new tenor starts between its neighbours'", () => {
  expect(carryByTenor([1, 2, 4], CHANGE)).toEqual([1, 3, 4]);
});

test("a value that all tenors share is left alone", () => {
  expect(carryByTenor([7], CHANGE)).toEqual([7]);
});
