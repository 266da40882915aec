import { expect, test } from "vitest";
import { parseNumber } from "../../../../shared/loaders/cells/numbers.ts";

test.each([
  ["4.25", 4.25],
  ["4,25", 4.25],
  ["4.25 %", 4.25],
  ["1.234,5", 1234.5],
  ["1,234.5", 1234.5],
  ["(0.25)", -0.25],
  ["▲0.1", -0.1],
  ['="1.5"', 1.5],
  ["#N/A", null],
  [".", null],
  ["about 2", Number.NaN],
])("%s is read as %s", (cell, expected) => {
  expect(parseNumber(cell)).toBe(expected);
});
