import { expect, test } from "vitest";
import { quotesIn } from "../../../support/loaders.ts";

test("volumes below a title's date are no dates", async () => {
  const text = "Valuation date,2018-08-20\n\nTenor,Volume,Rate\n2Y,26848,1.5\n5Y,12097,1.9\n";
  expect(await quotesIn(text)).toEqual(["2018-08-20 2Y=1.5 5Y=1.9"]);
});

test("a series of one day keeps its own date beside a longer one", async () => {
  const text = "Date,2Y,Date,5Y\n2024-01-02,1.5,2024-01-03,1.9\n2024-01-03,1.6,,\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=1.5", "2024-01-03 2Y=1.6 5Y=1.9"]);
});

test("dates run across beside the heading Maturity, whatever the rows are", async () => {
  const text = "Maturity,2024-01-02,2024-01-03\n2Y,1.5,1.6\nVolume,24714,72234\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=1.5", "2024-01-03 2Y=1.6"]);
});

test("one day with its date of settlement is no row of dates", async () => {
  const legend = "Observations,1\nV1,3-month yield\nV2,5-year yield\n";
  const text = `${legend}id,Date,V1,V2,Settlement date\n1,2017-01-18,1.5,1.9,2017-01-25\n`;
  expect(await quotesIn(text)).toEqual(["2017-01-18 3M=1.5 5Y=1.9"]);
});

test("a note that speaks of maturities does not head the dates below it", async () => {
  const note = "Each column of this table holds the zero rates of one maturity in months.";
  const text = `${note}\n\n,1 m,2 m\n196106,2.1,2.2\n196107,1.8,1.9\n`;
  expect(await quotesIn(text)).toEqual(["1961-06-01 1M=2.1 2M=2.2", "1961-07-01 1M=1.8 2M=1.9"]);
});
