import { daysBetween, type IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { readDates, statedDateOrder } from "../cells/date-column.ts";
import { parsePrice } from "../cells/fractions.ts";
import { cellError, countFilled, excerptOf, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import type { Source } from "../formats/source.ts";
import {
  checkRowLengths,
  columnGrid,
  filledRows,
  firstTextOf,
  type HeadedTable,
  sheetsOf,
  withUnitRow,
  wordsOf,
} from "./headed-table.ts";
import { canonicalInstrument, isHedgeName } from "./instrument-names.ts";
import { findSideColumn, withSide } from "./sides.ts";
import { unitOf } from "./titles.ts";

/** One row of a broker's file. It has a face, a quantity, or both. Either is negative for a sale. */
export interface GivenFill {
  readonly instrument: string;
  readonly face?: number | undefined;
  /** Contracts of a future, and the face of anything else. */
  readonly quantity?: number | undefined;
  /** A clean price per 100, or a swap's rate in percent. NaN where it cannot be read, which matters only if it is used. */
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

const ROLES = [
  "instrument",
  "quantity",
  "face",
  "side",
  "price",
  "trade date",
  "list date",
  "fee",
  "fill id",
  "ignore",
];
/** Fills lie within so many days of the latest list. */
const NEAR_DAYS = 14;

const FILLED = "(last|fill(ed)?|exec(uted|ution)?|traded?|done|deal)";

/** For each column its headings, the best first. */
const HEADINGS = {
  instrument: [
    /^(instrument|contract)( id| name)?$/,
    /instrument(?! type)|contract$/,
    /^(cusip|isin|(security|sec) ?(id|identifier))$/,
    /\b(cusip|isin)\b/,
    /^(symbol|ticker|security|identifier|id)$/,
  ],
  face: [new RegExp(`^${FILLED} ?(face|notional|nominal)`), /face|notional/, /^(nominal|par)\b(?!.*(rate|yield))/],
  quantity: [
    new RegExp(`^${FILLED} ?(quantity|qty|size|lots|contracts)|^(quantity|qty) (filled|executed|done)|^filled$`),
    /^(quantity|qty|contracts|lots|size)\b/,
  ],
  amount: [/^amount/, /amount/],
  price: [
    new RegExp(`^${FILLED} ?(price|px|rate|at|level)\\b`),
    /^((clean|avg|average) ?)?(price|px)\b(?!.*(dirty|currency|type))/,
    /^(fixed )?rate\b/,
  ],
  fee: [/^(commission|comm|fees?)\b(?!.*(currency|type|rate))/],
  listDate: [/^list( date)?$/],
  date: [
    /^(trade|fill|execution|deal) ?date/,
    /^date\b/,
    /^(?!.*(matur|expir|update|settle|list|start|effective)).*date/,
    /settle.*date/,
  ],
  reference: [
    /^(fill|exec(ution)?|trade|deal|ticket|transaction) ?(id|ref(erence)?|number|no\.?|#)$/,
    /^(ticket|ref(erence)?|identifier|id)$/,
  ],
  status: [/^((order|trade|fill) )?status$/],
};
const TOTAL_OR_REMARK = /^(((grand|sub)[ -]?)?total|sum\b|summe|source|note)/i;
const NOT_TRADED = /cancel|reject|expired|pending|working|unfilled|^(new|open)$/i;

function columnOf(heading: readonly string[], role: keyof typeof HEADINGS): number | undefined {
  const columns = HEADINGS[role].map((words) => heading.findIndex((text) => words.test(wordsOf(text))));
  return columns.find((column) => column >= 0);
}

/** An amount is taken for the face only where no column is better, since a broker's is the money paid. */
function columnsOf(heading: readonly string[]) {
  const instrument = columnOf(heading, "instrument");
  const others = heading.map((text, column) => (column === instrument ? "" : text));
  const face = columnOf(others, "face");
  const quantity = columnOf(others, "quantity");
  const hasPrice = columnOf(others, "price") !== undefined;
  const amount = quantity !== undefined && hasPrice ? undefined : columnOf(others, "amount");
  return { instrument, face: face ?? amount, quantity, others };
}

/** From `Executed At=price,Sym=instrument`: by a heading's words, the usual heading of what it holds. */
function statedNames(columns: string | undefined): Map<string, string> {
  const pairs = (columns?.split(",") ?? []).map((pair) => {
    const [heading = "", role = ""] = pair.split("=").map((part) => wordsOf(part.trim()));
    if (heading !== "" && ROLES.includes(role)) return [heading, role] as const;
    throw new InputError(
      `--columns: "${pair}" is not a heading and what it holds. That is one of ${ROLES.join(", ")}.`,
    );
  });
  return new Map(pairs);
}

function findFills(grid: Grid, names: ReadonlyMap<string, string>): HeadedTable[] {
  const stated = [...names.values()];
  const nameOf = (text: string) => names.get(wordsOf(text)) ?? (stated.includes(wordsOf(text)) ? "" : text);
  const headingOf = ({ cells }: GridRow) => cells.map(textOf).map(nameOf);
  function isHeading(row: GridRow): boolean {
    const { instrument, face, quantity } = columnsOf(headingOf(row));
    return instrument !== undefined && (face ?? quantity) !== undefined;
  }

  const all = filledRows(grid, isHeading);
  const at = all.findIndex(isHeading);
  const heading = all[at] && headingOf(all[at]);
  if (!heading) return [];

  const instrument = columnOf(heading, "instrument")!;
  const isRemark = (row: GridRow) => {
    const text = firstTextOf(row);
    const isSentence = countFilled(row.cells) === 1 && /^\p{L}+ .* /u.test(text);
    return (isSentence || TOTAL_OR_REMARK.test(text)) && !isHedgeName(textOf(row.cells[instrument]));
  };
  const body = all.slice(at + 1);
  const rows = body.filter((row) => !isRemark(row));
  return [withUnitRow({ grid, titles: all.slice(0, at), heading, rows, remarks: body.filter(isRemark) })];
}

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
  const faces = amountsIn(table, columns.face, { isScaled: true });
  const quantities = amountsIn(table, columns.quantity, { isScaled: true });
  const fees = amountsIn(table, columnOf(others, "fee"), { isScaled: false });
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
    const [face, quantity] = [faces, quantities].map((amounts) => {
      const amount = amounts.get(row);
      return amount === undefined ? undefined : withSide(amount, grid, row, sideColumn) + 0;
    });
    if ((face ?? quantity) === undefined) {
      throw cellError(
        grid,
        row.index,
        columns.face ?? columns.quantity!,
        "the amount is missing. Write it like 250000, or 0.",
      );
    }
    const fee = fees.get(row);
    return {
      instrument,
      face,
      quantity,
      price: priceIn(row, priceColumn),
      // Some brokers give a charge a minus sign.
      fee: fee && Math.abs(fee),
      date: dates[i],
      listDate: listDates[i],
      reference: (referenceColumn !== undefined && textOf(row.cells[referenceColumn])) || undefined,
      place: `${grid.name}, ${grid.place(row.index, instrumentColumn)}`,
    };
  });
}

/** Of the rows that state one. */
function amountsIn(table: HeadedTable, column: number | undefined, { isScaled }: { isScaled: boolean }) {
  if (column === undefined) return new Map<GridRow, number>();
  const rows = table.rows.filter(({ cells }) => isFilled(cells[column]));
  const unit = isScaled ? unitOf(table, column) : 1;
  return new Map(readAmounts(table.grid, rows, column).map((amount, i) => [rows[i]!, unit * amount]));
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
