import { expect, test } from "vitest";
import { parseSpread, spreadLevel } from "../../../../shared/rates/curves/spread.ts";

test.each([
  ["10Y", "10Y", [10], [1]],
  [10, "10Y", [10], [1]],
  ["2Y6M", "2.5Y", [2.5], [1]],
  ["2s10s", "2s10s", [2, 10], [-1, 1]],
  [" 2Y / 10y ", "2s10s", [2, 10], [-1, 1]],
  ["3m10y", "3M/10Y", [0.25, 10], [-1, 1]],
  ["3M/10Y", "3M/10Y", [0.25, 10], [-1, 1]],
  ["1y18m", "1Y/18M", [1, 1.5], [-1, 1]],
  ["2s5s10s", "2s5s10s", [2, 5, 10], [-1, 2, -1]],
  ["6M/2Y6M/10Y", "6M/2.5Y/10Y", [0.5, 2.5, 10], [-1, 2, -1]],
])("%s is %s", (text, label, tenors, weights) => {
  const spread = parseSpread(text);
  expect(spread).toMatchObject({ label, legs: tenors.map((tenor, i) => ({ tenor, weight: weights[i] })) });
  expect(parseSpread(label)).toEqual(spread);
});

test.each([
  ["10s2s", "Write 2s10s."],
  ["10y3m", "Write 3M/10Y."],
  ["5y5y", "has a leg twice"],
  ["1s2s5s10s", "three is the most"],
  ["2Y-10Y", "a spread like 2s10s"],
  ["2Y/", "a spread like 2s10s"],
  ["", "a tenor like 10Y"],
])("%j is refused with its cure", (text, cure) => {
  expect(() => parseSpread(text)).toThrow(cure);
});

test("a tenor is in percent, and a spread or butterfly in bp", () => {
  const rates: Record<number, number> = { 2: 4, 5: 4.5, 10: 4.25 };
  const levels = ["10Y", "2s10s", "2s5s10s"].map((text) => spreadLevel(parseSpread(text), (tenor) => rates[tenor]));
  expect(levels).toEqual([4.25, 25, 75]);
});
