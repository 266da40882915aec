// Small files of curves that were once misread or refused.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inspection } from "../../../shared/loaders/inspection.ts";
import { readCurves } from "../../../shared/loaders/read.ts";
import { selectCurves } from "../../../shared/loaders/selection.ts";
import { toZeroCurve } from "../../../shared/rates/curves/bootstrap.ts";
import { parseTenors, tenorLabel } from "../../../shared/rates/curves/tenor.ts";

function read(name: string, options = {}, tenors?: number[]) {
  const bytes = readFileSync(new URL(`../../fixtures/inputs/${name}`, import.meta.url));
  return readCurves([{ name, bytes }], options, undefined, tenors);
}

test.each([
  ["json-countries.json", { select: "south" }, 2, "2Y,10Y", "2025-03-14 10Y 2.84"],
  ["updated-row.csv", { select: "1" }, 3, "2Y,3Y,5Y,10Y", "2025-03-17 10Y 4.43"],
  ["unit-first-compound.csv", {}, 2, "3M,18M,2Y,10Y", "2025-03-04 18M 3.99"],
  ["utc-stamps-east.json", {}, 3, "2Y,10Y,30Y", "2025-03-05 10Y 4.28"],
  ["business-day-vertices.csv", {}, 2, "1M,3M,6M,1Y,2Y,5Y,10Y", "2025-03-18 1Y 14.7"],
  ["eiopa-layout.csv", { select: "Euro" }, 1, "1Y,2Y,3Y,10Y", "2025-03-31 10Y 2.51"],
  ["anbima-layout.csv", { select: "PREF" }, 1, "1Y,2Y,10Y", "2025-03-17 1Y 12.5892"],
  ["r-names.csv", {}, 2, "1M,6M,1Y,10Y", "2025-03-14 10Y 4.31"],
  ["Ruritania 10-Year Bond Yield Historical Data.csv", {}, 2, "10Y", "2025-03-14 10Y 6.712"],
  ["yahoo-tickers.csv", {}, 2, "3M,5Y,10Y,30Y", "2025-03-04 10Y 4.21"],
  ["series-legend.csv", {}, 2, "5Y,10Y,20Y", "2025-03-14 10Y 4.64"],
  ["cells-without-references.xlsx", {}, 2, undefined, "2025-03-14 10Y 13.2"],
  ["bills-and-bonds.csv", { select: "Northland" }, 2, "1M,3M,2Y,10Y", "2025-03-31 1M 2.7"],
  ["fred-vintages.csv", {}, 3, "10Y", "2025-03-04 10Y 4.26"],
  ["spot-week.csv", { quote: "swap" }, 2, "1D,7D,14D,1M,1Y,18M,2Y,50Y", "2025-03-04 1W 4.32"],
  ["params-with-indexed-columns.csv", { select: "Y" }, 2, undefined, "2025-03-31 1Y 6.313"],
  ["b3-reference-rates.csv", {}, 2, undefined, "2025-03-17 1Y 14.7"],
  ["b3-reference-rates.csv", { select: "2026-03-17" }, 2, undefined, "2025-03-17 1Y 14.7"],
])("%s with %j has %d days at %s, and %s", async (name, options, days, tenors, cell) => {
  const { curves } = await read(name, options);
  const [date, tenor, rate] = cell.split(" ");
  const day = curves.find((curve) => curve.date === date)!;
  expect(curves).toHaveLength(days);
  expect(selectCurves([day], { tenors: parseTenors(tenor) })[0].rates).toEqual([Number(rate)]);
  if (tenors) expect(day.tenors.map(tenorLabel).join()).toBe(tenors);
});

test.each([
  ["eiopa-layout.csv", { select: "Euro" }, { quote: "zero", compounding: "annual" }],
  ["anbima-layout.csv", { select: "PREF" }, { quote: "zero", compounding: "business-252" }],
  ["business-day-vertices.csv", {}, { quote: "zero", compounding: "business-252" }],
  ["b3-reference-rates.csv", {}, { quote: "zero", compounding: "business-252" }],
  ["series-legend.csv", {}, { quote: "par" }],
  ["r-names.csv", {}, { quote: "par" }],
  ["bill-bank-discount.csv", { select: "COUPON EQUIVALENT" }, { quote: "par", frequency: 2 }],
])("%s with %j holds %j", async (name, options, convention) => {
  expect((await read(name, options)).reading.convention).toMatchObject(convention);
});

test.each([
  ["json-countries.json", /2 curves.*\n {2}1\. north\n {2}2\. south\n/],
  ["anbima-layout.csv", /2 curves.*\n {2}1\. IPCA\n {2}2\. PREF\n/],
  ["updated-row.csv", /2 curves.*\n {2}1\. National Government\n {2}2\. State Treasury\n/],
  ["real-bond-in-nominal.csv", /2 curves.*\n {2}1\. Cetes.*Bonos.*\n {2}2\. Udibonos/],
  ["clash-outside-selection.csv", /two quotes at 3Y, 4.9 under "SWP_03Y" and 4.65 under "SWP_3Y"/],
])("%s leads to a question", async (name, question) => {
  await expect(read(name)).rejects.toThrow(question);
});

test("bank discount rates give the zero rates of the bills' prices", async () => {
  const { curves } = await read("bill-bank-discount.csv", { select: "BANK DISCOUNT" });
  const { tenors, rates } = toZeroCurve(curves[1]);
  expect(tenors.map(tenorLabel)).toEqual(["28D", "91D", "364D"]);
  expect(rates.map((rate) => rate.toFixed(4))).toEqual(["4.9775", "4.9478", "4.7758"]);
});

test("the tenors of indexed columns are those that stand beside them", async () => {
  const { curves } = await read("params-with-indexed-columns.csv");
  expect(curves[0].tenors).toHaveLength(21);
  expect(curves[0].tenors.at(-1)).toBe(10);
});

test("each day of B3's reference rates keeps its four vertices", async () => {
  const { curves } = await read("b3-reference-rates.csv");
  expect(curves.map(({ contracts }) => contracts!.map(({ tenor }) => Math.round(252 * tenor)))).toEqual([
    [1, 62, 252, 1249],
    [1, 61, 252, 1248],
  ]);
});

test("a clash at a tenor that was not asked for is no error", async () => {
  const tenors = parseTenors("1Y,2Y,10Y");
  const { curves } = await read("clash-outside-selection.csv", {}, tenors);
  expect(selectCurves(curves, { tenors })[1].rates).toEqual([4.71, 4.62, 5.12]);
});

test("a par yield that has no zero rate is listed", async () => {
  const { leftOut } = inspection(await read("par-no-solution.csv", { quote: "par" }));
  expect(leftOut).toEqual([
    { kind: "cells", name: "30Y on 2025-03-14", numbers: 1, reason: expect.stringContaining("no zero rate") },
  ]);
});
