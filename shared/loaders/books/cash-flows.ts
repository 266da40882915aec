// A liability's cash flows, as an actuary supplies them.
import { total } from "../../math/statistics.ts";
import { LONGEST_TENOR } from "../../rates/curves/check.ts";
import type { Years } from "../../rates/curves/units.ts";
import { addDays, addMonths, type IsoDate, yearOf } from "../../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR, MONTHS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import type { CashFlow } from "../../rates/portfolio/book.ts";
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { type OrderHints, readDates, statedDateOrder } from "../cells/date-column.ts";
import { parseLabel } from "../cells/labels.ts";
import { tenorUnitNamedIn, YEARS_PER_UNIT } from "../cells/tenor-units.ts";
import { type Cell, cellError, excerptOf, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { CALENDAR_YEAR, findCashFlowColumns, findCashFlowTable } from "./cash-flow-table.ts";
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
  const [table = firstOf(tables), ...others] = tables.filter(({ heading, hasFlows }) => hasFlows && heading.length > 0);
  const { grid, heading, rows } = table;
  if (rows.length === 0) {
    throw new InputError(`${grid.name}: there is no cash flow. Give a column of dates or tenors, and one of amounts.`);
  }
  checkRowLengths(table);

  const columns = findCashFlowColumns(table, options.column);
  const units = columns.amounts.map((column) => options.unit ?? unitOf(table, column));
  const byColumn = columns.amounts.map((column) => amountsIn(table, column, columns.amounts.length > 1));
  const amounts = rows.map((_, i) => total(byColumn.map((column, k) => units[k]! * column[i]!)));
  if (amounts.every((amount) => amount === 0)) throw new InputError(`${grid.name}: every amount is zero.`);

  const stated = statedDateOrder(options.dateFormat);
  const due = dueIn(table, columns.due, { stated });
  const fromDates = columns.from === undefined ? [] : joiningDates(table, columns.from, { stated, usual: due.order });
  const flows = due.times.map((time, i): CashFlow => {
    const from = fromDates[i];
    return from ? { amount: amounts[i]!, from, ...time } : { amount: amounts[i]!, ...time };
  });

  const hasTenors = flows.some(({ tenor, from }) => tenor !== undefined && !from);
  const valuationDate = hasTenors ? titleDate(table, { stated, usual: due.order }) : undefined;
  const notes = [...otherSheetsNote(others, "--liability-sheet"), ...unitNote(firstOf(units)), ...due.notes];
  if (valuationDate) notes.push(`Tenors count from its valuation date, ${valuationDate}.`);
  if (columns.unused.length > 0) {
    const unused = columns.unused.map((column) => `"${heading[column]}"`).join(", ");
    notes.push(
      `The amounts are those of "${heading[firstOf(columns.amounts)]}", and not ${unused}. --liability-column chooses others.`,
    );
  }
  return { flows: valuationDate ? flows.map((flow) => datedFrom(valuationDate, flow)) : flows, notes };
}

/** A dash is nothing to pay. So is an empty cell, in one of several columns. */
function amountsIn({ grid, rows }: HeadedTable, column: number, isOneOfSeveral: boolean): number[] {
  const isNothing = (cell: Cell) => /^[-–—]$/.test(textOf(cell)) || (isOneOfSeveral && !isFilled(cell));
  const stated = rows.filter(({ cells }) => !isNothing(cells[column]));
  const amounts = new Map(readAmounts(grid, stated, column).map((amount, i) => [stated[i], amount]));
  return rows.map((row) => amounts.get(row) ?? 0);
}

function dueIn(table: HeadedTable, column: number, hints: OrderHints) {
  const { dates, order, hasShortYears } = readDates(columnGrid(table, column), 0, { ...hints, firstYear: 2000 });
  const inCenturies = hasShortYears ? acrossCenturies(dates) : dates;
  const times = table.rows.map((row, i) => {
    const date = inCenturies[i];
    return date ? { date } : readYearOrTenor(table, row, column);
  });
  const years = inCenturies.flatMap((date) => (date ? yearOf(date) : [])).sort((a, b) => a - b);
  return { times, order, notes: hasShortYears ? [`Two-digit years are read as ${years[0]} to ${years.at(-1)}.`] : [] };
}

/** Payments lie ahead, so a year of 70 is 2070. Only a list in order that passes from 99 to 00 spans two centuries. */
function acrossCenturies(dates: readonly (IsoDate | undefined)[]): readonly (IsoDate | undefined)[] {
  if (dates.includes(undefined)) return dates;
  const known = dates as readonly IsoDate[];
  const [turn, ...otherFalls] = [...known.keys()].filter((i) => i > 0 && known[i]! < known[i - 1]!);
  if (turn === undefined || otherFalls.length > 0 || yearOf(known[turn - 1]!) - yearOf(known[turn]!) < 80) return dates;

  const beganLastCentury = yearOf(firstOf(known)) >= 2070;
  return known.map((date, i) => {
    const centuries = Number(i >= turn) - Number(beganLastCentury);
    return addMonths(date, 100 * MONTHS_PER_YEAR * centuries);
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

/** A bare number counts years, unless its heading names another unit. */
function tenorIn(cell: Cell, heading: string): Years | undefined {
  const label = parseLabel(cell);
  if (label?.kind === "tenor") return label.tenor;
  if (label?.kind !== "bare") return undefined;
  const unit = /^month$/i.test(heading) ? "months" : tenorUnitNamedIn(heading);
  return label.count * YEARS_PER_UNIT[unit ?? "years"];
}

/** When a flow is due whose cell is not a date: in a calendar year, or after a tenor. */
function readYearOrTenor(table: HeadedTable, row: GridRow, column: number): { date: IsoDate } | { tenor: Years } {
  const cell = row.cells[column];
  const text = textOf(cell);
  const heading = textOf(table.heading[column]);
  // A calendar year's payments are taken to fall in its middle.
  if (CALENDAR_YEAR.test(text) && !/days/i.test(heading)) return { date: `${text}-07-01` };

  const tenor = tenorIn(cell, heading);
  if (tenor === undefined || tenor > LONGEST_TENOR || text.startsWith("-")) {
    const fault = `${excerptOf(cell)} is neither a date nor a tenor. Write it like 2040-06-30 or 15Y.`;
    throw cellError(table.grid, row.index, column, fault);
  }
  return { tenor };
}
