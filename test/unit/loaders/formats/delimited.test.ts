import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gridIn, rowsIn } from "../../../support/grids.ts";
import { readContent } from "../../../support/loaders.ts";

test("quoted cells are split as csv-parse splits them", async () => {
  const text = fc.string({ unit: fc.constantFrom("a", "1", " ", ",", ";", '"', "\n", "é", "年"), maxLength: 5 });
  const cell = fc.oneof(
    text.map((content) => `"${content.replaceAll('"', '""')}"`),
    fc.constantFrom("", "4.25", '5" nail', "年"),
  );
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(table, fc.constantFrom("\n", "\r\n", "\r", "\r\r\n"), async (rows, end) => {
    const file = ["sep=;", ...rows.map((row) => row.join(";")), "end"].join(end);
    const options = { delimiter: ";", record_delimiter: end, relax_column_count: true, relax_quotes: true };
    expect(await rowsIn(file)).toEqual(parse(file, options));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a row has its own length, and there are no cells outside the grid", async () => {
  const grid = await gridIn('Title\ndate, "1Y" ,2Y\n2024-01-02,1.5,\n\x1a');
  expect(grid.rows).toEqual([["Title"], ["date", "1Y", "2Y"], ["2024-01-02", "1.5", ""]]);
  expect([grid.rowCount, grid.width]).toEqual([3, 3]);
  expect([grid.cell(0, 1), grid.cell(1, -1), grid.cell(-1, 0), grid.cell(3, 0)]).toEqual(Array(4).fill(undefined));
  expect(grid.row(3)).toEqual([]);
});

test("a quotation that is never closed is named by its line", async () => {
  await expect(gridIn('date,1Y\n2024-01-02,"1.5\n2024-01-03,1.6')).rejects.toThrow(
    "f, line 2: a quotation is never closed",
  );
});

test("a column of too many different times is refused", async () => {
  const lines = Array.from({ length: 250_001 }, (_, i) => `${new Date(1e12 + 1000 * i).toISOString()},1.5`);
  await expect(readContent(`time,1Y\n${lines.join("\n")}`)).rejects.toThrow("over the limit of 250000 dates or times");
});

test("a large grid gives its cells, but not all its rows at once", async () => {
  const grid = await gridIn("2024-01-02,1.5\n".repeat(250_001));
  expect({ ...grid }.cell(250_000, 1)).toBe("1.5");
  expect(() => grid.rows).toThrow("over the limit of 250000 rows");
});
