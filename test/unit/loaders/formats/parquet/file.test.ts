import { expect, test } from "vitest";
import { fullBudget } from "../../../../../shared/loaders/formats/budget.ts";
import { openSource } from "../../../../../shared/loaders/formats/containers.ts";
import { fixture, gridIn, linesOf, rowsIn, rowsOf } from "../../../../support/grids.ts";
import { sourceOf } from "../../../../support/loaders.ts";

const SNAPPY = fixture("formats/pandas-snappy.parquet");

test.each(["snappy", "gzip", "zstd", "brotli", "lz4"])(
  "pandas' file in %s is read with its index first",
  async (codec) => {
    expect(linesOf(await gridIn(fixture(`formats/pandas-${codec}.parquet`)))).toEqual([
      "date,2Y,10Y",
      "2025-03-13,4.01,4.31",
      "2025-03-14,4.02,",
      "2025-03-17,4.035,4.123456",
    ]);
  },
);

test("each type of column is written as a person would, and a nested one is listed", async () => {
  const grid = await gridIn(fixture("formats/pyarrow-types.parquet"));
  expect(rowsOf(grid)).toEqual([
    ["date", "local", "utc", "decimal", "float32", "int64", "dictionary"],
    ["2025-03-13", "2025-03-13T16:30:00", "2025-03-13T16:30:00Z", 4.31, 4.31, 30, "2Y"],
    ["2025-03-14", "2025-03-14T00:00:00", "2025-03-14T00:00:00Z", -0.0125, null, 3650, "10Y"],
  ]);
  expect(grid.leftOut).toEqual([
    { kind: "column", name: "list", reason: "its cells are lists or records", numbers: 3 },
  ]);
});

test("a file that is cut off or too large is refused", async () => {
  await expect(rowsIn(SNAPPY.subarray(0, 900))).rejects.toThrow("f: the Parquet file cannot be read");
  await expect(openSource(sourceOf(SNAPPY), { ...fullBudget(), cells: 8 })).rejects.toThrow("over the limit");
});
