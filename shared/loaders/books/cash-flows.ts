// A liability's cash flows, as an actuary supplies them.
import { total } from "../../math/statistics.ts";
import { addDays, addMonths, type IsoDate } from "../../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import type { CashFlow } from "../../rates/portfolio/book.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { type OrderHints, readDates, statedDateOrder } from "../cells/date-column.ts";
import { type Cell, cellError, excerptOf, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { type CashFlowColumns, findCashFlowColumns } from "./cash-flow-columns.ts";
import { type CashFlowTable, findCashFlowTable } from "./cash-flow-table.ts";
import { readDueTimes } from "./due-times.ts";
import { checkRowLengths, columnGrid, type HeadedTable, otherSheetsNote, sheetsOf } from "./headed-table.ts";
import { titleDate, unitNote, unitOf } from "./titles.ts";

export interface CashFlowOptions {
  /** The heading or number of the amounts' column. `Actives+Deferreds` adds two up. Default: the total. */
  readonly column?: string | undefined;
  /** 1000 for amounts in thousands. Default: what the file says, or 1. */
  readonly unit?: number | undefined;
  /** Of a workbook. Default: the first that has cash flows. */
  readonly sheet?: string | undefined;
  /** As `DD/MM/YYYY`, where the dates leave it open. */
  readonly dateFormat?: string | undefined;
}

export interface CashFlowsRead {
  readonly flows: CashFlow[];
  /** What was taken from the titles, or left out. */
  readonly notes: string[];
}

/**
 * Each row has a date, a calendar year or a tenor, and an amount. An optional column `from` gives the day on which the
 * flow joins the book. Tenors count from the valuation date, where a title gives one.
 */
export async function readCashFlows(source: Source, options: CashFlowOptions = {}): Promise<CashFlowsRead> {
  const tables = (await sheetsOf(source, options.sheet)).map(findCashFlowTable);
  const [found = firstOf(tables), ...others] = tables.filter(({ heading, hasFlows }) => hasFlows && heading.length > 0);
  const { grid } = found;
  if (found.rows.length === 0) {
    throw new InputError(`${grid.name}: there is no cash flow. Give a column of dates or tenors, and one of amounts.`);
  }
  checkRowLengths(found);

  const columns = findCashFlowColumns(found, options.column);
  const table = withoutBareTotal(found, columns);
  const { rows } = table;
  const units = columns.amounts.map((column) => options.unit ?? unitOf(table, column));
  const byColumn = columns.amounts.map((column) => amountsIn(table, column, columns.amounts.length > 1));
  const amounts = rows.map((_, i) => total(byColumn.map((column, k) => units[k]! * column[i]!)));
  if (amounts.every((amount) => amount === 0)) throw new InputError(`${grid.name}: every amount is zero.`);

  const stated = statedDateOrder(options.dateFormat);
  const due = readDueTimes(table, columns.due, { stated });
  const fromDates = columns.from === undefined ? [] : joiningDates(table, columns.from, { stated, usual: due.order });
  const flows = due.times.map((time, i): CashFlow => {
    const from = fromDates[i];
    return from ? { amount: amounts[i]!, from, ...time } : { amount: amounts[i]!, ...time };
  });

  const hasTenors = flows.some(({ tenor, from }) => tenor !== undefined && !from);
  const valuationDate = hasTenors ? titleDate(table, { stated, usual: due.order }) : undefined;
  const notes = [...otherSheetsNote(others, "--liability-sheet"), ...unitNote(firstOf(units)), ...due.notes];
  if (valuationDate) notes.push(`Tenors count from its valuation date, ${valuationDate}.`);
  notes.push(...columnNotes(table, columns), ...totalNotes(table, columns));
  return { flows: valuationDate ? flows.map((flow) => datedFrom(valuationDate, flow)) : flows, notes };
}

/** A dash is nothing to pay. So is an empty cell, in one of several columns. */
function amountsIn({ grid, rows }: HeadedTable, column: number, isOneOfSeveral: boolean): number[] {
  const isNothing = (cell: Cell) =>
    /^[$£€¥]?\s*[-–—]$|^nil$/i.test(textOf(cell)) || (isOneOfSeveral && !isFilled(cell));
  const stated = rows.filter(({ cells }) => !isNothing(cells[column]));
  const amounts = new Map(readAmounts(grid, stated, column).map((amount, i) => [stated[i], amount]));
  return rows.map((row) => amounts.get(row) ?? 0);
}

/** For a check of the file against itself, which must not fail on a column that is not used. */
function amountsIfReadable(table: HeadedTable, column: number): number[] {
  try {
    return amountsIn(table, column, true);
  } catch (error) {
    if (error instanceof InputError) return table.rows.map(() => Number.NaN);
    throw error;
  }
}

/** Each part may have been rounded to a whole number. */
function addsUp(parts: readonly number[], sum: number): boolean {
  const size = total(parts.map(Math.abs));
  return Math.abs(total(parts) - sum) <= Math.min(0.5 * (parts.length + 1), 0.01 * size);
}

/** A last row that has no label and no date, and is the sum of the others, is their total. */
function withoutBareTotal(table: CashFlowTable, { due, amounts }: CashFlowColumns): CashFlowTable {
  if (table.rows.length < 3 || isFilled(lastOf(table.rows).cells[due])) return table;
  const column = amountsIfReadable(table, firstOf(amounts));
  return addsUp(column.slice(0, -1), lastOf(column)) ? { ...table, rows: table.rows.slice(0, -1) } : table;
}

/** Nothing needs saying of the columns that a total is the sum of. */
function columnNotes(table: HeadedTable, { amounts, unused, from }: CashFlowColumns): string[] {
  const name = (column: number) => `"${table.heading[column] || column + 1}"`;
  const notes: string[] = [];
  const parts = unused.map((column) => amountsIfReadable(table, column));
  const partsOf = (row: number) => parts.map((column) => column[row]!);
  if (unused.length > 0 && !amountsIfReadable(table, firstOf(amounts)).every((sum, i) => addsUp(partsOf(i), sum))) {
    const others = unused.map(name).join(", ");
    notes.push(
      `The amounts are those of ${name(firstOf(amounts))}, and not ${others}. --liability-column chooses others.`,
    );
  }
  if (from !== undefined && /^(start|issue)/i.test(table.heading[from] ?? "")) {
    notes.push(`Each flow joins the book on its ${name(from)}, and has no value before.`);
  }
  return notes;
}

/** A total that the rows do not reach shows that some were cut off. */
function totalNotes(table: CashFlowTable, { amounts }: CashFlowColumns): string[] {
  const [row, ...otherTotals] = table.totals;
  if (!row || otherTotals.length > 0) return [];
  return amounts.flatMap((column) => {
    const all = amountsIfReadable({ ...table, rows: [...table.rows, row] }, column);
    const parts = all.slice(0, -1);
    const stated = lastOf(all);
    if (!stated || addsUp(parts, stated)) return [];
    const shown = (amount: number) => amount.toLocaleString("en-US");
    const place = table.grid.place(row.index, column);
    return `The rows add up to ${shown(total(parts))}, but the total at ${place} is ${shown(stated)}. The rows are used.`;
  });
}

function joiningDates(table: HeadedTable, column: number, hints: OrderHints): (IsoDate | undefined)[] {
  const { dates } = readDates(columnGrid(table, column), 0, hints);
  return table.rows.map(({ cells, index }, i) => {
    if (dates[i] || !isFilled(cells[column])) return dates[i];
    throw cellError(table.grid, index, column, `${excerptOf(cells[column])} is not a date. Write it like 2030-06-30.`);
  });
}

function datedFrom(valuationDate: IsoDate, flow: CashFlow): CashFlow {
  const { amount, tenor, from } = flow;
  if (tenor === undefined || from) return flow;
  const months = tenor * MONTHS_PER_YEAR;
  if (Number.isInteger(months)) return { amount, date: addMonths(valuationDate, months) };
  return { amount, date: addDays(valuationDate, Math.round(tenor * MEAN_DAYS_PER_YEAR)) };
}
