import { expect, test } from "vitest";
import { quotesIn, readContent } from "../../../support/loaders.ts";

test("a publisher's headings do not make fractions percent", async () => {
  const text = "Date,DGS1,DGS10\n2024-01-02,0.04805,0.03951\n2024-01-03,0.04812,0.03914\n";
  await expect(readContent(text)).rejects.toThrow("Give --unit");
});

test("a publisher's rates near zero are percent", async () => {
  const text = "Date,DGS1MO,DGS1\n2021-05-03,0.02,0.06\n";
  expect(await quotesIn(text)).toEqual(["2021-05-03 1M=0.02 1Y=0.06"]);
});

test("a title's unit holds for a table below the first", async () => {
  const text = "In basis points\nDate,2Y,5Y\n2024-01-02,10.5,20.5\nDate,5Y,2Y\n2024-01-03,21.5,11.5\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=0.105 5Y=0.205", "2024-01-03 2Y=0.115 5Y=0.215"]);
});

test("a title names the unit where the dates run across", async () => {
  const text = "In basis points\nTenor,2024-01-02,2024-01-03\n2Y,10.5,11.5\n5Y,20.5,21.5\n";
  expect(await quotesIn(text)).toEqual(["2024-01-02 2Y=0.105 5Y=0.205", "2024-01-03 2Y=0.115 5Y=0.215"]);
});
