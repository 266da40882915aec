// A long table of futures or bonds, whose tenors shorten every day.

import { leastBy } from "../../math/statistics.ts";
import { daysBetween } from "../../rates/dates/dates.ts";
import { firstOf, groupBy } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readDates } from "../cells/date-column.ts";
import { parseLabels } from "../cells/labels.ts";
import { parseNumber } from "../cells/numbers.ts";
import { tenorUnitNamedIn } from "../cells/tenor-units.ts";
import { type Cell, textOf } from "../formats/grid.ts";
import { LIMITS } from "../formats/limits.ts";
import { columnsHeaded, distinctCells, headingOf, isNumericColumn, rowsByText, type Table } from "../tables/table.ts";
import { findVintageColumn, splitIntoCurves, withLatestVintages } from "./curve-rows.ts";
import { rowDescriber } from "./descriptions.ts";
import { findValueColumns } from "./long-columns.ts";
import { type Layout, type Series, supersededRows } from "./series.ts";
import { CONTRACT_LABEL } from "./wide.ts";

const CONTRACT_WORDS = /contra[ct]|ticker|symbol|c[oó]digo|isin|cusip/i;
/** Two-digit years of maturities run from here. */
const FIRST_MATURITY_YEAR = 1980;
const MOST_DISTINCT_TERMS = 50_000;

/** Gives each row's time to maturity: in days from a date, or else the number that is written. */
function termReader(table: Table, column: number, holdsDates: boolean): (row: number) => number | null {
  const { grid, dateOf, dateOrder } = table;
  if (holdsDates) {
    const { dates } = readDates(grid, column, { usual: dateOrder, firstYear: FIRST_MATURITY_YEAR, spansYears: true });
    return (row) => (dates[row] ? daysBetween(dateOf(row), dates[row]) : null);
  }
  // The labels know that 2.520 days among whole numbers are 2520.
  const cells = distinctCells(table, column, MOST_DISTINCT_TERMS);
  const labels = parseLabels(cells);
  const counts = new Map<Cell, number>();
  for (const [i, label] of labels.entries()) {
    if (label?.kind === "bare") counts.set(cells[i], label.count);
  }
  return (row) => counts.get(grid.cell(row, column)) ?? parseNumber(grid.cell(row, column));
}

/** Where tenors count business days, the rate on 252 of them is the curve's. Brazil's files have one on 360 too. */
function otherDayCounts(table: Table, valueColumns: readonly number[], tenorHeading: string): number[] {
  const isOn252 = (column: number) => /252/.test(headingOf(table, column));
  if (tenorUnitNamedIn(tenorHeading) !== "business-days" || !valueColumns.some(isOn252)) return [];
  return valueColumns.filter((column) => /36[05]/.test(headingOf(table, column)));
}

/** A list that has each bond once, and most of them on one date, is of one day. Its dates are those of last trades. */
function checkIsHistory(table: Table, contractCount: number, columns: string): void {
  const { grid, rows, dateOf } = table;
  if (contractCount < rows.length || rows.length < 4) return;
  const [date, sharing] = leastBy([...groupBy(rows, dateOf)], ([, some]) => -some.length);
  if (sharing.length === rows.length || sharing.length <= rows.length / 2 || table.roles.date !== undefined) return;
  throw new InputError(
    `${grid.name}: each maturity occurs once, most on ${date} and some on other dates. If they make one day's curve, give --date ${date} --columns "${columns}". If not, name the column of dates too.`,
  );
}

/** A series per contract. `termColumn` holds the time to maturity, unless it is the column of maturity dates. */
export function contractLayout(
  table: Table,
  termColumn: number,
  maturityColumn: number | undefined,
): Layout | undefined {
  if (table.rows.length > LIMITS.contractRows) {
    throw new InputError(
      `${table.grid.name}: it is over the limit of ${LIMITS.contractRows} rows of futures or bonds. Split it by date.`,
    );
  }
  const termsAreDates = termColumn === maturityColumn;
  const tenorOn = termReader(table, termColumn, termsAreDates);
  const tenorHeading = headingOf(table, termColumn);

  const tickerColumn = columnsHeaded(table, CONTRACT_WORDS).find((column) => !isNumericColumn(table, column));
  const nameColumn = tickerColumn ?? maturityColumn ?? termColumn;
  const byContract = [...rowsByText(table, table.rows, (row) => textOf(table.grid.cell(row, nameColumn)))];

  const valueColumns = findValueColumns(table, [termColumn, maturityColumn]);
  const roles = [
    `#${termColumn + 1}=${termsAreDates ? "maturity" : "tenor"}`,
    ...valueColumns.map((column) => `#${column + 1}=rate`),
  ];
  checkIsHistory(table, byContract.length, roles.join(","));

  const ownColumns = [termColumn, nameColumn, maturityColumn ?? termColumn];
  const vintageColumn = findVintageColumn(table, [...ownColumns, ...valueColumns]);
  const keyColumns = vintageColumn === undefined ? ownColumns : [...ownColumns, vintageColumn];
  const groups = byContract.map(([, rows]) => rows);
  const { curves, nameColumns } = splitIntoCurves(table, groups, [...keyColumns, ...valueColumns]);
  const { latest, superseded } = withLatestVintages(table, curves, vintageColumn);

  const describeRow = rowDescriber(table, [...keyColumns, ...valueColumns]);
  const secondary = otherDayCounts(table, valueColumns, tenorHeading);
  const series = valueColumns.flatMap((column) => {
    const title = headingOf(table, column);
    const passedOver = secondary.includes(column)
      ? "the tenors are in business days, and its day count is another"
      : undefined;
    return latest.map(({ name, group, rows }): Series => {
      const curve = [name, valueColumns.length > 1 ? title : ""].filter(Boolean).join(" ");
      const contract = { name: byContract[group]![0], countsDays: termsAreDates, tenorOn };
      const description = describeRow(firstOf(rows));
      return {
        table,
        curve,
        label: CONTRACT_LABEL,
        title,
        description,
        column,
        rows,
        tenorHeading,
        passedOver,
        contract,
      };
    });
  });
  if (series.length === 0) return undefined;
  return { series, keyColumns: [...keyColumns, ...nameColumns], unread: [supersededRows(superseded, valueColumns)] };
}
