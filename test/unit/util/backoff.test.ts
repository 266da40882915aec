import { expect, test } from "vitest";
import { backoff } from "../../../shared/util/backoff.ts";

test("the wait doubles with each failure", () => {
  const waits = [1, 2, 3, 4].map((failures) => backoff(failures, { first: 50 }));
  expect(waits).toEqual([50, 100, 200, 400]);
});

test("the wait stops growing at the longest", () => {
  const waits = [2, 3, 4].map((failures) => backoff(failures, { first: 50, longest: 150 }));
  expect(waits).toEqual([100, 150, 150]);
});

test("the longest wait holds where the doubling overflows", () => {
  expect(backoff(5000, { first: 50, longest: 150 })).toBe(150);
});
