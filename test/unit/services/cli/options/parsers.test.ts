import { expect, test } from "vitest";
import { isoDate, nameList, numberIn, wholeNumberIn } from "../../../../../services/cli/options/parsers.ts";

test("a list of names is trimmed, and loses its blanks and repeats", () => {
  expect(nameList(" kf-ns, ekf-ns,,kf-ns")).toEqual(["kf-ns", "ekf-ns"]);
  expect(() => nameList(" , ")).toThrow("one or more names");
});

test("a range includes its bounds", () => {
  expect(numberIn(0, 1)("0")).toBe(0);
  expect(numberIn(0, 1)("1")).toBe(1);
});

test.each(["", " ", "-1", "11", "1.5", "two"])("%j is no whole number from 0 to 10", (text) => {
  expect(() => wholeNumberIn(0, 10)(text)).toThrow("Give a whole number from 0 to 10.");
});

test("a date must exist", () => {
  expect(isoDate("2024-02-29")).toBe("2024-02-29");
  expect(() => isoDate("2023-02-29")).toThrow("a real date");
});
