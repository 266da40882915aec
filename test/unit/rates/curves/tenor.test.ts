import { expect, test } from "vitest";
import { parseTenor, parseTenors, tenorLabel } from "../../../../shared/rates/curves/tenor.ts";

test.each([
  ["3m", 0.25, "3M"],
  ["1.5M", 0.125, "1.5M"],
  ["1.5", 1.5, "18M"],
  ["2Y6M", 2.5, "2.5Y"],
  ["120M", 10, "10Y"],
  ["0.0833", 1 / 12, "1M"],
  ["90D", 90 / 365, "90D"],
  ["1.2345", 1.2345, "1.2345Y"],
])("%s is %d years, and is written %s", (typed, years, label) => {
  expect(parseTenor(typed)).toBe(years);
  expect(tenorLabel(years)).toBe(label);
});

test.each(["", "-1Y", "10X"])("%j is not a tenor", (typed) => {
  expect(() => parseTenor(typed)).toThrow("is not a tenor");
});

test("a list is sorted, and loses its repeats", () => {
  expect(parseTenors("10Y, 12M,2,1Y")).toEqual([1, 2, 10]);
});
