// Finds the tables in a file of cash flows.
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
import { filledRows, firstTextOf, type HeadedTable, isFigure, isZeros, saysTotal, wordsOf } from "./headed-table.ts";
import { hasStatedHeadings, type StatedColumn } from "./stated-columns.ts";
import { AS_OF_WORDS } from "./titles.ts";

export const AMOUNT_WORDS =
  /amount|cash|flow|payments\b|^payment$|benefit|value|face|notional|betrag|montant|valor|liabilit|quantity|lots|contracts/;
export const DUE_WORDS = /date|tenor|matur|year|month|term|time|when|due|datum|jahr|prazo|period|^(t|days|quarters?)$/;
export const CALENDAR_YEAR = /^(19|20|21)\d\d(\.0+)?$/;
const TOTAL = /^((grand|sub)[ -]?)?total|^(sum\b|summen?\b|gesamt)|\btotal:?$/i;
const REMARK = /^(source|note|present value|n?pv\b|duration)/i;

export interface CashFlowTable extends HeadedTable {
  readonly hasFlows: boolean;
  readonly totals: readonly GridRow[];
  /** Where the years run across the page, `grid` is turned. These are the page, and the rows of it that were taken. */
  readonly across?: {
    readonly page: Grid;
    readonly lines: readonly GridRow[];
    /** Of the turned grid, and so columns of the page. */
    readonly remarks: readonly GridRow[];
  };
}

export interface TableHints {
  readonly stated: readonly StatedColumn[];
  /** The amounts' column is named, so there may be a heading in words that are not known. */
  readonly namesAmounts: boolean;
  readonly isChosen: (row: GridRow) => boolean;
}

const hasDigits = (cell: Cell) => /\d/.test(textOf(cell));
export const isAmount = (cell: Cell): boolean => isNumber(cell) || /^\D{0,5}\d[\d\s.,'’]*\D{0,5}$/.test(textOf(cell));
export const isDue = (cell: Cell): boolean =>
  isTextDate(cell) || ["tenor", "bare"].includes(parseLabel(cell)?.kind ?? "") || isDate(cell);

/** It says when, and in another cell how much. A title with a valuation date has only one of them. */
export function isFlow({ cells }: GridRow): boolean {
  // An amount may come first, and pass for a tenor.
  const dated = cells.findIndex(isTextDate);
  const due = dated >= 0 ? dated : cells.findIndex((cell) => hasDigits(cell) && isDue(cell));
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

/** It could be a heading in any language. */
export const isWords = ({ cells }: GridRow): boolean =>
  countFilled(cells) > 1 && !cells.some((cell) => isFigure(cell) || isTextDate(cell));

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
  const saysWhen = row.cells.some(isTextDate) || /^note\b.*\w/i.test(text);
  const isPayment = saysWhen && isFlow(row) && !/^totals?( (to|by|as|at|for)\b.*)?:?$|\d total$/i.test(text);
  return label.test(text) && !isPayment;
}

/** A list by year and kind of member may have "Total" as one of the kinds. If all rows have it, none adds up others. */
function totalsAmong(body: readonly GridRow[]): GridRow[] {
  const flows = body.filter(isFlow);
  const isOnlyKind = flows.length > 1 && flows.every(saysTotal);
  return body.filter((row) => isLabelled(row, TOTAL) || (saysTotal(row) && !isOnlyKind));
}

/** The places of the heading's one or two rows. */
function headingLines(all: readonly GridRow[], firstFlow: number, { stated, namesAmounts }: TableHints): number[] {
  const above = all.slice(0, firstFlow < 0 ? undefined : firstFlow);
  let at = above.findLastIndex((row) => isHeading(row) || hasStatedHeadings(row, stated));
  const isInOtherWords = at < 0 && firstFlow >= 0 && (namesAmounts || stated.length > 0);
  if (isInOtherWords) at = above.findLastIndex(isWords);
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

/** As "Year, 2026, 2027, 2028". Years that follow one another, and dates, need no such label. */
function isTimeline({ cells }: GridRow): boolean {
  const [label, ...times] = isFilled(cells[0]) || !isDue(cells.find(isFilled)) ? cells.filter(isFilled) : cells;
  const dues = times.filter((cell) => isFilled(cell) && !TOTAL.test(textOf(cell)));
  if (dues.length <= 2 || isDue(label) || !dues.every(isDue)) return false;
  const areYears = dues.every((cell, i) => CALENDAR_YEAR.test(textOf(cell)) && Number(cell) === Number(dues[0]) + i);
  const isLabelledTime = DUE_WORDS.test(wordsOf(textOf(label))) && !hasDigits(label);
  return isLabelledTime || areYears || dues.every(isTextDate);
}

/** A sheet may have several, one under the other. */
export function findCashFlowTables(grid: Grid, hints: TableHints): CashFlowTable[] {
  const all = filledRows(grid, isHeading);
  const first = all.findIndex(isTimeline);
  const above = all.slice(0, Math.max(0, first));
  const isInTable = above.some(isHeading) && (above.some(isFlow) || isHeading(lastOf(above)));
  const isDown = first < 0 || isInTable || all.some((row) => hasStatedHeadings(row, hints.stated));
  const timelines = isDown ? [] : all.filter(isTimeline);
  const timeline = timelines.find(hints.isChosen) ?? timelines[0];
  return timeline ? [tableAcross(grid, all, timeline, hints)] : tablesDown(grid, all, hints);
}

function tableAcross(page: Grid, all: readonly GridRow[], timeline: GridRow, hints: TableHints): CashFlowTable {
  const below = all.filter(({ index }) => index > timeline.index);
  const lines = [timeline, ...below.filter((row) => countFilled(row.cells) > 1 && hints.isChosen(row))];
  const place = (row: number, column: number) => page.place(lines[row]?.index ?? row, column);
  const taken = lines.map(({ cells }) => cells);
  const grid = transposed(gridOfRows(taken, { name: page.name, place }));
  const [labels, ...body] = filledRows(grid);
  const heading = labels?.cells.map(textOf) ?? [];
  const table = tableOf(grid, body);
  return {
    ...table,
    heading: DUE_WORDS.test(wordsOf(heading[0] ?? "")) ? heading : ["Date", ...heading.slice(1)],
    headingRow: labels?.index,
    titles: all.filter(({ index }) => index < timeline.index),
    remarks: below.filter(isRemark),
    across: { page, lines, remarks: table.remarks },
  };
}

function tablesDown(grid: Grid, all: readonly GridRow[], hints: TableHints): CashFlowTable[] {
  const tables: CashFlowTable[] = [];
  for (const part of partsOf(all, hints)) {
    const table = tableDown(grid, part, hints);
    // What the top of the page says holds for every table, unless its own title says otherwise.
    tables.push({ ...table, titles: [...table.titles, ...(tables[0]?.titles ?? [])] });
  }
  return tables;
}

/** The rows of each table, from the title above its heading. */
function partsOf(all: readonly GridRow[], { stated }: TableHints): GridRow[][] {
  const parts: GridRow[][] = [];
  let part: GridRow[] = [];
  let isHeaded = false;
  let hasFlows = false;
  for (const row of all) {
    const isKnown = isHeading(row) && isWords(row) && !isLabelled(row, TOTAL) && !isLabelled(row, REMARK);
    const heads = isKnown || hasStatedHeadings(row, stated);
    if (heads && hasFlows) {
      parts.push(part);
      part = takeTitle(part, row);
      hasFlows = false;
    }
    isHeaded ||= heads;
    // Above the first heading, a line such as "Members, 1200, 350" is no payment.
    hasFlows ||= !heads && isFlow(row) && (isHeaded || isDue(firstTextOf(row)));
    part.push(row);
  }
  return [...parts, part];
}

/** Moves the lines of words that stand right above a heading out of the table before it. */
function takeTitle(rows: GridRow[], heading: GridRow): GridRow[] {
  const title: GridRow[] = [];
  for (let row = rows.at(-1); row?.index === (title[0] ?? heading).index - 1; row = rows.at(-1)) {
    if (countFilled(row.cells) > 1 || !/^\p{L}/u.test(firstTextOf(row)) || isDate(firstTextOf(row))) break;
    title.unshift(row);
    rows.pop();
  }
  return title;
}

function firstFlowIn(all: readonly GridRow[], { stated }: TableHints): number {
  const known = all.findIndex((row) => (isHeading(row) && isWords(row)) || hasStatedHeadings(row, stated));
  const heading = known < 0 && stated.length > 0 ? all.findIndex(isWords) : known;
  const underHeading = all.findIndex((row, i) => i > heading && isFlow(row) && !hasStatedHeadings(row, stated));
  return underHeading < 0 && (known < 0 || stated.length === 0) ? all.findIndex(isFlow) : underHeading;
}

function tableDown(grid: Grid, all: readonly GridRow[], hints: TableHints): CashFlowTable {
  const lines = headingLines(all, firstFlowIn(all, hints), hints);
  const headings = lines.flatMap((at) => all[at] ?? []);
  const isTitle = (row: GridRow) => countFilled(row.cells) === 1 || AS_OF_WORDS.test(firstTextOf(row));
  const underTitles = all.findIndex((row) => !isTitle(row));
  const firstRow = Math.max(0, underTitles);
  return {
    ...tableOf(grid, all.slice(lines.length > 0 ? lastOf(lines) + 1 : firstRow)),
    titles: all.slice(0, lines[0] ?? firstRow),
    heading: joinedHeading(headings),
    headingRow: headings[0]?.index,
  };
}

function tableOf(grid: Grid, body: readonly GridRow[]) {
  const totals = new Set(totalsAmong(body));
  const remarks = new Set(body.filter((row) => isLabelled(row, REMARK) || isRemark(row)));
  const rows = body.filter((row) => !totals.has(row) && !remarks.has(row));
  return { grid, rows, totals: [...totals], remarks: [...remarks], hasFlows: rows.some(isFlow) };
}
