// Decides in which way a table is read.

import { zip } from "../../util/collections.ts";
import { pointOf } from "../cells/labels.ts";
import { excerptOf, textOf } from "../formats/grid.ts";
import { notRatesIn } from "../meaning/kinds.ts";
import {
  distinctCells,
  hasRepeatedDates,
  headingOf,
  isNumericColumn,
  NoTableError,
  type Table,
} from "../tables/table.ts";
import { longLayout } from "./long.ts";
import { findValueColumns } from "./long-columns.ts";
import { pairedLayout } from "./paired.ts";
import type { Layout } from "./series.ts";
import { columnsOfValues, singleTenorLayout } from "./single-tenor.ts";
import { statedWideLayout, wideLayout } from "./wide.ts";

export interface LayoutHints {
  /** The user or an earlier file said what bare tenors count, so even 1, 2, 3 … are tenors. */
  readonly knowsTenorUnit: boolean;
  /** The name of the sheet or the file may give a tenor. */
  readonly usesNames: boolean;
}

const EXAMPLE_TENORS = ["2Y", "10Y"];

/** How `--columns` can name a column: by a heading that is short, plain and its own, or else by its number. */
export function columnKey(table: Table, column: number): string {
  const heading = headingOf(table, column);
  const isOwn = [...Array(table.grid.width).keys()].every(
    (other) => other === column || headingOf(table, other) !== heading,
  );
  return isOwn && /^\p{L}[\p{L}\d _.-]{0,23}$/u.test(heading) ? heading : `#${column + 1}`;
}

/** A table with a row for each quote has a column of tenors, or of codes that stand for them. */
function exampleForLongTable(table: Table, numeric: readonly number[]): string | undefined {
  const value = findValueColumns(table, []).at(-1);
  if (value === undefined || !hasRepeatedDates(table, table.rows)) return undefined;
  const rate = `${columnKey(table, value)}=rate`;

  const varies = (column: number) => distinctCells(table, column, 2).length > 1;
  const names = table.columns.find((column) => !isNumericColumn(table, column) && varies(column));
  if (names !== undefined) {
    const codes = distinctCells(table, names, EXAMPLE_TENORS.length).map((code) => textOf(code).replaceAll('"', ""));
    return [...zip(codes, EXAMPLE_TENORS).map((pair) => pair.join("=")), rate].join(",");
  }
  const tenors = numeric.find((column) => column !== value && varies(column));
  return tenors === undefined ? undefined : `${columnKey(table, tenors)}=tenor,${rate}`;
}

/** An option that reads the table, once the user has put in the true tenors. */
function exampleOfColumns(table: Table): string {
  const numeric = columnsOfValues(table);
  const long = exampleForLongTable(table, numeric);
  if (long) return long;

  const close = numeric.find((column) => /^(close|last|px_last|price)$/i.test(headingOf(table, column)));
  const columns = close === undefined ? numeric : [close];
  const tenors = EXAMPLE_TENORS.slice(-Math.max(1, columns.length));
  return tenors.map((tenor, i) => `${columnKey(table, columns[i] ?? 1)}=${tenor}`).join(",");
}

function noTenorError(table: Table): NoTableError {
  const headings = table.columns.map((column) => headingOf(table, column)).filter(Boolean);
  const listed = headings.slice(0, 6).map(excerptOf).join(", ");
  const seen =
    headings.length > 0
      ? `The headings are ${listed}${headings.length > 6 ? ` and ${headings.length - 6} more` : ""}.`
      : "There is no heading row.";
  return new NoTableError(
    `${table.grid.name}: no tenor was found. ${seen} Give --columns "${exampleOfColumns(table)}", with each series' own tenor in place of these.`,
  );
}

/** Several tenors with units settle it. Other headings may be chance, where a column of tenors explains repeated dates. */
function isSurelyWide(table: Table, { series }: Layout): boolean {
  const rates = series.filter(({ title }) => !notRatesIn(title.replaceAll("_", " ")));
  const tenors = new Set(rates.filter(({ label }) => label.kind === "tenor").map(({ label }) => pointOf(label)));
  return tenors.size > 1 || (series.length > 1 && !hasRepeatedDates(table, table.rows));
}

/** Throws if no way gives the table's numbers their tenors. */
export function findLayout(table: Table, { knowsTenorUnit, usesNames }: LayoutHints): Layout {
  const { roles } = table;
  const isLongByRoles = roles.tenor !== undefined || roles.maturity !== undefined || roles.rates.length > 0;
  const guess = () => {
    if (isLongByRoles) return longLayout(table);
    const wide = pairedLayout(table) ?? wideLayout(table, knowsTenorUnit);
    return wide && isSurelyWide(table, wide) ? wide : (longLayout(table) ?? wide);
  };
  const layout = roles.labels.size > 0 ? statedWideLayout(table) : (guess() ?? singleTenorLayout(table, usesNames));
  if (layout) return layout;
  throw noTenorError(table);
}
