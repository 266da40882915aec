// Which columns of a long table hold its tenors, maturities and rates.

import { leastBy } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { isYAndCount, type Label, mentionsTenor, parseLabel, parseLabels } from "../cells/labels.ts";
import { tenorUnitNamedIn } from "../cells/tenor-units.ts";
import { type Cell, isFilled, sampleOf, textOf } from "../formats/grid.ts";
import { MATURITY_WORDS, TENOR_WORDS } from "../tables/heading-words.ts";
import { columnsHeaded, distinctCells, headingOf, isNumericColumn, isRowCounter, type Table } from "../tables/table.ts";
import { legendOf } from "./legend.ts";

const VALUE_WORDS =
  /value|\brates?\b|yield|yld|ytm|zero|spot|\bpar\b|swap|discount|taxa|tasa|taux|zins|rendite|wert|valor|close|\bmid\b|^[vy]$|利/i;
/** Rates, but not those of the curve. */
const OTHER_VALUES =
  /(?<!zero.?|null|de )(?:coupon|cup[oó]n|kupon)(?!.?(?:equiv|z[eé]ro|cero))|face|nominal value|par value|market value/i;
/** SDMX writes how often a series is observed as a duration, such as P1M. */
const FREQUENCY_WORDS = /freq|time.?format|duration/i;
/** As in "Yield to maturity" and "Maturity date". */
const NO_COUNTS = /yield|ytm|date$/i;

const SAMPLED_CELLS = 200;
const SEARCHED_CELLS = 20_000;
/** A telling heading outweighs any number of tenors in the sample. */
const HEADING_BONUS = 1000;

/** Gives a cell's tenor or parameter: its own, or that of its entry in the legend. */
export function labelReader(table: Table): (cell: Cell) => Label | undefined {
  const legend = legendOf(table);
  return (cell) => {
    if (isTextDate(cell)) return undefined;
    const own = parseLabel(cell);
    if (own && own.kind !== "bare") return own;
    return (
      legend(cell)
        .map(parseLabel)
        .find((label) => label?.kind === "tenor") ?? own
    );
  };
}

/** The column that names the most tenors. Of two that name as many, the one with the shorter text. */
export function findTenorColumn(table: Table): number | undefined {
  const { roles } = table;
  if (roles.tenor !== undefined || (roles.areStated && roles.maturity !== undefined)) return roles.tenor;

  const labelOf = labelReader(table);
  const named = columnsHeaded(table, TENOR_WORDS);
  const excluded = [...columnsHeaded(table, FREQUENCY_WORDS), ...roles.rates];
  const candidates: { column: number; cost: number }[] = [];
  for (const column of table.columns.filter((some) => !excluded.includes(some))) {
    const isNumeric = isNumericColumn(table, column);
    const heading = headingOf(table, column);
    // "10 years" and "5-10 years" head rates, and "years" heads tenors.
    if (isNumeric && (!named.includes(column) || NO_COUNTS.test(heading) || mentionsTenor(heading))) continue;
    const cells = sampleOf(distinctCells(table, column, SEARCHED_CELLS), SAMPLED_CELLS).filter(isFilled);
    const together = parseLabels(cells);
    const labels = cells.map((cell, i) => (labelOf(cell)?.kind === "bare" ? together[i] : labelOf(cell)));
    const labelCount = labels.filter((label) => label && (label.kind !== "bare" || isYAndCount(label))).length;
    if (!isNumeric && (labelCount === 0 || labelCount < cells.length / 3)) continue;

    let bonus = 0;
    if (named.includes(column)) bonus += HEADING_BONUS;
    if (tenorUnitNamedIn(heading) === "business-days") bonus += HEADING_BONUS;
    const tieBreak = textOf(cells[0]).length / 1000;
    candidates.push({ column, cost: tieBreak - labelCount - bonus });
  }
  return candidates.length > 0 ? leastBy(candidates, ({ cost }) => cost).column : undefined;
}

export function findMaturityColumn(table: Table, tenorColumn: number | undefined): number | undefined {
  const holdsDate = (column: number) => column !== tenorColumn && isDate(table.grid.cell(firstOf(table.rows), column));
  return table.roles.maturity ?? columnsHeaded(table, MATURITY_WORDS).find(holdsDate);
}

/** The numeric columns that are headed like rates, or else all that could hold any. */
export function findValueColumns(table: Table, keyColumns: readonly (number | undefined)[]): readonly number[] {
  if (table.roles.rates.length > 0) return table.roles.rates;
  const others = [...keyColumns, table.roles.vintage, ...table.roles.curves, ...columnsHeaded(table, OTHER_VALUES)];
  const numeric = table.columns.filter((column) => !others.includes(column) && isNumericColumn(table, column));
  const named = columnsHeaded(table, VALUE_WORDS).filter((column) => numeric.includes(column));
  if (named.length > 0) return named;

  const terms = columnsHeaded(table, TENOR_WORDS);
  return numeric.filter((column) => !terms.includes(column) && !isRowCounter(table, column));
}

/** A column that only gives each row's tenor its unit, as M and Y do. */
export function findUnitColumn(table: Table, tenorColumn: number): number | undefined {
  if (!isNumericColumn(table, tenorColumn)) return undefined;
  const isUnit = (cell: Cell) =>
    /^\p{L}+(\(s\))?$/u.test(textOf(cell)) && parseLabel(`1 ${textOf(cell)}`)?.kind === "tenor";
  const frequencies = columnsHeaded(table, FREQUENCY_WORDS);
  const holdsUnits = (column: number) =>
    !frequencies.includes(column) && distinctCells(table, column, 10).every(isUnit);
  const isHeadedAsUnits = (column: number) => /unit|tenor|term|matur|einheit/i.test(headingOf(table, column));
  return table.columns.find((column) => (column === tenorColumn + 1 || isHeadedAsUnits(column)) && holdsUnits(column));
}
