import { expect, test } from "vitest";
import { panelIn, readContent } from "../../../support/loaders.ts";

const FAMILIES = "date,Alpha 2Y,Alpha 10Y,Beta 30Y\n2025-03-13,9.1,9.2,4.5";

test("a select that names nothing is an error, even where the file has one curve", async () => {
  await expect(readContent("date,2Y,10Y\n2025-03-03,4.2,4.3", { select: "south" })).rejects.toThrow("names nothing");
});

test("series whose rates do not meet are kept apart, and can be joined", async () => {
  await expect(readContent(FAMILIES)).rejects.toThrow(/--select 1\+2:\n {2}1\. Alpha\n {2}2\. Beta/);
  expect((await panelIn(FAMILIES, { select: "1+2" })).rates).toEqual([[9.1, 9.2, 4.5]]);
  expect((await panelIn(FAMILIES, { select: "alpha, beta" })).rates).toEqual([[9.1, 9.2, 4.5]]);
});

test("curves that share a tenor cannot be joined, and no join is offered", async () => {
  const text = "date,A 2Y,B 2Y\n2025-03-13,4.1,4.2";
  await expect(readContent(text, { select: "1+2" })).rejects.toThrow(/exactly one.*by name or number:/);
});

test("a part of one curve can be selected", async () => {
  const text = "date,bill 3M,bond 2Y,bond 10Y\n2025-03-13,4.3,4.1,4.4";
  const { curves, leftOut } = await readContent(text, { select: "bond" });
  expect(curves[0].rates).toEqual([4.1, 4.4]);
  expect(leftOut).toMatchObject([{ kind: "series", name: "bill 3M", numbers: 1 }]);
});

test("a select that names only forwards says so", async () => {
  const text = "date,spot 2Y,forward 2Y\n2025-03-13,4.1,4.2";
  await expect(readContent(text, { select: "forward" })).rejects.toThrow("it holds forward rates");
});

test("zero coupon columns are rates, and take their compounding from their heading", async () => {
  const text = "As of 2025-03-14\nTenor (Year),Coupon,Zero Coupon % (Semi-annual),YTM\n1,3,5.8,5.7\n2,4,6.2,6.1";
  const { curves, reading } = await readContent(text, { select: "zero" });
  expect(curves[0].rates).toEqual([5.8, 6.2]);
  expect(reading.convention).toEqual({ quote: "zero", compounding: "semiannual" });
});
