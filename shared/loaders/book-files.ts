// The small tables that describe a book: cash flows, holdings and fills.

import { LONGEST_TENOR } from "../rates/curves/check.ts";
import { parseTenor, tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { CashFlow } from "../rates/portfolio/book.ts";
import type { Holding } from "../rates/portfolio/positions.ts";
import { firstOf, zip } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import { readAmounts } from "./cells/amounts.ts";
import { readDates, statedDateOrder } from "./cells/date-column.ts";
import { parseLabel } from "./cells/labels.ts";
import { isNumber } from "./cells/numbers.ts";
import { tenorUnitNamedIn, YEARS_PER_UNIT } from "./cells/tenor-units.ts";
import { type Cell, cellError, excerptOf, type GridRow, isFilled, textOf } from "./formats/grid.ts";
import type { Source } from "./formats/source.ts";
import { findColumn, type HeadedTable, readHeadedTable } from "./layouts/headed-table.ts";

const AMOUNT_WORDS =
  /amount|cash|flow|^payments?$|benefit|value|face|notional|betrag|montant|valor|liabilit|quantity|lots|contracts/i;
const DUE_WORDS = /date|tenor|matur|year|month|term|time|when|due|datum|jahr|prazo|^t$/i;
const FROM_WORDS = /^(from|start|since|joins|issued?)\b/i;
const INSTRUMENT_WORDS = /instrument|contract$/i;
const CALENDAR_YEAR = /^(19|20|21)\d\d$/;

/** A column's dates, by the index of their row in the grid. None if there is no such column. */
function datesIn({ grid }: HeadedTable, column: number | undefined, dateFormat: string | undefined) {
  return column === undefined ? [] : readDates(grid, column, { stated: statedDateOrder(dateFormat) }).dates;
}

function notADate({ grid }: HeadedTable, { cells, index }: GridRow, column: number): InputError {
  return cellError(grid, index, column, `${excerptOf(cells[column])} is not a date.`);
}

function isCashFlowHeading(texts: readonly string[]): boolean {
  return texts.some((text) => AMOUNT_WORDS.test(text) || DUE_WORDS.test(text)) && !texts.some(isNumber);
}

/** Where the headings do not say, the first column is when a flow is due, and the only other number is its amount. */
function findCashFlowColumns(table: HeadedTable) {
  const { cells } = firstOf(table.rows);
  const from = findColumn(table, FROM_WORDS);
  const due = findColumn(table, DUE_WORDS, [from]) ?? cells.findIndex(isFilled);

  const withDigits = [...cells.keys()].filter(
    (column) => column !== due && column !== from && /\d/.test(textOf(cells[column])),
  );
  const onlyNumber = withDigits.length === 1 ? withDigits[0] : undefined;
  const amount = findColumn(table, AMOUNT_WORDS, [due, from]) ?? onlyNumber;
  if (amount === undefined) {
    throw new InputError(
      `${table.grid.name}: the amounts cannot be told. Head one column "date" or "tenor", and one "amount".`,
    );
  }
  return { from, due, amount };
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

/**
 * Each row has a date, a calendar year or a tenor, and an amount. An optional column `from` gives the day on which the
 * flow joins the book.
 */
export async function readCashFlows(source: Source, dateFormat?: string): Promise<CashFlow[]> {
  const table = await readHeadedTable(source, isCashFlowHeading);
  const { grid, rows } = table;
  if (rows.length === 0) {
    throw new InputError(`${grid.name}: there is no cash flow. Give a column of dates or tenors, and one of amounts.`);
  }

  const columns = findCashFlowColumns(table);
  const amounts = readAmounts(grid, rows, columns.amount);
  const dueDates = datesIn(table, columns.due, dateFormat);
  const fromDates = datesIn(table, columns.from, dateFormat);

  const flows = zip(rows, amounts).map(([row, amount]): CashFlow => {
    const from = fromDates[row.index];
    if (columns.from !== undefined && isFilled(row.cells[columns.from]) && !from) {
      throw notADate(table, row, columns.from);
    }
    const date = dueDates[row.index];
    const due = date ? { date } : readYearOrTenor(table, row, columns.due);
    return from ? { amount, from, ...due } : { amount, ...due };
  });
  if (flows.every((flow) => flow.amount === 0)) throw new InputError(`${grid.name}: every amount is zero.`);
  return flows;
}

/** `10y` and `swap:120M` become `10Y` and `swap:10Y`. A contract's name stays as it is. */
export function canonicalInstrument(text: string): string {
  const name = text.trim();
  const [, writtenType = "zero", tenor] = /^(?:(zero|bond|swap):)?([\d.]+ ?[dwmy]?)$/i.exec(name) ?? [];
  if (!tenor) return name;
  const type = writtenType.toLowerCase();
  const label = tenorLabel(parseTenor(tenor));
  return type === "zero" ? label : `${type}:${label}`;
}

/** Columns `instrument` and `face`, and for fills optionally `date`. */
export async function readHoldings(
  source: Source,
  dateFormat?: string,
): Promise<(Holding & { readonly date?: IsoDate | undefined })[]> {
  const table = await readHeadedTable(source, (texts) => texts.some((text) => INSTRUMENT_WORDS.test(text)));
  const { grid, rows } = table;
  const instrumentColumn = findColumn(table, INSTRUMENT_WORDS);
  const faceColumn = findColumn(table, /face|notional|amount/i);
  const dateColumn = findColumn(table, /date/i);
  if (instrumentColumn === undefined || faceColumn === undefined) {
    throw new InputError(
      `${grid.name}: head one column "instrument" and one "face", with the face value held or traded.`,
    );
  }

  const faces = readAmounts(grid, rows, faceColumn);
  const dates = datesIn(table, dateColumn, dateFormat);
  return zip(rows, faces).map(([row, face]) => {
    const date = dates[row.index];
    if (dateColumn !== undefined && !date) throw notADate(table, row, dateColumn);
    return { instrument: canonicalInstrument(textOf(row.cells[instrumentColumn])), face, date };
  });
}
