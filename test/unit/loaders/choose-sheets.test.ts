import { expect, test } from "vitest";
import { panelIn } from "../../support/loaders.ts";
import { workbook } from "../../support/workbook.ts";

const sheet = (date: string, rate: number) => [
  ["date", "1Y", "2Y"],
  [date, rate, 5],
];

test("a spot sheet is preferred, unless another is named", async () => {
  const content = workbook({ other: sheet("2024-01-02", 1.5), "Spot curve": sheet("2024-01-02", 2.5) });
  expect((await panelIn(content)).rates).toEqual([[2.5, 5]]);
  expect((await panelIn(content, { sheet: "OTHER" })).rates).toEqual([[1.5, 5]]);
});

test("sheets of different dates make one curve", async () => {
  const content = workbook({ old: sheet("2023-01-03", 1.5), new: sheet("2024-01-02", 2.5) });
  expect((await panelIn(content)).dates).toEqual(["2023-01-03", "2024-01-02"]);
});

test("sheets with the same dates need a choice", async () => {
  const content = workbook({ gilts: sheet("2024-01-02", 1.5), bunds: sheet("2024-01-02", 2.5) });
  await expect(panelIn(content)).rejects.toThrow("Choose one with --sheet");
});

test("forward rates are refused", async () => {
  await expect(panelIn(workbook({ forward: sheet("2024-01-02", 1.5) }))).rejects.toThrow("forward rates only");
});
