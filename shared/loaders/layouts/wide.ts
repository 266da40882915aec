// The wide layout: a row per date, a column per tenor.

import { leastBy } from "../../math/statistics.ts";
import { groupBy, lastOf } from "../../util/collections.ts";
import { type Label, parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cells, cellError, isFilled, textOf } from "../formats/grid.ts";
import { type DatedTable, isNumericColumn } from "./dated-table.ts";
import { type Layout, rowsByCurve, type Series } from "./series.ts";

interface LabelledColumn {
  readonly column: number;
  readonly label: Label;
}

/** One heading row, read as the labels of its columns. */
interface LabelRow {
  readonly heading: Cells;
  readonly labelled: readonly LabelledColumn[];
  /** The row with the highest score is taken. 0 means that it labels nothing. */
  readonly score: number;
}

const FLAG_HEADING = /flag|status|note|comment/i;
const TENOR_TITLE = /matur|tenor|term\b|laufzeit/i;

function meaningOf(label: Label): number | string {
  if (label.kind === "tenor") return label.tenor;
  return label.kind === "bare" ? label.count : label.parameter;
}

function countDistinct(labelled: readonly LabelledColumn[]): number {
  return new Set(labelled.map(({ label }) => meaningOf(label))).size;
}

/** Bare numbers count if several share a name, as Y1 and Y2 do. One without a name counts in the last heading row. */
function credibleBareNumbers(bare: readonly LabelledColumn[], isLastRow: boolean): LabelledColumn[] {
  const byName = groupBy(bare, ({ label }) => label.rest);
  return [...byName].flatMap(([name, group]) => (countDistinct(group) > 1 || (isLastRow && name === "") ? group : []));
}

/** Tenors with units outrank parameters, and those outrank bare numbers. */
function readLabelRow(heading: Cells, columns: readonly number[], isLastRow: boolean): LabelRow {
  const all = columns.flatMap((column) => {
    const label = parseLabel(heading[column]);
    return label ? [{ column, label }] : [];
  });
  const ofKind = (kind: Label["kind"]) => all.filter(({ label }) => label.kind === kind);
  const tenors = ofKind("tenor");
  const parameters = ofKind("parameter");
  const numbers = credibleBareNumbers(ofKind("bare"), isLastRow);

  if (tenors.length > 0 && countDistinct(tenors) >= countDistinct(numbers)) {
    return { heading, labelled: tenors, score: 3 * countDistinct(tenors) };
  }
  if (parameters.length > 0 && parameters.length >= numbers.length) {
    return { heading, labelled: parameters, score: 2 * countDistinct(parameters) };
  }
  // A row of bare numbers may have a few tenors among them, as in 6M, 1, 2, 5.
  return { heading, labelled: [...numbers, ...tenors], score: countDistinct(numbers) };
}

/** The heading row that best labels the columns. Of equally good ones, the nearest to the data. */
function findLabelRow(table: DatedTable): LabelRow | undefined {
  const { headings } = table;
  if (headings.length === 0) return undefined;

  const numeric = table.columns.filter((column) => isNumericColumn(table, column));
  // Text under a short heading is kept, so that text under a tenor is reported and not silently left out.
  const isFlag = (column: number) => headings.some((row) => FLAG_HEADING.test(textOf(row[column])));
  const hasShortHeading = (column: number) => textOf(lastOf(headings)[column]).length < 10;
  const columns = table.columns.filter(
    (column) => numeric.includes(column) || (!isFlag(column) && hasShortHeading(column)),
  );

  const nearestFirst = headings.toReversed().map((heading, i) => readLabelRow(heading, columns, i === 0));
  const best = leastBy(nearestFirst, ({ score }) => -score);
  const labelsNumbers = best.labelled.some(({ column }) => numeric.includes(column));
  return best.score > 0 && labelsNumbers ? best : undefined;
}

/** A row with more or fewer cells than its heading would put rates under the wrong tenors. */
function checkRowLengths({ grid, rows }: DatedTable, heading: Cells): void {
  for (const { cells, index } of rows) {
    const isLong = cells.length > heading.length && cells.slice(heading.length).some(isNumber);
    const isShort = grid.isSpaced && cells.length < heading.length && cells.length > 1;
    if (!isLong && !isShort) continue;
    const advice = isLong ? "Check for decimal commas or a missing heading." : "Write a missing rate as NA.";
    throw cellError(grid, index, 0, `the row has ${cells.length} cells and the heading ${heading.length}. ${advice}`);
  }
}

/** Where a label comes twice, these other heading rows say which curve is which. */
function curveNameRows({ headings, dateColumn }: DatedTable, { heading, labelled }: LabelRow): Cells[] {
  const distinctLabels = new Set(labelled.map(({ label }) => `${meaningOf(label)} ${label.rest}`));
  if (distinctLabels.size === labelled.length) return [];

  return headings.filter((row) => {
    const names = row.slice(dateColumn + 1).filter(isFilled);
    return row !== heading && new Set(names.map(textOf)).size < labelled.length;
  });
}

/** A merged cell has its text in its first column, so an empty cell takes the nearest text to its left. */
function mergedTextAt(row: Cells, column: number, dateColumn: number): string {
  return textOf(row.slice(dateColumn + 1, column + 1).findLast(isFilled));
}

/** The label row's other cells, and any title that speaks of tenors. */
function tenorHeadingOf({ headings }: DatedTable, heading: Cells, usedColumns: readonly number[]): string {
  const besideLabels = heading.filter((_, column) => !usedColumns.includes(column));
  const otherCells = headings.filter((row) => row !== heading).flat();
  const titles = otherCells.filter((cell) => TENOR_TITLE.test(textOf(cell)));
  return [...besideLabels, ...titles].map(textOf).join(" ");
}

export function wideLayout(table: DatedTable): Layout | undefined {
  const labelRow = findLabelRow(table);
  if (!labelRow) return undefined;
  const { heading, labelled } = labelRow;
  checkRowLengths(table, heading);

  const usedColumns = labelled.map(({ column }) => column);
  const nameRows = curveNameRows(table, labelRow);
  const series: Series[] = [];
  for (const [name, rows] of rowsByCurve(table, usedColumns, ({ date }) => date)) {
    for (const { column, label } of labelled) {
      const namesAbove = nameRows.map((row) => mergedTextAt(row, column, table.dateColumn));
      const curve = [name, ...namesAbove, label.rest].filter(Boolean).join(" ");
      series.push({ curve, label, title: textOf(heading[column]), column, rows });
    }
  }
  return { series, usedColumns, tenorHeading: tenorHeadingOf(table, heading, usedColumns) };
}
