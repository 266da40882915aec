// A liability's cash flows, as an actuary supplies them.
import { total } from "../../math/statistics.ts";
import { addDays, addMonths, type IsoDate } from "../../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import type { CashFlow } from "../../rates/portfolio/book.ts";
import { zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { type OrderHints, readDates, statedDateOrder } from "../cells/date-column.ts";
import { cellError, excerptOf, isFilled } from "../formats/grid.ts";
import type { LeftOut } from "../formats/left-out.ts";
import { withFirstRows } from "../formats/preview.ts";
import type { Source } from "../formats/source.ts";
import { amountsIn, totalNotes, unusedNote, withDirections, withoutBareTotal } from "./cash-flow-amounts.ts";
import { type ChosenTable, chooseCashFlows } from "./cash-flow-choice.ts";
import {
  type CashFlowColumns,
  checkHeaded,
  columnsCure,
  findCashFlowColumns,
  statedCashFlowColumns,
} from "./cash-flow-columns.ts";
import { type CashFlowTable, isDue } from "./cash-flow-table.ts";
import { readDueTimes, withWholeDates } from "./due-times.ts";
import { checkRowLengths, columnGrid, firstTextOf, type HeadedTable, isFigure, readColumn } from "./headed-table.ts";
import { openSheets, otherSheetsNote, unreadSheets } from "./sheets.ts";
import { optionNameOf } from "./stated-columns.ts";
import { titleDate, unitNote, unitOf } from "./titles.ts";
import { leftOutNotes, unreadColumns, unreadRows } from "./unread.ts";

export interface CashFlowOptions {
  /** The heading or number of the amounts' column. `Actives+Deferreds` adds two up. Default: the total. */
  readonly column?: string | undefined;
  /**
   * What columns hold, by heading or number, where the headings do not say: `Paid=date,3=amount`. The roles are `date`,
   * `tenor`, `years`, `quarters`, `months`, `days`, `amount`, `from` and `ignore`.
   */
  readonly columns?: string | undefined;
  /** The rows to read, counted from 1, as `5-40` or `5-40,45-80`. Default: all of the table. */
  readonly rows?: string | undefined;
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
  const stated = statedCashFlowColumns(options.columns);
  const sheets = await openSheets(source, options.sheet);
  const chosen = chooseCashFlows(sheets, { stated, column: options.column, rows: options.rows });
  checkHeaded(chosen.table);
  checkRowLengths(chosen.table);
  const columns = findCashFlowColumns(chosen.table, stated, options.column);
  const { table, dateParts } = withWholeDates(withoutBareTotal(chosen.table, columns), columns);

  const read = readFlows(table, columns, options);
  const unused = unusedNote(table, columns);
  const leftOut = [
    ...unreadParts({ ...chosen, table }, columns, { dateParts, areUnusedNamed: unused.length > 0 }),
    ...unreadSheets(sheets, [chosen.sheet, ...chosen.alike]),
  ];
  const notes = [
    ...otherSheetsNote(sheets, chosen.alike, "--liability-sheet"),
    ...read.notes,
    ...unused,
    ...(options.rows ? [] : totalNotes(table, columns)),
    ...leftOutNotes(leftOut),
  ];
  return { flows: read.flows, notes };
}

function readFlows(table: CashFlowTable, columns: CashFlowColumns, options: CashFlowOptions): CashFlowsRead {
  const cure = () => columnsCure(table);
  const units = columns.amounts.map((column) => options.unit ?? unitOf(table, column));
  const byColumn = columns.amounts.map((column) =>
    readColumn(table, { column, fits: isFigure, cure }, () => amountsIn(table, column, columns.amounts.length > 1)),
  );
  const sums = table.rows.map((_, i) => total(byColumn.map((column, k) => units[k]! * column[i]!)));
  if (sums.every((amount) => amount === 0)) throw new InputError(`${table.grid.name}: every amount is zero.`);
  const directed = withDirections(table, sums, columns.stated);

  const stated = statedDateOrder(options.dateFormat);
  const due = readColumn(table, { column: columns.due, fits: isDue, cure }, () =>
    readDueTimes(table, columns.due, { stated }),
  );
  const hints = { stated, usual: due.order };
  const fromDates = columns.from === undefined ? [] : joiningDates(table, columns.from, hints);
  const flows = zip(due.times, directed.amounts).map(([time, amount], i): CashFlow => {
    const from = fromDates[i];
    return from ? { amount, from, ...time } : { amount, ...time };
  });

  const hasTenors = flows.some(({ tenor, from }) => tenor !== undefined && !from);
  const valuationDate = hasTenors ? titleDate(table, hints) : undefined;
  const notes = [...[...new Set(units)].flatMap(unitNote), ...directed.notes, ...due.notes];
  if (valuationDate) notes.push(`Tenors count from its valuation date, ${valuationDate}.`);
  const fromHeading = columns.from === undefined ? "" : (table.heading[columns.from] ?? "");
  if (/^(start|issue)/i.test(fromHeading)) {
    notes.push(`Each flow joins the book on its "${fromHeading}", and has no value before.`);
  }
  return { flows: valuationDate ? flows.map((flow) => datedFrom(valuationDate, flow)) : flows, notes };
}

function unreadParts(
  { table, reasons }: ChosenTable,
  { due, from, amounts, unused, stated }: CashFlowColumns,
  { dateParts, areUnusedNamed }: { dateParts: readonly number[]; areUnusedNamed: boolean },
): LeftOut[] {
  const accounted = [due, from, ...amounts, ...dateParts, ...(areUnusedNamed ? unused : [])];
  const columns = unreadColumns(table, (column) => {
    if (accounted.includes(column)) return undefined;
    if (unused.includes(column)) return "they add up to the amounts";
    return stated.length > 0 ? "not chosen" : "not the dates or the amounts";
  });
  if (!table.across) return [...columns, ...unreadRows(table.grid, [table], reasons)];

  const { page, lines } = table.across;
  const others = [...table.totals, ...table.across.remarks].map(
    (row): LeftOut => ({ kind: "column", name: firstTextOf(row), reason: "no date" }),
  );
  return [
    ...others,
    ...columns.map((column): LeftOut => ({ ...column, kind: "rows" })),
    ...unreadRows(page, [{ rows: lines }], reasons),
  ];
}

function joiningDates(table: HeadedTable, column: number, hints: OrderHints): (IsoDate | undefined)[] {
  const { dates } = readDates(columnGrid(table, column), 0, hints);
  return table.rows.map(({ cells, index }, i) => {
    if (dates[i] || !isFilled(cells[column])) return dates[i];
    const cure = `Write it like 2030-06-30, or give --liability-columns "${optionNameOf(table, column)}=ignore".`;
    throw withFirstRows(
      table.grid,
      cellError(table.grid, index, column, `${excerptOf(cells[column])} is not a date. ${cure}`),
    );
  });
}

function datedFrom(valuationDate: IsoDate, flow: CashFlow): CashFlow {
  const { amount, tenor, from } = flow;
  if (tenor === undefined || from) return flow;
  const months = tenor * MONTHS_PER_YEAR;
  if (Number.isInteger(months)) return { amount, date: addMonths(valuationDate, months) };
  return { amount, date: addDays(valuationDate, Math.round(tenor * MEAN_DAYS_PER_YEAR)) };
}
