import { expect, test } from "vitest";
import { readCurves } from "../../../../shared/loaders/read.ts";
import { panelIn, readContent, sourceOf } from "../../../support/loaders.ts";

test.each([
  [
    "date,tenor,discount\n2025-03-03,1M,4.3\n2025-03-03,3M,4.2",
    "as discount factors",
    { compounding: "bank-discount" },
  ],
  ["date,2Y,5Y,10Y\n2025-03-13,4.1,4.2,99.5", "cannot be one curve", { columns: "2Y=2Y,5Y=5Y" }],
  ["date,2Y,5Y,10Y\n2025-03-13,4.1,4.2,0.0425", "cannot be one curve", { columns: "2Y=2Y,5Y=5Y" }],
  ["Yields in percent\ndate,2Y,10Y\n2025-03-13,101.25,112.5", "would be about 101% at 2Y", { unit: "percent" }],
  ["Forward curve\ndate,1Y,2Y\n2025-03-13,4.0,4.1", "speaks of forward rates", { quote: "zero" }],
  ["date,type,tenor,rate\n2025-03-13,nominal,2Y,4\n2025-03-13,real,30Y,3.2", "2 curves", { select: "nominal" }],
  ["date,3M bank discount,2Y,10Y\n2025-03-13,4.2,4.1,4.3", "2 curves", { select: "2" }],
  ["Tenor,Date,Rate\n1Y,2026-03-14,4.1\n2Y,2027-03-14,4.2\n5Y,2030-03-14,4.3", "--date", { date: "2025-03-14" }],
  ["date,plazo,tasa\n2025-03-06,28,9.1\n2025-03-13,27,9.0", "have no unit", { tenorUnit: "days" }],
  ["date,2Y,10Y\n2025-03-02T15:00:00Z,1.1,1.5", "fall on Sundays", { timezone: "Asia/Tokyo" }],
  ["date,2Y\n2025-03-03,1.1\n2025-03-03,1.2", "two quotes at 2Y", { duplicates: "last" }],
])("%j leads to a question about %s, which %j answers", async (text, question, answer) => {
  await expect(readContent(text)).rejects.toThrow(question);
  await expect(readContent(text)).rejects.toThrow("The first rows");
  expect((await readContent(text, answer)).curves.length).toBeGreaterThan(0);
});

test("a single absurd quote is left to the guards", async () => {
  const rows = ["2025-03-03,4.1,4.2", "2025-03-04,410,4.2", "2025-03-05,4.1,4.2"];
  expect((await panelIn(["date,2Y,10Y", ...rows].join("\n"))).rates[1]).toEqual([410, 4.2]);
});

test("files of two countries make no curve, unless the user says what they hold", async () => {
  const files = ["Germany 2-Year.csv", "France 10-Year.csv"].map((name) => ({
    ...sourceOf("date,yield\n2025-03-03,2.51"),
    name,
  }));
  await expect(readCurves(files)).rejects.toThrow("different curves");
  expect((await readCurves(files, { quote: "par" })).curves[0].tenors).toEqual([2, 10]);
});
