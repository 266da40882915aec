import { withoutNegativeZero } from "../../rates/curves/units.ts";
import { daysBetween, type IsoDate } from "../../rates/dates/dates.ts";
import { zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { readDates, statedDateOrder } from "../cells/date-column.ts";
import { parsePrice } from "../cells/fractions.ts";
import { parseNumber } from "../cells/numbers.ts";
import { cellError, excerptOf, type GridRow, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import { columnOf, columnsOf, findFills, statedNames } from "./fill-columns.ts";
import { checkRowLengths, columnGrid, type HeadedTable, sheetsOf } from "./headed-table.ts";
import { canonicalInstrument } from "./instrument-names.ts";
import { findSideColumn, withSide } from "./sides.ts";
import { unitOf } from "./titles.ts";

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
  /** What columns hold, where the headings do not say: `Executed At=price`. */
  readonly columns?: string | undefined;
  readonly dateFormat?: string | undefined;
  /** The date of the latest list. It settles whether 09/10 is in September or in October. */
  readonly near?: IsoDate | undefined;
}

/** Fills lie within so many days of the latest list. */
const NEAR_DAYS = 14;
const NOT_TRADED = /cancel|reject|expired|pending|working|unfilled|^(new|open)$/i;

/** Columns for the instrument and its face or quantity, and optionally side, price, date, fee and the fill's id. */
export async function readFills(source: Source, options: FillOptions = {}): Promise<GivenFill[]> {
  const names = statedNames(options.columns);
  const [table] = (await sheetsOf(source, undefined)).flatMap((grid) => findFills(grid, names));
  if (!table) {
    throw new InputError(
      `${source.name}: head one column "instrument" and one "face" or "quantity", with what was traded. --columns "HEADING=instrument,HEADING=quantity" names them as they are.`,
    );
  }
  checkRowLengths(table);
  checkTraded(table);

  const { grid, heading, rows } = table;
  const { others, ...columns } = columnsOf(heading);
  const instrumentColumn = columns.instrument!;
  const sideColumn = findSideColumn(table);
  const hasOnlyQuantity = columns.face === undefined && columns.amount === undefined;
  const withItsSide = (figure: number, row: GridRow) => withoutNegativeZero(withSide(figure, grid, row, sideColumn));
  const sizesIn = (column: number | undefined, isNeeded: boolean) =>
    figuresIn(table, column, { isNeeded, isScaled: true }, withItsSide);
  const faces = sizesIn(columns.face, true);
  const quantities = sizesIn(columns.quantity, hasOnlyQuantity);
  const amounts = sizesIn(columns.amount, false);
  // Some brokers give a charge a minus sign.
  const fees = figuresIn(table, columnOf(others, "fee"), { isNeeded: false, isScaled: false }, Math.abs);
  const [dates = [], listDates = []] = (["date", "listDate"] as const).map((role) =>
    tradeDates(table, columnOf(others, role), options),
  );
  const priceColumn = columnOf(others, "price");
  const referenceColumn = columnOf(others, "reference");

  return rows.map((row, i) => {
    const instrument = canonicalInstrument(textOf(row.cells[instrumentColumn]).replace(/^'(?=[=+\-@])/, ""));
    if (instrument === "") {
      throw cellError(grid, row.index, instrumentColumn, "the instrument is missing. Write it like bond:10Y.");
    }
    const face = faces.get(row);
    const quantity = quantities.get(row);
    const amount = amounts.get(row);
    if ((face ?? quantity ?? amount) === undefined) {
      throw cellError(
        grid,
        row.index,
        columns.face ?? columns.quantity!,
        "the amount is missing. Write it like 250000, or 0.",
      );
    }
    return {
      instrument,
      face,
      quantity,
      amount,
      price: priceIn(row, priceColumn),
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
    const amounts = zip(rows, readAmounts(table.grid, rows, column));
    const unit = isScaled && rows.length > 0 ? unitOf(table, column) : 1;
    return new Map(amounts.map(([row, amount]) => [row, figureOf(unit * amount, row)]));
  } catch (error) {
    if (isNeeded || !(error instanceof InputError)) throw error;
    return new Map(rows.map((row) => [row, Number.NaN]));
  }
}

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
  return table.rows.map(({ cells, index }, i) => {
    const date = dates[i];
    if (date) return date;
    throw cellError(table.grid, index, column, `${excerptOf(cells[column])} is not a date. Write it like 2030-06-30.`);
  });
}

/** A list of orders has those too that were never carried out. */
function checkTraded({ grid, heading, rows }: HeadedTable): void {
  const column = columnOf(heading, "status");
  if (column === undefined) return;
  const row = rows.find(({ cells }) => NOT_TRADED.test(textOf(cells[column])));
  if (!row) return;
  const fault = `an order that is ${excerptOf(row.cells[column])} is no fill. Keep only the rows that were traded.`;
  throw cellError(grid, row.index, column, fault);
}
