// Which column of a table of cash flows says when, and which says how much.
import { InputError } from "../../util/errors.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { type Cell, cellError, excerptOf, isFilled, textOf, widthOf } from "../formats/grid.ts";
import { AMOUNT_WORDS, DUE_WORDS, isAmount } from "./cash-flow-table.ts";
import { columnNamed, type HeadedTable, wordsOf } from "./headed-table.ts";
import { AS_OF_WORDS } from "./titles.ts";

export const CALENDAR_YEAR = /^(19|20|21)\d\d$/;
const FROM_WORDS = /^(from|start|since|joins|issued?)\b/;
/** Dates on which nothing is paid. */
const OTHER_DATES = /\b(trade|deal|booking|entry|run|birth|created|updated?)\b/;
/** Numbers beside the amounts that are no payments. */
const NOT_AMOUNTS =
  /present|\bn?pv\b|\bdiscount|factor|\brate\b|yield|cumul|running|so far|to date|number|members$|\blives\b|\b(index|no|count|headcount|age|id)\b|%|^#$|^unnamed/;
/** From the surest heading of the amounts to the least sure. */
const AMOUNT_HEADINGS = [
  /^(amount|cash ?flow)s?$/,
  /^(grand )?total( ?[(£$€].*)?$/,
  /\btotal\b|\bnet\b|^sum\b|summe|gesamt/,
  /amount|cash|flow|payments?\b|benefit|betrag|montant|liabilit/,
  AMOUNT_WORDS,
];
/** Rows that differ in such a column cannot be added up. */
const ONE_FOR_ALL = /^(currency|ccy|scenario|(valuation|as of|as at) date)$/;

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
  const hasDates = (column: number) => rows.some(({ cells }) => isTextDate(cells[column]));
  for (const column of columns) if (ONE_FOR_ALL.test(words(column))) checkSame(table, column);

  const from = columns.find((column) => FROM_WORDS.test(words(column)));
  const isValuationDate = (column: number) => AS_OF_WORDS.test(words(column)) && isConstantDate(table, column);
  const others = columns.filter((column) => column !== from && !isValuationDate(column));
  const due = dueColumn(table, others);
  checkWholeDates(table, due);
  if (chosen !== undefined) return { due, from, amounts: chosenColumns(table, chosen), unused: [] };

  const rest = others.filter((column) => column !== due && !hasDates(column));
  const isTime = (column: number) =>
    DUE_WORDS.test(words(column).replace(/yearly|monthly/, "")) && !AMOUNT_WORDS.test(words(column));
  const numeric = rest.filter(
    (column) => !NOT_AMOUNTS.test(words(column)) && rows.some(({ cells }) => isAmount(cells[column])),
  );
  const candidates = numeric.filter((column) => !isTime(column));
  const choices = [
    ...AMOUNT_HEADINGS.map((pattern) => candidates.filter((column) => pattern.test(words(column)))),
    candidates,
    rest.filter((column) => AMOUNT_WORDS.test(words(column))),
    // A table of two columns leaves no choice, whatever the second is called.
    rest.length === 1 ? rest : [],
  ];
  const amounts = choices.find((found) => found.length > 0) ?? [];
  if (amounts.length !== 1) throw unknownAmounts(table, amounts);
  return { due, from, amounts, unused: candidates.filter((column) => !amounts.includes(column)) };
}

function isConstantDate({ rows }: HeadedTable, column: number): boolean {
  const first = rows[0]?.cells[column];
  return isDate(first) && rows.every(({ cells }) => cells[column] === first || !isFilled(cells[column]));
}

function checkSame({ grid, heading, rows }: HeadedTable, column: number): void {
  const [first, ...rest] = rows.filter(({ cells }) => isFilled(cells[column]));
  const other = rest.find(({ cells }) => wordsOf(textOf(cells[column])) !== wordsOf(textOf(first?.cells[column])));
  if (!other) return;
  const fault = `"${heading[column]}" is ${excerptOf(other.cells[column])} here, and ${excerptOf(first?.cells[column])} above.`;
  throw cellError(grid, other.index, column, `${fault} Such rows cannot be added up. Keep those of one.`);
}

/** A year that has a row for each month would otherwise have all its payments on one day. */
function checkWholeDates({ grid, heading, rows }: HeadedTable, due: number): void {
  const part = heading.findIndex((text, column) => column !== due && /^(month|quarter)$/i.test(text));
  if (part < 0 || !/^year$/i.test(heading[due] ?? "")) return;
  if (new Set(rows.map(({ cells }) => cells[due])).size === rows.length) return;
  throw new InputError(
    `${grid.name}: the dates are split over "${heading[due]}" and "${heading[part]}". Give them in one column, like 2040-06-30.`,
  );
}

/** Dates are surer than calendar years and tenors, and those than a count, which may only number the rows. */
function dueColumn(table: HeadedTable, columns: readonly number[]): number {
  const { heading, rows } = table;
  const words = (column: number) => wordsOf(heading[column] ?? "");
  const mostly = (column: number, test: (cell: Cell) => boolean) =>
    rows.filter(({ cells }) => test(cells[column])).length > rows.length / 2;

  const own = columns.filter((column) => !OTHER_DATES.test(words(column)));
  const named = own.filter((column) => DUE_WORDS.test(words(column)));
  const dates = own.filter((column) => mostly(column, /date|datum/.test(words(column)) ? isDate : isTextDate));
  const isCalendarYear = (column: number) =>
    /year|jahr/.test(words(column)) &&
    !AMOUNT_WORDS.test(words(column)) &&
    mostly(column, (cell) => CALENDAR_YEAR.test(textOf(cell)));
  const choices = [
    dates.filter((column) => /pay|due|\bend\b/.test(words(column))),
    // One date on every row, beside another column of times, is the day on which the list was made.
    dates.filter((column) => named.includes(column) && (rows.length === 1 || !isConstantDate(table, column))),
    named.filter(isCalendarYear),
    named.filter((column) => mostly(column, (cell) => parseLabel(cell)?.kind === "tenor")),
    named.filter((column) => dates.includes(column)),
    named.filter((column) => !/period/.test(words(column))),
    dates,
    named,
    columns.filter((column) => mostly(column, isTextDate)),
    columns.filter((column) => mostly(column, isFilled)),
  ];
  return choices.flat()[0] ?? 0;
}

/** A heading may itself have a plus in it. */
function chosenColumns(table: HeadedTable, chosen: string): number[] {
  const isOneHeading = table.heading.some((text) => wordsOf(text) === wordsOf(chosen));
  const columns = (isOneHeading ? [chosen] : chosen.split("+")).map((name) => columnNamed(table, name));
  const width = widthOf([table.heading, ...table.rows.map(({ cells }) => cells)]);
  if (columns.some((column) => column >= width)) {
    throw new InputError(
      `${table.grid.name} has no column "${chosen}". Give a heading, or a number from 1 to ${width}.`,
    );
  }
  if (new Set(columns).size < columns.length) {
    throw new InputError(`${table.grid.name}: "${chosen}" counts a column twice. Name each column once.`);
  }
  return columns;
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
