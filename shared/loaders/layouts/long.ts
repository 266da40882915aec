// The long layout: a row per quote, with a date, a tenor and a value. SDMX has it, and so has a table of one day.

import { MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { firstOf } from "../../util/collections.ts";
import { datesInText } from "../cells/dates-in-text.ts";
import { isYAndCount, type Label, parseLabels } from "../cells/labels.ts";
import { parseNumber } from "../cells/numbers.ts";
import { tenorUnitNamedIn } from "../cells/tenor-units.ts";
import { cellError, excerptOf, textOf } from "../formats/grid.ts";
import { simplifiedName } from "../tables/column-statements.ts";
import { OTHER_DATES, TENOR_WORDS } from "../tables/heading-words.ts";
import { columnsHeaded, distinctCells, headingOf, isNumericColumn, rowsByText, type Table } from "../tables/table.ts";
import { contractLayout } from "./contracts.ts";
import { findVintageColumn, splitIntoCurves, withLatestVintages } from "./curve-rows.ts";
import { columnDescriber, rowDescriber } from "./descriptions.ts";
import { legendOf } from "./legend.ts";
import { findMaturityColumn, findTenorColumn, findUnitColumn, findValueColumns, labelReader } from "./long-columns.ts";
import { type Layout, type Series, supersededRows } from "./series.ts";

/** The rows that have one text in the column of tenors. */
interface TenorRows {
  readonly text: string;
  /** Undefined if the text names no tenor. */
  readonly label: Label | undefined;
  readonly rows: readonly number[];
}

/** Fixed tenors come back every day. Contracts shorten, so their column has many more values than a day has rows. */
function tenorsMove(table: Table, tenorColumn: number): boolean {
  const dates = new Set<string>();
  for (const row of table.rows) dates.add(table.dateOf(row));
  const most = Math.floor((4 * table.rows.length) / dates.size);
  return distinctCells(table, tenorColumn, most + 1).length > most;
}

/** Whether the counts are a curve's usual months or years, which are fixed even beside their dates of maturity. */
function hasRoundTenors(table: Table, tenorColumn: number): boolean {
  if (tenorUnitNamedIn(headingOf(table, tenorColumn))?.endsWith("days")) return false;
  const isRound = (count: number) => {
    if (count > MONTHS_PER_YEAR) return count % 6 === 0 || count % 5 === 0;
    return Math.abs(count * MONTHS_PER_YEAR - Math.round(count * MONTHS_PER_YEAR)) < 1e-4;
  };
  return distinctCells(table, tenorColumn).every((cell) => isRound(parseNumber(cell) ?? Number.NaN));
}

/** Under a heading of tenors, an empty cell or a broken number is an error. */
function rowsByTenor(table: Table, tenorColumn: number, unitColumn: number | undefined): TenorRows[] {
  const { grid, roles } = table;
  const textAt = (row: number) => {
    const text = textOf(grid.cell(row, tenorColumn));
    return unitColumn === undefined ? text : `${text} ${textOf(grid.cell(row, unitColumn))}`;
  };
  const groups = [...rowsByText(table, table.rows, textAt)];
  const holdsTenors = roles.tenor === tenorColumn || columnsHeaded(table, TENOR_WORDS).includes(tenorColumn);
  const plainLabels = parseLabels(groups.map(([text]) => text));
  const labelOf = labelReader(table);

  return groups.map(([text, rows], i) => {
    if (roles.seriesLabels.size > 0) return { text, label: roles.seriesLabels.get(simplifiedName(text)), rows };
    const own = labelOf(text);
    const isFromLegend = own?.kind === "tenor" && plainLabels[i]?.kind !== "tenor";
    const label = own && !isFromLegend ? plainLabels[i] : own;
    if (!label && holdsTenors && /^-?[\d.,]*$/.test(text)) {
      throw cellError(grid, firstOf(rows), tenorColumn, `${excerptOf(text)} is not a tenor. Write it like 3M or 10Y.`);
    }
    const isUsable = label?.kind !== "bare" || isYAndCount(label) || holdsTenors;
    return { text, label: isUsable ? label : undefined, rows };
  });
}

/** A heading that dates a table of one day, such as a code, makes a poor name. */
function nameOfColumn(table: Table, column: number): string {
  const texts = table.headings.map(({ cells }) => textOf(cells[column])).filter(Boolean);
  const undated = table.dateColumn === undefined ? texts.findLast((text) => datesInText(text).length === 0) : undefined;
  return undated ?? texts.at(-1) ?? `#${column + 1}`;
}

/** A series per curve, tenor and column of values. */
function fixedTenorLayout(table: Table, tenorColumn: number, unitColumn: number | undefined): Layout | undefined {
  const named = rowsByTenor(table, tenorColumn, unitColumn);
  const tenors = named.flatMap(({ label, ...group }) => (label ? [{ ...group, label }] : []));
  const vintageColumn = findVintageColumn(table, [tenorColumn]);
  const keyColumns = [tenorColumn, unitColumn, vintageColumn].filter((column) => column !== undefined);
  const valueColumns = findValueColumns(table, keyColumns);
  const usedColumns = [...keyColumns, ...valueColumns, ...columnsHeaded(table, OTHER_DATES)];
  const groups = tenors.map(({ rows }) => rows);
  const { curves, nameColumns } = splitIntoCurves(table, groups, usedColumns);
  const { latest, superseded } = withLatestVintages(table, curves, vintageColumn);

  const describeColumn = columnDescriber(table);
  const describeRow = rowDescriber(table, usedColumns);
  const legend = legendOf(table);
  const tenorHeading = headingOf(table, tenorColumn);
  const values = valueColumns.map((column) => ({
    column,
    heading: nameOfColumn(table, column),
    above: describeColumn(column),
  }));
  const series = latest.flatMap(({ name, group, rows }) => {
    const { text, label } = tenors[group]!;
    const rowText = [...legend(text), describeRow(firstOf(rows))].join(" ");
    return values.map(({ column, heading, above }): Series => {
      const curve = [name, label.rest, values.length > 1 ? heading : ""].filter(Boolean).join(" ");
      return {
        table,
        curve,
        label,
        title: `${text} ${heading}`,
        description: `${above} ${rowText}`,
        column,
        rows,
        tenorHeading,
      };
    });
  });
  if (series.length === 0) return undefined;

  const reason = table.roles.seriesLabels.size > 0 ? "--columns does not name it" : "it names no single tenor";
  const unread = named
    .filter(({ label }) => !label)
    .map(({ text, rows }) => ({ name: text, reason, rows, columns: valueColumns }));
  return {
    series,
    keyColumns: [...keyColumns, ...nameColumns],
    unread: [supersededRows(superseded, valueColumns), ...unread],
  };
}

export function longLayout(table: Table): Layout | undefined {
  const tenorColumn = findTenorColumn(table);
  const maturityColumn = findMaturityColumn(table, tenorColumn);
  if (tenorColumn === undefined) {
    return maturityColumn === undefined ? undefined : contractLayout(table, maturityColumn, maturityColumn);
  }

  const unitColumn = findUnitColumn(table, tenorColumn);
  const isBare = unitColumn === undefined && table.roles.seriesLabels.size === 0 && isNumericColumn(table, tenorColumn);
  const hasOwnMaturities = () => maturityColumn !== undefined && !hasRoundTenors(table, tenorColumn);
  const holdsContracts = isBare && (hasOwnMaturities() || tenorsMove(table, tenorColumn));
  return holdsContracts
    ? contractLayout(table, tenorColumn, maturityColumn)
    : fixedTenorLayout(table, tenorColumn, unitColumn);
}
