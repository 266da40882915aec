import { expect, test } from "vitest";
import { quotesIn, readContent } from "../../../support/loaders.ts";

test("2, 6 and 12 may be months", async () => {
  const text = "Date,2,6,12\n2024-01-02,1.5,1.6,1.7\n";
  await expect(readContent(text)).rejects.toThrow("--tenor-unit");
});

test("another column's unit is not that of the tenors", async () => {
  const text = "Date,0.25,5,10,Amount (m)\n2024-01-02,1.5,1.6,1.7,900\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 3M=1.5 5Y=1.6 10Y=1.7"]);
});
