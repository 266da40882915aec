import fc from "fast-check";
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

test("digits with a point are read as the nearest float, however many there are", () => {
  const written = fc.stringMatching(/^(\d{1,12}\.?\d{0,12}|\.\d{1,18})$/);
  fc.assert(
    fc.property(written, (text) => parseNumber(text) === Number(text)),
    { seed: 1, numRuns: 2000 },
  );
  expect([".", "1.2.3", "1..2"].map(parseNumber)).toEqual([null, Number.NaN, Number.NaN]);
});
