import { expect, test } from "vitest";
import { toZeroCurve } from "../../../../shared/rates/curves/bootstrap.ts";
import { COMPOUNDINGS } from "../../../../shared/rates/curves/choices.ts";
import type { Convention } from "../../../../shared/rates/curves/convention.ts";
import { parseSpread } from "../../../../shared/rates/curves/spread.ts";
import { readSpread } from "../../../../shared/rates/reading/spread-reading.ts";

const PAR: Convention = { quote: "par", frequency: 2, interpolation: "flat-forward" };

function read(rate: string, convention: Convention, tenors = [1, 3, 5, 10], rates = [4, 4.4, 4.9, 5.3]) {
  const quotes = { date: "2024-01-02", tenors, rates, convention };
  const zero = toZeroCurve(quotes);
  return { zero, reading: readSpread(parseSpread(rate), { quotes, zero }) };
}

test("a quoted leg is the quote itself", () => {
  expect(read("10Y", PAR).reading).toMatchObject({ level: 5.3, sources: [10] });
  expect(read("1s5s10s", PAR).reading).toMatchObject({ level: 50, sources: [1, 5, 10] });
});

test("a leg in weeks is the quote in days, even the shortest", () => {
  expect(read("1W", PAR, [7 / 365, 3, 5, 10]).reading).toMatchObject({ level: 4, sources: [7 / 365] });
});

test.each<Convention>([
  PAR,
  { quote: "swap", frequency: 1, interpolation: "flat-forward" },
  ...COMPOUNDINGS.map((compounding) => ({ quote: "zero" as const, compounding })),
])("a leg between quotes is the quote that would leave the curve as it is: %j", (convention) => {
  const { zero, reading } = read("4Y", convention);
  expect(reading!.sources).toEqual([3, 5]);

  const withLeg = read("4Y", convention, [1, 3, 4, 5, 10], [4, 4.4, reading!.level, 4.9, 5.3]).zero;
  const flatForwardRate = (3 * zero.rates[1] + 5 * zero.rates[2]) / 2 / 4;
  expect(withLeg.rates[2]).toBeCloseTo(flatForwardRate, 7);
});

test.each(["30Y", "3M/10Y"])("%s lies beyond the quotes", (rate) => {
  expect(read(rate, PAR).reading).toBeNull();
});
