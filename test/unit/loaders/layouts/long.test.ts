import { expect, test } from "vitest";
import { quotesIn } from "../../../support/loaders.ts";

test("round tenors stay fixed beside their dates of maturity", async () => {
  const text = "Date,Tenor (months),Maturity date,Rate\n2024-01-02,2,2024-03-02,1.5\n2024-01-02,18,2025-07-02,1.9\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2M=1.5 18M=1.9"]);
});

test("rates for a range of years are no tenors", async () => {
  const text = "Date,5-10 years,30Y\n2024-01-02,2.24,2.5\n2024-01-03,2.31,2.6\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 30Y=2.5", "2024-01-03 30Y=2.6"]);
});

test("a summary may have its caption in the column of tenors", async () => {
  const text = "Date,Tenor,Rate\n2024-01-02,2Y,1.5\n2024-01-02,5Y,1.9\n,Average,1.7\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=1.5 5Y=1.9"]);
});
