import { expect, test, vi } from "vitest";
import { printTable } from "../../../../../services/cli/output/table.ts";

function linesOf(...table: Parameters<typeof printTable>): string[] {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  printTable(...table);
  const text = write.mock.calls.map(([chunk]) => chunk).join("");
  write.mockRestore();
  return text.trimEnd().split("\n");
}

test("numbers are set to the right, text to the left, and a missing value is a dash", () => {
  const rows = [
    ["3M", 5.25, "held"],
    ["10Y", null, ""],
  ];
  expect(linesOf(["tenor", "percent", "note"], rows)).toEqual([
    "tenor  percent  note",
    "3M        5.25  held",
    "10Y          -",
  ]);
});

test("a control character in a cell does not reach the terminal", () => {
  expect(linesOf(["curve"], [["a\u001b[2J"]])).toEqual(["curve", "a\uFFFD[2J"]);
});
