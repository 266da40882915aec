// Finds the table in a file of cash flows.
import { lastOf } from "../../util/collections.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import {
  type Cell,
  countFilled,
  type Grid,
  type GridRow,
  gridOfRows,
  isFilled,
  textOf,
  transposed,
  widthOf,
} from "../formats/grid.ts";
import { filledRows, firstTextOf, type HeadedTable, wordsOf } from "./headed-table.ts";
import { AS_OF_WORDS } from "./titles.ts";

export const AMOUNT_WORDS =
  /amount|cash|flow|payments\b|^payment$|benefit|value|face|notional|betrag|montant|valor|liabilit|quantity|lots|contracts/;
export const DUE_WORDS = /date|tenor|matur|year|month|term|time|when|due|datum|jahr|prazo|period|^(t|days|quarters?)$/;
const TOTAL = /^((grand|sub)[ -]?)?total|^(sum\b|summe)/i;
const REMARK = /^(source|note|present value|n?pv\b|duration)/i;

export interface CashFlowTable extends HeadedTable {
  readonly hasFlows: boolean;
  /** The rows that are labelled as totals. */
  readonly totals: readonly GridRow[];
}

const hasDigits = (cell: Cell) => /\d/.test(textOf(cell));
export const isAmount = (cell: Cell): boolean =>
  typeof cell === "number" || /^\D{0,5}\d[\d\s.,'’]*\D{0,5}$/.test(textOf(cell));
/** As in a line of units. */
const isZeros = (cell: Cell) => /^\D*000\D*$/.test(textOf(cell));
const isDue = (cell: Cell) =>
  isTextDate(cell) || ["tenor", "bare"].includes(parseLabel(cell)?.kind ?? "") || isDate(cell);

/** It says when, and in another cell how much. A title with a valuation date has only one of them. */
function isFlow({ cells }: GridRow): boolean {
  const due = cells.findIndex((cell) => hasDigits(cell) && isDue(cell));
  const isTitle = AS_OF_WORDS.test(textOf(cells.find(isFilled)));
  return (
    due >= 0 &&
    !isTitle &&
    !isZeros(cells[due]) &&
    cells.some((cell, column) => column !== due && isAmount(cell) && !isTextDate(cell))
  );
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

/** It goes on with the heading above it, as "Actives" and "Pensioners" do under "Benefits". */
const isSubheading = ({ cells }: GridRow) => !isFilled(cells[0]) && !cells.some(hasDigits);

/** A payment may be called "Note 2030" or "Total Energy". It then has a date and an amount. */
function isLabelled(row: GridRow, label: RegExp): boolean {
  const text = firstTextOf(row);
  const isPayment = row.cells.some(isTextDate) && isFlow(row) && !/^totals?( (to|by|as|at|for)\b.*)?:?$/i.test(text);
  return label.test(text) && !isPayment;
}

/** The places of the heading's one or two rows. */
function headingLines(all: readonly GridRow[], firstFlow: number): number[] {
  const above = all.slice(0, firstFlow < 0 ? undefined : firstFlow);
  const at = above.findLastIndex(isHeading);
  if (at < 0) return [];
  const next = firstFlow < 0 ? undefined : above[at + 1];
  if (next && (isUnitRow(next) || isSubheading(next))) return [at, at + 1];
  const previous = above[at - 1];
  const continues = previous && isFilled(previous.cells[0]) && isHeading(previous) && isSubheading(above[at]!);
  return continues ? [at - 1, at] : [at];
}

function joinedHeading([upper, lower]: readonly GridRow[]): string[] {
  if (!upper) return [];
  if (!lower) return upper.cells.map(textOf);
  return Array.from({ length: widthOf([upper.cells, lower.cells]) }, (_, column) => {
    const own = textOf(lower.cells[column]);
    // A heading that spans several columns stands in the first, and must not single that one out.
    const spansNext = !isFilled(upper.cells[column + 1]) && isFilled(lower.cells[column + 1]);
    return own && spansNext ? own : `${textOf(upper.cells[column])} ${own}`.trim();
  });
}

/** As "Year, 2026, 2027, 2028". */
function isTimeline({ cells }: GridRow): boolean {
  const [label, ...times] = cells.filter(isFilled);
  const dues = times.filter((cell) => !TOTAL.test(textOf(cell)));
  return DUE_WORDS.test(wordsOf(textOf(label))) && !hasDigits(label) && dues.length > 2 && dues.every(isDue);
}

export function findCashFlowTable(grid: Grid): CashFlowTable {
  const table = tableDown(grid);
  const all = filledRows(grid);
  const timeline = table.heading.length === 0 ? all.find(isTimeline) : undefined;
  if (!timeline) return table;

  // The years run across the page.
  const lines = all.filter((row) => row.index >= timeline.index && countFilled(row.cells) > 1);
  const place = (row: number, column: number) => grid.place(lines[row]?.index ?? row, column);
  const rows = lines.map(({ cells }) => cells);
  return {
    ...tableDown(transposed(gridOfRows(rows, { ...grid, place }))),
    titles: all.filter(({ index }) => index < timeline.index),
    remarks: all.filter((row) => row.index > timeline.index && isRemark(row)),
  };
}

function tableDown(grid: Grid): CashFlowTable {
  const all = filledRows(grid, isHeading);
  const firstFlow = all.findIndex(isFlow);
  const lines = headingLines(all, firstFlow);
  const heading = joinedHeading(lines.map((at) => all[at]!));

  const isTitle = (row: GridRow) => countFilled(row.cells) === 1 || AS_OF_WORDS.test(firstTextOf(row));
  const firstRow = all.findIndex((row) => !isTitle(row));
  const body = all.slice(lines.length > 0 ? lastOf(lines) + 1 : Math.max(0, firstRow));
  const totals = new Set(body.filter((row) => isLabelled(row, TOTAL)));
  const remarks = new Set(body.filter((row) => isLabelled(row, REMARK) || isRemark(row)));
  return {
    grid,
    titles: all.slice(0, lines[0] ?? Math.max(0, firstRow)),
    heading,
    rows: body.filter((row) => !totals.has(row) && !remarks.has(row)),
    totals: [...totals],
    remarks: [...remarks],
    hasFlows: firstFlow >= 0,
  };
}
