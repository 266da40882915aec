import { expect, test } from "vitest";
import { meansInstrument } from "../../../../shared/loaders/books/broker-names.ts";

test.each([
  ["znh5", "ZNH25", true],
  ["TYH5 Comdty", "ZNH25", true],
  ["ZNH25", "TYH5", true],
  ["ZN", "future:ZN", true],
  ["ZNM5", "ZNH25", false],
  ["ZNH6", "ZNH25", false],
  ["USH5", "UBH25", false],
  ["USD SOFR OIS 30Y", "swap:30Y", true],
  ["SOFR swap 5Y 30Y", "swap:30Y", false],
  ["IRS 30Y 2049", "swap:30Y", false],
  ["UST 30Y", "swap:30Y", false],
])("%s means %s: %s", (written, name, isMeant) => {
  expect(meansInstrument(written, name)).toBe(isMeant);
});
