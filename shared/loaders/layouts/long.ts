// A row per quote: date, tenor, value. SDMX and lists of futures contracts are of this shape.

import { leastBy } from "../../math/statistics.ts";
import { daysBetween } from "../../rates/dates/dates.ts";
import { groupBy } from "../../util/collections.ts";
import { writtenDate } from "../cells/date-cells.ts";
import { OTHER_DATES, readDates } from "../cells/date-column.ts";
import { type Label, labelIn, unitNamedIn } from "../cells/labels.ts";
import { numberIn } from "../cells/numbers.ts";
import { type Cell, faultAt, sampleOf, shown, textOf } from "../formats/grid.ts";
import { type DatedRow, type DatedTable, headingOf, isNumeric } from "./dated-table.ts";
import { type Layout, rowsByCurve, type Series } from "./series.ts";

const TENOR_WORDS =
  /tenor|matur|\bterms?\b|ttm|horizon|laufzeit|prazo|plazo|[eé]ch[eé]ance|^d[uc]$|^tau$|^t$|years|months|days|期限/i;
const VALUE_WORDS =
  /value|\brates?\b|yield|yld|zero|spot|\bpar\b|swap|discount|taxa|tasa|taux|zins|rendite|wert|valor|close|\bmid\b|^[vy]$|利/i;
const CONTRACT_WORDS = /contra[ct]|ticker|symbol|c[oó]digo|isin|cusip/i;

const headed = (table: DatedTable, words: RegExp) =>
  table.columns.filter((column) => words.test(headingOf(table, column).replaceAll("_", " ")));
const distinctIn = ({ rows }: DatedTable, column: number) => [...new Set(rows.map(({ cells }) => cells[column]))];

function valueColumns(table: DatedTable, tenorColumn: number): number[] {
  const numeric = table.columns.filter((column) => column !== tenorColumn && isNumeric(table, column));
  const named = headed(table, VALUE_WORDS).filter((column) => numeric.includes(column));
  const isIndex = (column: number) =>
    table.rows.every(({ cells }, i) => numberIn(cells[column])! - i === numberIn(table.rows[0]!.cells[column]));
  return named.length > 0 ? named : numeric.filter((column) => table.rows.length === 1 || !isIndex(column));
}

/** The column that names the most tenors, in the shortest words. */
function tenorColumnOf(table: DatedTable): number | undefined {
  const named = headed(table, TENOR_WORDS);
  const candidates = table.columns.flatMap((column) => {
    const cells = sampleOf(distinctIn(table, column), 200).filter((cell) => textOf(cell));
    const labels = cells.map((cell) =>
      writtenDate(cell)?.isNumeric === undefined && writtenDate(cell) ? undefined : labelIn(cell),
    );
    const spelled = labels.filter((label) => label && !("bare" in label)).length;
    const isBare = named.includes(column) && isNumeric(table, column);
    if (!isBare && !(spelled > 0 && spelled >= cells.length / 3)) return [];
    const rank =
      (named.includes(column) ? 1000 : 0) + (unitNamedIn(headingOf(table, column)) === "business-days" ? 1000 : 0);
    return [{ column, cost: textOf(cells[0]).length / 1000 - spelled - rank }];
  });
  return candidates.length > 0 ? leastBy(candidates, ({ cost }) => cost).column : undefined;
}

function contractLayout(
  table: DatedTable,
  tenorColumn: number | undefined,
  maturityColumn: number | undefined,
): Layout | undefined {
  const column = tenorColumn ?? maturityColumn!;
  const values = valueColumns(table, column);
  const nameColumn = headed(table, CONTRACT_WORDS).find((named) => !isNumeric(table, named)) ?? maturityColumn;
  const maturities = tenorColumn === undefined ? readDates(table.grid, column, { usual: table.order }).dates : [];
  const tenorOn = ({ date, cells, index }: DatedRow) => {
    const maturity = maturities[index];
    return maturity ? daysBetween(date, maturity) : numberIn(cells[column]);
  };
  const byName = groupBy(table.rows, ({ cells }) => textOf(cells[nameColumn ?? column]));
  const series = values.flatMap((value) =>
    [...byName].map(([name, rows]): Series => {
      const title = headingOf(table, value);
      return {
        curve: values.length > 1 ? title : "",
        label: { bare: 0, rest: "" },
        title,
        column: value,
        rows,
        contract: { name, tenorOn },
      };
    }),
  );
  const usedColumns = [column, nameColumn ?? column, ...values];
  return series.length > 0
    ? { series, usedColumns, tenorHeading: tenorColumn === undefined ? "days" : headingOf(table, column) }
    : undefined;
}

export function longLayout(table: DatedTable): Layout | undefined {
  const tenorColumn = tenorColumnOf(table);
  const [first] = table.rows;
  const maturityColumn = headed(table, /matur|expir|venc|fällig/i).find(
    (column) => column !== tenorColumn && writtenDate(first!.cells[column]),
  );
  if (tenorColumn === undefined) {
    return maturityColumn === undefined ? undefined : contractLayout(table, undefined, maturityColumn);
  }

  const cells = distinctIn(table, tenorColumn);
  if (isNumeric(table, tenorColumn)) {
    const perDay = table.rows.length / new Set(table.rows.map(({ date }) => date)).size;
    if (maturityColumn !== undefined || cells.length > 4 * perDay) {
      return contractLayout(table, tenorColumn, maturityColumn);
    }
  }
  const labels = new Map<Cell, Label | undefined>(cells.map((cell) => [cell, labelIn(cell)]));
  const isNamed = headed(table, TENOR_WORDS).includes(tenorColumn);
  const odd =
    isNamed &&
    table.rows.find((row) => !labels.get(row.cells[tenorColumn]) && /^[-\d]|^$/.test(textOf(row.cells[tenorColumn])));
  if (odd) {
    throw faultAt(
      table.grid,
      odd.index,
      tenorColumn,
      `${shown(odd.cells[tenorColumn])} is not a tenor. Write it like 3M or 10Y.`,
    );
  }

  const values = valueColumns(table, tenorColumn);
  const dated = table.columns.filter((column) => OTHER_DATES.test(headingOf(table, column)));
  const byCurve = rowsByCurve(
    table,
    [tenorColumn, ...values, ...dated],
    ({ date, cells }) => `${date} ${cells[tenorColumn]}`,
  );
  const series = [...byCurve].flatMap(([name, all]) =>
    [...groupBy(all, (row) => row.cells[tenorColumn])].flatMap(([cell, rows]) => {
      const label = labels.get(cell);
      if (!label || ("bare" in label && !isNamed)) return [];
      return values.map((column) => {
        const heading = headingOf(table, column);
        return {
          curve: [name, label.rest, values.length > 1 && heading].filter(Boolean).join(" "),
          label,
          title: `${textOf(cell)} ${heading}`,
          column,
          rows,
        };
      });
    }),
  );
  return series.length > 0
    ? { series, usedColumns: [tenorColumn, ...values], tenorHeading: headingOf(table, tenorColumn) }
    : undefined;
}
