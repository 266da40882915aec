// The wide layout: a row per date, a column per tenor.

import { daysBetween } from "../../rates/dates/dates.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { datesInText } from "../cells/dates-in-text.ts";
import { type Label, pointOf } from "../cells/labels.ts";
import { isNumber, parseNumber } from "../cells/numbers.ts";
import { YEARS_PER_UNIT } from "../cells/tenor-units.ts";
import { type Cell, type Cells, cellError, countFilled, type GridRow, textOf } from "../formats/grid.ts";
import { DATE_WORDS } from "../tables/heading-words.ts";
import { describingRows, HEADER_DEPTH, headingOf, isNumericColumn, type Table } from "../tables/table.ts";
import { findVintageColumn, splitIntoCurves, withLatestVintages } from "./curve-rows.ts";
import { columnDescriber, rowDescriber } from "./descriptions.ts";
import { findLabelRow, type LabelledColumn, type LabelRow, mergedTextAt } from "./label-row.ts";
import { LATER_VINTAGE, type Layout, type Series, supersededRows } from "./series.ts";

const TENOR_TITLE = /matur|tenor|term\b|laufzeit|срок/i;

/** A column of rates, with what its headings call it. */
export type RateColumn = LabelledColumn & Pick<Series, "contract" | "passedOver"> & { readonly curve: string };

/** A row with more or fewer cells than its heading would put rates under the wrong tenors. */
function checkRowLengths({ grid, rows, headings }: Table): void {
  if (headings.length === 0) return;
  const expected = Math.max(...headings.slice(-HEADER_DEPTH).map(({ cells }) => cells.length));
  if (grid.width <= expected && !grid.isSpaced) return;

  const nearest = lastOf(headings).cells.length;
  for (const row of rows) {
    const cells = grid.row(row);
    const isLong = cells.slice(grid.isSpaced ? nearest : expected).some(isNumber);
    const isShort = grid.isSpaced && cells.length < nearest && cells.length > 1;
    if (!isLong && !isShort) continue;
    const advice = isLong ? "Check for decimal commas or a missing heading." : "Write a missing rate as NA.";
    throw cellError(grid, row, 0, `the row has ${cells.length} cells and the heading ${nearest}. ${advice}`);
  }
}

/** A series for each column and each curve among the rows. */
export function layoutOfColumns(table: Table, columns: readonly RateColumn[], tenorHeading: string): Layout {
  checkRowLengths(table);
  const valueColumns = columns.map(({ column }) => column);
  const vintageColumn = findVintageColumn(table, valueColumns);
  const usedColumns = vintageColumn === undefined ? valueColumns : [...valueColumns, vintageColumn];
  const { curves, nameColumns } = splitIntoCurves(table, [table.rows], usedColumns);
  const { latest, superseded } = withLatestVintages(table, curves, vintageColumn);

  const describeColumn = columnDescriber(table);
  const describeRow = rowDescriber(table, usedColumns);
  const descriptions = valueColumns.map(describeColumn);
  const series = latest.flatMap(({ name, rows }) => {
    const rowText = describeRow(firstOf(rows));
    return columns.map((column, i): Series => {
      const curve = [name, column.curve].filter(Boolean).join(" ");
      return { ...column, table, curve, description: `${descriptions[i]} ${rowText}`, rows, tenorHeading };
    });
  });
  const keyColumns = [...nameColumns, ...usedColumns.slice(valueColumns.length)];
  return { series, keyColumns, unread: [supersededRows(superseded, valueColumns)] };
}

/** Where a label comes twice, these other heading rows say which curve is which. */
function curveNameRows(table: Table, { sources, labelled }: LabelRow): GridRow[] {
  const byLabel = groupBy(labelled, ({ label }) => `${pointOf(label)} ${label.rest}`);
  const repeated = [...byLabel.values()].filter((group) => group.length > 1);
  const namesIn = ({ cells }: GridRow, columns: readonly LabelledColumn[]) =>
    new Set(columns.map(({ column }) => mergedTextAt(table, cells, column))).size;

  const others = describingRows(table).filter((row) => !sources.includes(row));
  const telling = others.filter((row) => repeated.some((group) => namesIn(row, group) > 1));
  // A row of codes has another text for every column, and so names no curve of several tenors.
  const grouping = telling.filter((row) => namesIn(row, labelled) < labelled.length);
  return grouping.length > 0 || byLabel.size > 1 ? grouping : telling.slice(-1);
}

/** The label row's other cells, and any title that speaks of tenors. */
function tenorHeadingOf(table: Table, { sources, labelled }: LabelRow): string {
  const { headings, columns } = table;
  const used = new Set(labelled.map(({ column }) => column));
  // The "(m)" of "Amount (m)" is no unit of the tenors.
  const headsNumbers = (column: number) => columns.includes(column) && isNumericColumn(table, column);
  const besideLabels = firstOf(sources).cells.filter((_, column) => !used.has(column) && !headsNumbers(column));
  const otherCells: Cells = headings.filter((row) => !sources.includes(row)).flatMap(({ cells }) => cells);
  const titles = otherCells.filter((cell) => TENOR_TITLE.test(textOf(cell)));
  return [...besideLabels, ...titles].map(textOf).join(" ");
}

/** ALFRED ends each heading in its vintage, as in DGS10_20250304. The latest column of a series counts. */
function withLatestColumns(columns: readonly RateColumn[]): RateColumn[] {
  const vintageOf = ({ title }: RateColumn) => datesInText(title).find((date) => /^\d{4}-?\d\d-?\d\d$/.test(date));
  if (!columns.every(vintageOf)) return [...columns];

  const nameOf = ({ curve }: RateColumn) => curve.replace(/ ?\d{4} ?\d\d ?\d\d/, "");
  const bySeries = groupBy(columns, (column) => `${pointOf(column.label)} ${nameOf(column)}`);
  return [...bySeries.values()].flatMap((vintages) => {
    const latest = lastOf(vintages.map(vintageOf).sort());
    return vintages.map((column) =>
      vintageOf(column) === latest ? { ...column, curve: nameOf(column) } : { ...column, passedOver: LATER_VINTAGE },
    );
  });
}

export function wideLayout(table: Table, knowsTenorUnit: boolean): Layout | undefined {
  const labelRow = findLabelRow(table, knowsTenorUnit);
  if (!labelRow) return undefined;

  const nameRows = curveNameRows(table, labelRow);
  const inFileOrder = labelRow.labelled.toSorted((a, b) => a.column - b.column);
  const columns = inFileOrder.map((labelled) => {
    const namesAbove = nameRows.map(({ cells }) => mergedTextAt(table, cells, labelled.column));
    return { ...labelled, curve: [...namesAbove, labelled.label.rest].filter(Boolean).join(" ") };
  });
  const layout = layoutOfColumns(table, withLatestColumns(columns), tenorHeadingOf(table, labelRow));
  return { ...layout, keyRows: labelRow.sources.map(({ index }) => index) };
}

/** Whether the cell is the tenor as a bare number, in any unit. */
function countsTenor(cell: Cell, label: Label): boolean {
  const count = parseNumber(cell) ?? Number.NaN;
  const isNear = (years: number) => label.kind === "tenor" && Math.abs((count * years) / label.tenor - 1) < 0.02;
  return Object.values(YEARS_PER_UNIT).some(isNear);
}

/** The columns that the user gave tenors, parameters or maturities. */
export function statedWideLayout(table: Table): Layout | undefined {
  const stated = [...table.roles.labels].filter(([column]) => table.columns.includes(column));
  const columns = stated.map(([column, label]): RateColumn => {
    const title = headingOf(table, column) || `#${column + 1}`;
    if (label.kind !== "maturity") return { column, label, title, curve: "" };
    const contract = {
      name: title,
      countsDays: true,
      tenorOn: (row: number) => daysBetween(table.dateOf(row), label.date),
    };
    return { column, label: CONTRACT_LABEL, title, curve: "", contract };
  });
  if (columns.length === 0) return undefined;
  // The ticker of a series that has its own dates stands above them.
  const hasTenors = ({ cells }: GridRow) =>
    columns.every(({ column, label }) => countsTenor(cells[column] || cells[column - 1], label));
  const isTitle = ({ cells }: GridRow) =>
    /\p{L}/u.test(textOf(cells[0])) && countFilled(cells) === 2 && !DATE_WORDS.test(textOf(cells[0]));
  const keyRows = describingRows(table)
    .slice(-2)
    .filter((row) => hasTenors(row) && !isTitle(row))
    .map(({ index }) => index);
  return { ...layoutOfColumns(table, columns, ""), keyRows };
}

/** A contract's tenor is in each of its rows. */
export const CONTRACT_LABEL: Label = { kind: "bare", count: 0, rest: "" };
