import { withoutNegativeZero } from "../../rates/curves/units.ts";
import { daysBetween, type IsoDate } from "../../rates/dates/dates.ts";
import { zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { isDate } from "../cells/date-cells.ts";
import { readDates, statedDateOrder } from "../cells/date-column.ts";
import { parsePrice } from "../cells/fractions.ts";
import { parseNumber } from "../cells/numbers.ts";
import { cellError, excerptOf, type GridRow, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { type FillTable, findFills, sizeColumnOf, statedFillColumns } from "./fill-columns.ts";
import { checkRowLengths, columnGrid, type HeadedTable, isFigure, readColumn } from "./headed-table.ts";
import { canonicalInstrument } from "./instrument-names.ts";
import { chooseTables, noTableError, openSheets, otherSheetsNote, unreadSheets } from "./sheets.ts";
import { withSide } from "./sides.ts";
import { optionNameOf } from "./stated-columns.ts";
import { unitNote, unitOf } from "./titles.ts";
import { leftOutNotes, unreadColumns, unreadRows } from "./unread.ts";

/**
 * One row of a broker's file. It has a face, a quantity or an amount, which are negative for a sale. A figure that
 * cannot be read is NaN, unless the row has no other. That matters only if it is used.
 */
export interface GivenFill {
  readonly instrument: string;
  readonly face?: number | undefined;
  /** Contracts of a future, and the face of anything else. */
  readonly quantity?: number | undefined;
  /** Beside a quantity and a price: money for what is dated, and the face of anything else. */
  readonly amount?: number | undefined;
  /** A clean price per 100, or a swap's rate in percent. */
  readonly price?: number | undefined;
  readonly fee?: number | undefined;
  /** Of the trade. */
  readonly date?: IsoDate | undefined;
  /** Of the list that it carries out. */
  readonly listDate?: IsoDate | undefined;
  /** The broker's identifier of the fill. */
  readonly reference?: string | undefined;
  /** Where its file has it. */
  readonly place?: string | undefined;
}

export interface FillOptions {
  /** What columns hold, by heading or number, where the headings do not say: `Executed At=price`. */
  readonly columns?: string | undefined;
  /** Of a workbook. Default: the first that has fills. */
  readonly sheet?: string | undefined;
  readonly dateFormat?: string | undefined;
  /** The date of the latest list. It settles whether 09/10 is in September or in October. */
  readonly near?: IsoDate | undefined;
}

export interface FillsRead {
  readonly fills: GivenFill[];
  /** What was taken from the titles, or left out. */
  readonly notes: string[];
}

/** Fills lie within so many days of the latest list. */
const NEAR_DAYS = 14;
const NOT_TRADED = /cancel|reject|expired|pending|working|unfilled|^(new|open)$/i;

/** Columns for the instrument and its face or quantity, and optionally side, price, date, fee and the fill's id. */
export async function readFills(source: Source, options: FillOptions = {}): Promise<FillsRead> {
  const stated = statedFillColumns(options.columns);
  const sheets = await openSheets(source, options.sheet);
  const chosen = chooseTables(sheets, (grid) => findFills(grid, stated), stated);
  if (!chosen) {
    const cure = `--columns "HEADING=instrument,HEADING=quantity" names them as they are, and "1=instrument,2=quantity" by number.`;
    const fault = `head one column "instrument" and one "face" or "quantity", with what was traded. ${cure}`;
    throw noTableError(sheets, fault, "--sheet");
  }

  const { sheet, tables, alike } = chosen;
  const fills = tables.flatMap((table) => fillsIn(table, options));
  const unread = [
    ...tables.flatMap(unreadColumnsOf),
    ...unreadRows(sheet, tables),
    ...unreadSheets(sheets, [sheet, ...alike]),
  ];
  const notes = [...otherSheetsNote(sheets, alike, "--sheet"), ...tables.flatMap(sizeNotes), ...leftOutNotes(unread)];
  return { fills, notes: [...new Set(notes)] };
}

function unreadColumnsOf(table: FillTable) {
  const used = Object.values(table.columns);
  return unreadColumns(table, (column) => (used.includes(column) ? undefined : "no part of a fill"));
}

function sizeNotes(table: FillTable): string[] {
  const { heading, rows, columns } = table;
  const { face, quantity } = columns;
  const notes = unitNote(unitOf(table, sizeColumnOf(columns)));
  if (face === undefined || quantity === undefined) return notes;
  if (
    rows.every(({ cells }) => cells[face] === cells[quantity] || !isFigure(cells[face]) || !isFigure(cells[quantity]))
  )
    return notes;
  return [
    ...notes,
    `Where a row has both, "${heading[quantity]}" counts for a bond future, and else "${heading[face]}".`,
  ];
}

function fillsIn(table: FillTable, options: FillOptions): GivenFill[] {
  checkRowLengths(table);
  checkTraded(table);

  const { grid, rows, columns } = table;
  const { instrument: instrumentColumn, side: sideColumn, reference: referenceColumn } = columns;
  const hasOnlyQuantity = columns.face === undefined && columns.amount === undefined;
  const withItsSide = (figure: number, row: GridRow) => withoutNegativeZero(withSide(figure, grid, row, sideColumn));
  const sizesIn = (column: number | undefined, isNeeded: boolean) =>
    figuresIn(table, column, { isNeeded, isScaled: true }, withItsSide);
  const faces = sizesIn(columns.face, true);
  const quantities = sizesIn(columns.quantity, hasOnlyQuantity);
  const amounts = sizesIn(columns.amount, false);
  // Some brokers give a charge a minus sign.
  const fees = figuresIn(table, columns.fee, { isNeeded: false, isScaled: false }, Math.abs);
  const dates = tradeDates(table, columns.date, options);
  const listDates = tradeDates(table, columns.listDate, options);

  return rows.map((row, i) => {
    const instrument = canonicalInstrument(textOf(row.cells[instrumentColumn]).replace(/^'(?=[=+\-@])/, ""));
    if (instrument === "") {
      throw cellError(grid, row.index, instrumentColumn, "the instrument is missing. Write it like bond:10Y.");
    }
    const face = faces.get(row);
    const quantity = quantities.get(row);
    const amount = amounts.get(row);
    if ((face ?? quantity ?? amount) === undefined) {
      throw cellError(grid, row.index, sizeColumnOf(columns), "the amount is missing. Write it like 250000, or 0.");
    }
    return {
      instrument,
      face,
      quantity,
      amount,
      price: priceIn(row, columns.price),
      fee: fees.get(row),
      date: dates[i],
      listDate: listDates[i],
      reference: (referenceColumn !== undefined && textOf(row.cells[referenceColumn])) || undefined,
      place: `${grid.name}, ${grid.place(row.index, instrumentColumn)}`,
    };
  });
}

/** Of the rows that state one. A fault in a column that is not needed makes all its figures NaN. */
function figuresIn(
  table: HeadedTable,
  column: number | undefined,
  { isNeeded, isScaled }: { isNeeded: boolean; isScaled: boolean },
  figureOf: (amount: number, row: GridRow) => number,
): Map<GridRow, number> {
  if (column === undefined) return new Map();
  const rows = table.rows.filter(({ cells }) => parseNumber(cells[column]) !== null);
  try {
    const read = () => readAmounts(table.grid, rows, column);
    const amounts = zip(rows, readColumn(table, { column, fits: isFigure, cure: ignoring(table, column) }, read));
    const unit = isScaled && rows.length > 0 ? unitOf(table, column) : 1;
    return new Map(amounts.map(([row, amount]) => [row, figureOf(unit * amount, row)]));
  } catch (error) {
    if (isNeeded || !(error instanceof InputError)) throw error;
    return new Map(rows.map((row) => [row, Number.NaN]));
  }
}

const ignoring = (table: HeadedTable, column: number) => () =>
  `If that column holds something else, pass over it with --columns "${optionNameOf(table, column)}=ignore".`;

function priceIn({ cells }: GridRow, column: number | undefined): number | undefined {
  const cell = column === undefined ? undefined : cells[column];
  return parsePrice(typeof cell === "string" ? cell.trim() : cell) ?? undefined;
}

function tradeDates(table: HeadedTable, column: number | undefined, { dateFormat, near }: FillOptions): IsoDate[] {
  if (column === undefined) return [];
  const grid = columnGrid(table, column);
  const isNear = (date: IsoDate | null | undefined) => near && date && Math.abs(daysBetween(near, date)) <= NEAR_DAYS;
  const orders = (["mdy", "dmy"] as const).filter((usual) =>
    readDates(grid, 0, { stated: statedDateOrder(dateFormat), usual }).dates.every(isNear),
  );
  const { dates } = readDates(grid, 0, {
    stated: statedDateOrder(dateFormat),
    usual: orders.length === 1 ? orders[0] : undefined,
  });
  const dateOf = ({ cells, index }: GridRow, i: number) => {
    const date = dates[i];
    if (date) return date;
    throw cellError(table.grid, index, column, `${excerptOf(cells[column])} is not a date. Write it like 2030-06-30.`);
  };
  return readColumn(table, { column, fits: isDate, cure: ignoring(table, column) }, () => table.rows.map(dateOf));
}

/** A list of orders has those too that were never carried out. */
function checkTraded({ grid, rows, columns: { status: column } }: FillTable): void {
  if (column === undefined) return;
  const row = rows.find(({ cells }) => NOT_TRADED.test(textOf(cells[column])));
  if (!row) return;
  const fault = `an order that is ${excerptOf(row.cells[column])} is no fill. Keep only the rows that were traded.`;
  throw cellError(grid, row.index, column, fault);
}
