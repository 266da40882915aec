import { expect, test } from "vitest";
import { quotesIn } from "../../../support/loaders.ts";

test("a heading names its column in each of several tables", async () => {
  const text = "Date,A,B\n2024-01-02,1.5,2.5\nDate,B,A\n2024-01-03,2.6,1.6\n";
  expect(await quotesIn(text, { columns: "Date=date,A=2Y,B=5Y" })).toEqual([
    "2024-01-02 2Y=1.5 5Y=2.5",
    "2024-01-03 2Y=1.6 5Y=2.6",
  ]);
});

test("a number among the titles starts no table of the named series", async () => {
  const text = "Version,2.1\nSeries,2021-12-29\nShort,1.5\nLong,1.9\n";
  expect(await quotesIn(text, { columns: "Short=2Y,Long=5Y" })).toEqual(["2021-12-29 2Y=1.5 5Y=1.9"]);
});
