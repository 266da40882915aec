// A row per date, a column per tenor.
import { leastBy } from "../../math/statistics.ts";
import { groupBy } from "../../util/collections.ts";
import { type Label, labelIn } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cell, faultAt, textOf } from "../formats/grid.ts";
import { type DatedTable, isNumeric } from "./dated-table.ts";
import { type Layout, rowsByCurve } from "./series.ts";

type Labelled = { readonly column: number; readonly label: Label };

const identity = (label: Label) => ("tenor" in label ? label.tenor : "bare" in label ? label.bare : label.parameter);

/** Tenors with units outrank parameters, and those outrank bare numbers. Both may stand in one row. */
function labelsIn(
  heading: readonly Cell[],
  columns: readonly number[],
  isLast: boolean,
): { labels: Labelled[]; worth: number } {
  const all = columns.flatMap((column) => {
    const label = labelIn(heading[column]);
    return label ? [{ column, label }] : [];
  });
  const [tenors, parameters, bare] = ["tenor", "parameter", "bare"].map((kind) =>
    all.filter(({ label }) => kind in label),
  ) as [Labelled[], Labelled[], Labelled[]];
  const distinct = (labels: Labelled[]) => new Set(labels.map(({ label }) => identity(label))).size;
  const families = [...groupBy(bare, ({ label }) => label.rest).values()].filter(
    (family) => distinct(family) > 1 || (isLast && family[0]!.label.rest === ""),
  );
  const numbers = families.flat();
  if (tenors.length > 0 && distinct(tenors) >= distinct(numbers)) {
    return { labels: tenors, worth: 3 * distinct(tenors) };
  }
  if (parameters.length > 0 && parameters.length >= numbers.length) {
    return { labels: parameters, worth: 2 * distinct(parameters) };
  }
  return { labels: [...numbers, ...tenors], worth: distinct(numbers) };
}

/** A row with more or fewer cells than its heading would put rates under the wrong tenors. */
function checkRowLengths({ grid, rows }: DatedTable, heading: readonly Cell[]): void {
  for (const { cells, index } of rows) {
    const isLong = cells.length > heading.length && cells.slice(heading.length).some(isNumber);
    if (!isLong && !(grid.isSpaced && cells.length < heading.length && cells.length > 1)) continue;
    const cure = isLong ? "Check for decimal commas or a missing heading." : "Write a missing rate as NA.";
    throw faultAt(grid, index, 0, `the row has ${cells.length} cells and the heading ${heading.length}. ${cure}`);
  }
}

export function wideLayout(table: DatedTable): Layout | undefined {
  const { headings, dateColumn } = table;
  if (headings.length === 0) return undefined;
  const numeric = table.columns.filter((column) => isNumeric(table, column));
  // A column full of text under a tenor is an error to report, and no column to leave out.
  const isFlag = (column: number) => headings.some((row) => /flag|status|note|comment/i.test(textOf(row[column])));
  const columns = table.columns.filter(
    (column) => numeric.includes(column) || (!isFlag(column) && textOf(headings.at(-1)![column]).length < 10),
  );
  const readings = headings.map((heading, i) => ({
    heading,
    ...labelsIn(heading, columns, i === headings.length - 1),
  }));
  const { heading, labels, worth } = leastBy(readings.reverse(), (reading) => -reading.worth);
  if (worth === 0 || !labels.some(({ column }) => numeric.includes(column))) return undefined;
  checkRowLengths(table, heading);

  // Where a tenor comes twice, the other heading rows say which curve is which. A merged cell spans to the right.
  const isRepeated = new Set(labels.map(({ label }) => `${identity(label)} ${label.rest}`)).size < labels.length;
  const above = (column: number) =>
    headings
      .filter(
        (row) =>
          isRepeated &&
          row !== heading &&
          new Set(
            row
              .slice(dateColumn + 1)
              .map(textOf)
              .filter(Boolean),
          ).size < labels.length,
      )
      .map((row) => textOf(row.slice(dateColumn + 1, column + 1).findLast((cell) => textOf(cell))));
  const usedColumns = labels.map(({ column }) => column);
  const series = [...rowsByCurve(table, usedColumns, ({ date }) => date)].flatMap(([name, rows]) =>
    labels.map(({ column, label }) => {
      const curve = [name, ...above(column), label.rest].filter(Boolean).join(" ");
      return { curve, label, title: textOf(heading[column]), column, rows };
    }),
  );
  const corner = heading.filter((_, column) => !usedColumns.includes(column));
  const titles = headings
    .filter((row) => row !== heading)
    .flat()
    .filter((cell) => /matur|tenor|term\b|laufzeit/i.test(textOf(cell)));
  return { series, usedColumns, tenorHeading: [...corner, ...titles].map(textOf).join(" ") };
}
