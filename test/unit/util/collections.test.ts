import { expect, test } from "vitest";
import { byDate, firstOf, getOrCreate, groupBy, lastOf, mapValues, zip } from "../../../shared/util/collections.ts";

test("groups and their items keep their order", () => {
  const groups = groupBy([3, 4, 1, 2, 5], (count) => (count % 2 === 0 ? "even" : "odd"));
  expect([...groups]).toEqual([
    ["odd", [3, 1, 5]],
    ["even", [4, 2]],
  ]);
});

test("rows are sorted in place, and those of one date keep their order", () => {
  const rows = ["2024-02-01 b", "2024-01-31 c", "2024-02-01 a"];
  expect(byDate(rows, (row) => row.slice(0, 10))).toBe(rows);
  expect(rows).toEqual(["2024-01-31 c", "2024-02-01 b", "2024-02-01 a"]);
});

test("a value is created once, even if it is falsy", () => {
  const map = new Map<string, number>();
  expect(getOrCreate(map, "key", () => 0)).toBe(0);
  expect(getOrCreate(map, "key", () => 1)).toBe(0);
});

test("values are converted under the same keys", () => {
  expect(mapValues({ a: 1, b: 2 }, (value) => 10 * value)).toEqual({ a: 10, b: 20 });
});

test("the ends of a list, or of a typed array", () => {
  expect(firstOf([7, 8, 9])).toBe(7);
  expect(lastOf(Float64Array.of(7, 8, 9))).toBe(9);
});

test("an empty list has no ends", () => {
  expect(() => firstOf([])).toThrow(RangeError);
  expect(() => lastOf([])).toThrow(RangeError);
});

test("only lists of one length are paired", () => {
  expect(zip([1, 2], ["a", "b"])).toEqual([
    [1, "a"],
    [2, "b"],
  ]);
  expect(() => zip([1, 2], ["a"])).toThrow("Lists of 2 and 1 items cannot be paired.");
});
