import { expect, test } from "vitest";
import { typedNumber, typedPrice } from "../../../../../services/api/dashboard/typed-number.ts";

test.each([
  ["", undefined],
  [" 0.25 ", 0.25],
  [".5", 0.5],
  ["1,500,000", 1_500_000],
  ["1.1m", 1_100_000],
  ["-250K", -250_000],
  ["2 bn", 2e9],
])("%j is %d", (text, value) => {
  expect(typedNumber("Lot", text)).toBe(value);
});

test.each(["0,25", "0,250", "1,5m", "1.500.000", "m", "-", "ten"])("%j is refused, with its field's name", (text) => {
  expect(() => typedNumber("Lot", text)).toThrow(`Lot: "${text}" is not a number`);
});

test("a price may be in 32nds", () => {
  expect(["101-12", "99-16+", "4.85"].map((text) => typedPrice("Price", text))).toEqual([101.375, 99.515625, 4.85]);
  expect(() => typedPrice("Price", "101-40")).toThrow("not a number");
});
