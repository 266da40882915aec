// The long layout: a row per quote, with a date, a tenor and a value. SDMX and lists of futures contracts have it.

import { leastBy } from "../../math/statistics.ts";
import { daysBetween } from "../../rates/dates/dates.ts";
import { firstOf, groupBy } from "../../util/collections.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { OTHER_DATES, readDates } from "../cells/date-column.ts";
import { type Label, parseLabel } from "../cells/labels.ts";
import { parseNumber } from "../cells/numbers.ts";
import { tenorUnitNamedIn } from "../cells/tenor-units.ts";
import { type Cell, cellError, excerptOf, isFilled, sampleOf, textOf } from "../formats/grid.ts";
import { type DatedRow, type DatedTable, headingOf, isNumericColumn } from "./dated-table.ts";
import { type Layout, rowsByCurve, type Series } from "./series.ts";

const TENOR_WORDS =
  /tenor|matur|\bterms?\b|ttm|horizon|laufzeit|prazo|plazo|[eé]ch[eé]ance|^d[uc]$|^tau$|^t$|years|months|days|期限/i;
const VALUE_WORDS =
  /value|\brates?\b|yield|yld|zero|spot|\bpar\b|swap|discount|taxa|tasa|taux|zins|rendite|wert|valor|close|\bmid\b|^[vy]$|利/i;
const CONTRACT_WORDS = /contra[ct]|ticker|symbol|c[oó]digo|isin|cusip/i;
const MATURITY_WORDS = /matur|expir|venc|fällig/i;

const SAMPLED_CELLS = 200;
/** A telling heading outweighs any number of tenors in the sample. */
const HEADING_BONUS = 1000;

function columnsHeaded(table: DatedTable, words: RegExp): number[] {
  return table.columns.filter((column) => words.test(headingOf(table, column).replaceAll("_", " ")));
}

function distinctCells({ rows }: DatedTable, column: number): Cell[] {
  return [...new Set(rows.map(({ cells }) => cells[column]))];
}

/** Whether a column only numbers the rows. */
function isRowCounter({ rows }: DatedTable, column: number): boolean {
  const start = parseNumber(firstOf(rows).cells[column]);
  return rows.length > 1 && rows.every(({ cells }, i) => (parseNumber(cells[column]) ?? 0) - i === start);
}

/** The numeric columns that are headed like rates, or else all that could hold any. */
function findValueColumns(table: DatedTable, tenorColumn: number): number[] {
  const numeric = table.columns.filter((column) => column !== tenorColumn && isNumericColumn(table, column));
  const named = columnsHeaded(table, VALUE_WORDS).filter((column) => numeric.includes(column));
  return named.length > 0 ? named : numeric.filter((column) => !isRowCounter(table, column));
}

/** A tenor with its unit, or a parameter. */
function isExplicitLabel(cell: Cell): boolean {
  if (isTextDate(cell)) return false;
  const label = parseLabel(cell);
  return label !== undefined && label.kind !== "bare";
}

/** The column that names the most tenors. Of two that name as many, the one with the shorter text. */
function findTenorColumn(table: DatedTable): number | undefined {
  const named = columnsHeaded(table, TENOR_WORDS);
  const candidates: { column: number; cost: number }[] = [];
  for (const column of table.columns) {
    const cells = sampleOf(distinctCells(table, column), SAMPLED_CELLS).filter(isFilled);
    const labelCount = cells.filter(isExplicitLabel).length;
    const holdsLabels = labelCount > 0 && labelCount >= cells.length / 3;
    const holdsBareTenors = named.includes(column) && isNumericColumn(table, column);
    if (!holdsLabels && !holdsBareTenors) continue;

    let bonus = 0;
    if (named.includes(column)) bonus += HEADING_BONUS;
    if (tenorUnitNamedIn(headingOf(table, column)) === "business-days") bonus += HEADING_BONUS;
    const tieBreak = textOf(cells[0]).length / 1000;
    candidates.push({ column, cost: tieBreak - labelCount - bonus });
  }
  return candidates.length > 0 ? leastBy(candidates, ({ cost }) => cost).column : undefined;
}

function findMaturityColumn(table: DatedTable, tenorColumn: number | undefined): number | undefined {
  const { cells } = firstOf(table.rows);
  return columnsHeaded(table, MATURITY_WORDS).find((column) => column !== tenorColumn && isDate(cells[column]));
}

/** Fixed tenors come back every day. Contracts shorten, so their column has many more values than a day has rows. */
function tenorsMove(table: DatedTable, tenorColumn: number): boolean {
  const dayCount = new Set(table.rows.map(({ date }) => date)).size;
  const rowsPerDay = table.rows.length / dayCount;
  return distinctCells(table, tenorColumn).length > 4 * rowsPerDay;
}

/** A series per contract. `termColumn` holds the time to maturity, unless it is the column of maturity dates. */
function contractLayout(table: DatedTable, termColumn: number, maturityColumn: number | undefined): Layout | undefined {
  const termsAreDates = termColumn === maturityColumn;
  const maturities = termsAreDates ? readDates(table.grid, termColumn, { usual: table.dateOrder }).dates : [];
  const tenorOn = ({ date, cells, index }: DatedRow) => {
    const maturity = maturities[index];
    return maturity ? daysBetween(date, maturity) : parseNumber(cells[termColumn]);
  };

  const tickerColumn = columnsHeaded(table, CONTRACT_WORDS).find((column) => !isNumericColumn(table, column));
  const nameColumn = tickerColumn ?? maturityColumn ?? termColumn;
  const rowsByContract = groupBy(table.rows, ({ cells }) => textOf(cells[nameColumn]));

  const valueColumns = findValueColumns(table, termColumn);
  const label: Label = { kind: "bare", count: 0, rest: "" };
  const series: Series[] = [];
  for (const column of valueColumns) {
    const title = headingOf(table, column);
    const curve = valueColumns.length > 1 ? title : "";
    for (const [name, rows] of rowsByContract) {
      series.push({ curve, label, title, column, rows, contract: { name, tenorOn } });
    }
  }
  if (series.length === 0) return undefined;

  const tenorHeading = termsAreDates ? "days" : headingOf(table, termColumn);
  return { series, usedColumns: [termColumn, nameColumn, ...valueColumns], tenorHeading };
}

/** Words in a column of tenors may name some other series, but an empty cell or an unreadable number is a mistake. */
function checkTenorCells(table: DatedTable, column: number, labels: ReadonlyMap<Cell, Label | undefined>): void {
  for (const { cells, index } of table.rows) {
    const cell = cells[column];
    if (!labels.get(cell) && /^[-\d]|^$/.test(textOf(cell))) {
      throw cellError(table.grid, index, column, `${excerptOf(cell)} is not a tenor. Write it like 3M or 10Y.`);
    }
  }
}

/** A series per curve, tenor and column of values. */
function fixedTenorLayout(table: DatedTable, tenorColumn: number): Layout | undefined {
  const labels = new Map(distinctCells(table, tenorColumn).map((cell) => [cell, parseLabel(cell)]));
  const isHeadedAsTenors = columnsHeaded(table, TENOR_WORDS).includes(tenorColumn);
  if (isHeadedAsTenors) checkTenorCells(table, tenorColumn, labels);

  const valueColumns = findValueColumns(table, tenorColumn);
  const usedColumns = [tenorColumn, ...valueColumns];
  const otherDateColumns = table.columns.filter((column) => OTHER_DATES.test(headingOf(table, column)));
  const dateAndTenor = ({ date, cells }: DatedRow) => `${date} ${cells[tenorColumn]}`;
  const curves = rowsByCurve(table, [...usedColumns, ...otherDateColumns], dateAndTenor);

  const series: Series[] = [];
  for (const [name, curveRows] of curves) {
    for (const [cell, rows] of groupBy(curveRows, ({ cells }) => cells[tenorColumn])) {
      const label = labels.get(cell);
      if (!label || (label.kind === "bare" && !isHeadedAsTenors)) continue;
      for (const column of valueColumns) {
        const heading = headingOf(table, column);
        const nameParts = [name, label.rest, valueColumns.length > 1 ? heading : ""];
        const curve = nameParts.filter(Boolean).join(" ");
        series.push({ curve, label, title: `${textOf(cell)} ${heading}`, column, rows });
      }
    }
  }
  return series.length > 0 ? { series, usedColumns, tenorHeading: headingOf(table, tenorColumn) } : undefined;
}

export function longLayout(table: DatedTable): Layout | undefined {
  const tenorColumn = findTenorColumn(table);
  const maturityColumn = findMaturityColumn(table, tenorColumn);
  if (tenorColumn === undefined) {
    return maturityColumn === undefined ? undefined : contractLayout(table, maturityColumn, maturityColumn);
  }

  const holdsContracts =
    isNumericColumn(table, tenorColumn) && (maturityColumn !== undefined || tenorsMove(table, tenorColumn));
  return holdsContracts ? contractLayout(table, tenorColumn, maturityColumn) : fixedTenorLayout(table, tenorColumn);
}
