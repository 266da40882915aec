import { expect, test } from "vitest";
import { quotesIn } from "../../../support/loaders.ts";

test("Y2 counts years beside M6", async () => {
  const text = "Date,M1,M6,Y2,Y10\n2024-01-02,1.1,1.2,1.5,2.1\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 1M=1.1 6M=1.2 2Y=1.5 10Y=2.1"]);
});

test("a coupon below a heading is no tenor", async () => {
  const text = "Germany 30Y yield\nDate,Yield\nCoupon,2.375\n2024-01-02,2.5\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 30Y=2.5"]);
});

test("a title does not head the rows' numbers", async () => {
  const text = "Germany 2Y yield\n,Date,Yield\n0,2024-01-02,2.5\n1,2024-01-03,2.6\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=2.5", "2024-01-03 2Y=2.6"]);
});

test("a legend's entry does not head the column below it", async () => {
  const text = "V1,2-year yield\nV2,5-year yield\nDate,V1,V2\nSeries ID,A,B\n2024-01-02,1.5,1.9\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=1.5 5Y=1.9"]);
});
