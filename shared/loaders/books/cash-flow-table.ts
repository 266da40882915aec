// Finds the table in a file of cash flows, and its columns.
import { InputError } from "../../util/errors.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { type Cell, countFilled, type Grid, type GridRow, isFilled, textOf, widthOf } from "../formats/grid.ts";
import { columnNamed, filledRows, firstTextOf, type HeadedTable, wordsOf } from "./headed-table.ts";
import { AS_OF_WORDS } from "./titles.ts";

const AMOUNT_WORDS =
  /amount|cash|flow|payments\b|^payment$|benefit|value|face|notional|betrag|montant|valor|liabilit|quantity|lots|contracts/;
const DUE_WORDS = /date|tenor|matur|year|month|term|time|when|due|datum|jahr|prazo|period|^t$/;
const FROM_WORDS = /^(from|start|since|joins|issued?)\b/;
/** Numbers beside the amounts that are no payments. */
const NOT_AMOUNTS =
  /present|\bn?pv\b|discount|factor|\brate\b|yield|cumul|index|number|\bno\b|count\b|\bage\b|%|^#$|^unnamed/;
const TOTAL_WORDS = /\btotal\b|\bnet\b|^sum\b|summe|gesamt/;
const TOTAL_OR_REMARK = /^((grand|sub)[ -]?)?total|^(sum\b|summe|source|note)/i;
export const CALENDAR_YEAR = /^(19|20|21)\d\d$/;

const hasDigits = (cell: Cell) => /\d/.test(textOf(cell));
const isAmount = (cell: Cell) => typeof cell === "number" || /^\D{0,5}\d[\d\s.,'’]*\D{0,5}$/.test(textOf(cell));
const isDue = (cell: Cell) =>
  isTextDate(cell) || ["tenor", "bare"].includes(parseLabel(cell)?.kind ?? "") || isDate(cell);

/** It says when, and in another cell how much. A title with a valuation date has only one of them. */
function isFlow({ cells }: GridRow): boolean {
  const due = cells.findIndex((cell) => hasDigits(cell) && isDue(cell));
  const isTitle = AS_OF_WORDS.test(textOf(cells.find(isFilled)));
  return due >= 0 && !isTitle && cells.some((cell, column) => column !== due && isAmount(cell) && !isTextDate(cell));
}

function isHeading({ cells }: GridRow): boolean {
  const hasWords = cells
    .map((cell) => wordsOf(textOf(cell)))
    .some((text) => AMOUNT_WORDS.test(text) || DUE_WORDS.test(text));
  return hasWords && countFilled(cells) > 1 && !cells.some((cell) => isNumber(cell) || isTextDate(cell));
}

/** A line of units under the headings, such as "£000". */
const isUnitRow = ({ cells }: GridRow) =>
  cells.filter(isFilled).every((cell) => /^\W*([a-z]{3})?\W*(000s?|[a-z]{1,9})?\W*$/i.test(textOf(cell)));

/** A line of words alone, such as a footnote. */
const isRemark = (row: GridRow) =>
  countFilled(row.cells) === 1 && !isDate(firstTextOf(row)) && /\p{L}{3}.* .* |^\p{L}+$/u.test(firstTextOf(row));

export function findCashFlowTable(grid: Grid): HeadedTable & { readonly hasFlows: boolean } {
  const all = filledRows(grid);
  const firstFlow = all.findIndex(isFlow);
  const headingAt = all.slice(0, firstFlow < 0 ? undefined : firstFlow).findLastIndex(isHeading);
  const headingRow = all[headingAt];
  const next = all[headingAt + 1];
  const unitRow = headingRow && next && headingAt + 1 < firstFlow && isUnitRow(next) ? next : undefined;

  const heading = (headingRow?.cells ?? []).map((cell, column) =>
    `${textOf(cell)} ${textOf(unitRow?.cells[column])}`.trim(),
  );
  const isTitle = (row: GridRow) => countFilled(row.cells) === 1 || AS_OF_WORDS.test(firstTextOf(row));
  const start = headingRow
    ? headingAt + (unitRow ? 2 : 1)
    : Math.max(
        0,
        all.findIndex((row) => !isTitle(row)),
      );
  const rows = all.slice(start).filter((row) => !TOTAL_OR_REMARK.test(firstTextOf(row)) && !isRemark(row));
  return { grid, titles: all.slice(0, headingRow ? headingAt : start), heading, rows, hasFlows: firstFlow >= 0 };
}

export interface CashFlowColumns {
  readonly due: number;
  readonly from: number | undefined;
  /** They are added up. */
  readonly amounts: readonly number[];
  /** Other columns of numbers that could be payments. */
  readonly unused: readonly number[];
}

/** `chosen` names the amounts, as "Total" or "Actives+Deferreds". */
export function findCashFlowColumns(table: HeadedTable, chosen: string | undefined): CashFlowColumns {
  const { rows } = table;
  const columns = [...Array(widthOf(rows.map(({ cells }) => cells))).keys()];
  const words = (column: number) => wordsOf(table.heading[column] ?? "");
  const from = columns.find((column) => FROM_WORDS.test(words(column)));
  const others = columns.filter((column) => column !== from && !AS_OF_WORDS.test(words(column)));
  const due = dueColumn(table, others);

  const isTime = (column: number) =>
    rows.some(({ cells }) => isTextDate(cells[column])) ||
    (DUE_WORDS.test(words(column)) && !AMOUNT_WORDS.test(words(column)));
  const numeric = others.filter(
    (column) => column !== due && !isTime(column) && rows.some(({ cells }) => hasDigits(cells[column])),
  );
  if (chosen !== undefined) return { due, from, amounts: chosenColumns(table, chosen), unused: [] };

  const candidates = numeric.filter((column) => !NOT_AMOUNTS.test(words(column)));
  const having = (pattern: RegExp) => candidates.filter((column) => pattern.test(words(column)));
  const named = others.filter((column) => column !== due && !isTime(column) && AMOUNT_WORDS.test(words(column)));
  const choices = [having(TOTAL_WORDS), having(/^(amount|cash ?flow)s?$/), having(AMOUNT_WORDS), candidates, named];
  const amounts = choices.find((found) => found.length > 0) ?? [];
  if (amounts.length !== 1) throw unknownAmounts(table, amounts);
  const isTotal = amounts === choices[0];
  return { due, from, amounts, unused: isTotal ? [] : candidates.filter((column) => !amounts.includes(column)) };
}

/** Dates are surer than calendar years, and those than a count, which may only number the rows. */
function dueColumn({ heading, rows }: HeadedTable, columns: readonly number[]): number {
  const words = (column: number) => wordsOf(heading[column] ?? "");
  const mostly = (column: number, test: (cell: Cell) => boolean) =>
    rows.filter(({ cells }) => test(cells[column])).length > rows.length / 2;

  const named = columns.filter((column) => DUE_WORDS.test(words(column)));
  const dates = columns.filter((column) => mostly(column, /date|datum/.test(words(column)) ? isDate : isTextDate));
  const paymentDates = dates.filter((column) => /pay|due|\bend\b/.test(words(column)));
  const years = named.filter(
    (column) =>
      /year|jahr/.test(words(column)) &&
      !AMOUNT_WORDS.test(words(column)) &&
      mostly(column, (cell) => CALENDAR_YEAR.test(textOf(cell))),
  );
  const filled = columns.filter((column) => mostly(column, isFilled));
  return paymentDates[0] ?? dates[0] ?? years[0] ?? named[0] ?? filled[0] ?? 0;
}

/** A heading may itself have a plus in it. */
function chosenColumns(table: HeadedTable, chosen: string): number[] {
  const isOneHeading = table.heading.some((text) => wordsOf(text) === wordsOf(chosen));
  return (isOneHeading ? [chosen] : chosen.split("+")).map((name) => columnNamed(table, name));
}

function unknownAmounts({ grid, heading }: HeadedTable, candidates: readonly number[]): InputError {
  if (candidates.length === 0) {
    return new InputError(`${grid.name}: no column has amounts. Head one column "date" or "tenor", and one "amount".`);
  }
  const names = candidates.map((column) => heading[column] || String(column + 1));
  return new InputError(
    `${grid.name}: several columns could be the amounts. Choose one with --liability-column "${names[0]}", or add them up with "${names.join("+")}". In a configuration the key is \`column\`.`,
  );
}
