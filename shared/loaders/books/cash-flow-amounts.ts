// The amounts of a table of cash flows, and whether they agree with the totals that the table has of them.
import { total } from "../../math/statistics.ts";
import { firstOf, lastOf, zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { type Cell, isFilled, textOf } from "../formats/grid.ts";
import type { CashFlowColumns } from "./cash-flow-columns.ts";
import type { CashFlowTable } from "./cash-flow-table.ts";
import { columnsIn, type HeadedTable } from "./headed-table.ts";

const PAID = /^(pay|paid|payments?|payable|out|outflows?|outgo(ing)?)$/i;
const RECEIVED = /^(rec|received?|receipts?|receivable|in|inflows?|incom(e|ing))$/i;

/** A dash is nothing to pay. So is an empty cell, in one of several columns. */
export function amountsIn({ grid, rows }: HeadedTable, column: number, isOneOfSeveral: boolean): number[] {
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
export function withoutBareTotal(table: CashFlowTable, { due, amounts }: CashFlowColumns): CashFlowTable {
  if (table.rows.length < 3 || isFilled(lastOf(table.rows).cells[due])) return table;
  const column = amountsIfReadable(table, firstOf(amounts));
  if (!addsUp(column.slice(0, -1), lastOf(column))) return table;
  return { ...table, rows: table.rows.slice(0, -1), totals: [...table.totals, lastOf(table.rows)] };
}

/** None where the amounts are the sum of the columns that were not taken. */
export function unusedNote(table: HeadedTable, { amounts, unused }: CashFlowColumns): string[] {
  if (unused.length === 0) return [];
  const parts = unused.map((column) => amountsIfReadable(table, column));
  const partsOf = (row: number) => parts.map((column) => column[row]!);
  if (amountsIfReadable(table, firstOf(amounts)).every((sum, i) => addsUp(partsOf(i), sum))) return [];
  const name = (column: number) => `"${table.heading[column] || column + 1}"`;
  const others = unused.map(name).join(", ");
  return [`The amounts are those of ${name(firstOf(amounts))}, and not ${others}. --liability-column chooses others.`];
}

/** A total that the rows do not reach shows that some were cut off. */
export function totalNotes(table: CashFlowTable, { amounts }: CashFlowColumns): string[] {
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

/** Amounts that have no signs may have a column that says of each whether it is paid or received. */
export function withDirections(table: HeadedTable, amounts: number[], passedOver: readonly number[]) {
  const wordsIn = (column: number) => table.rows.map(({ cells }) => textOf(cells[column]));
  const column = columnsIn(table).find((some) => {
    const words = wordsIn(some);
    const hasBoth = [PAID, RECEIVED].every((kind) => words.some((word) => kind.test(word)));
    return hasBoth && words.every((word) => PAID.test(word) || RECEIVED.test(word)) && !passedOver.includes(some);
  });
  if (column === undefined || amounts.some((amount) => amount < 0)) return { amounts, notes: [] };
  return {
    amounts: zip(amounts, wordsIn(column)).map(([amount, word]) => (RECEIVED.test(word) ? 0 - amount : amount)),
    notes: [`"${table.heading[column] || column + 1}" says which amounts are received, and they offset the payments.`],
  };
}
