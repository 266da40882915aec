// The cells of a holdings table by their role. A column is read as a whole, so that its rows settle each other's form.
import type { IsoDate } from "../../rates/dates/dates.ts";
import { getOrCreate } from "../../util/collections.ts";
import type { InputError } from "../../util/errors.ts";
import { readAmounts } from "../cells/amounts.ts";
import { isDate, parseDateCell } from "../cells/date-cells.ts";
import { type OrderHints, readDates } from "../cells/date-column.ts";
import { parseNumber } from "../cells/numbers.ts";
import type { DateOrder } from "../choices.ts";
import { type Cell, cellError, excerptOf, textOf } from "../formats/grid.ts";
import { columnGrid, isFigure, readColumn } from "./headed-table.ts";
import type { Role } from "./holding-columns.ts";
import type { HoldingRow, HoldingTable } from "./holding-tables.ts";
import { optionNameOf } from "./stated-columns.ts";
import { unitOf } from "./titles.ts";

/** A date that lies ahead, such as a maturity in 55, is read in the hundred years from here. */
export const FIRST_MATURITY_YEAR = 1980;
const LATER_DATES: readonly Role[] = ["maturity", "delivery"];

/** "Market value in £000" says nothing of the face. */
const TITLES_OF_OTHERS = {
  face: /^(?!.*\b(face|par|nominal|notional|principal)\b).*\b(market|fair) values?\b/i,
  marketValue: /^(?!.*\b(market|fair) values?\b).*\b(face|par|nominal|notional|principal)\b/i,
};

const isStated = (cell: Cell) => parseNumber(typeof cell === "string" ? cell.trim() : cell) !== null;

export class HoldingCells {
  readonly table: HoldingTable;
  /** Those that were found in its amounts' columns. */
  readonly units = new Set<number>();
  hasShortYears = false;
  readonly #stated: DateOrder | undefined;
  #usual: DateOrder | undefined;
  readonly #dates = new Map<number, Map<HoldingRow, IsoDate | undefined>>();
  readonly #amounts = new Map<number, Map<HoldingRow, number>>();
  readonly #used = new Map<HoldingRow, Set<number>>();

  constructor(table: HoldingTable, hints: OrderHints) {
    this.table = table;
    this.#stated = hints.stated;
    this.#usual = hints.usual;
  }

  /** For a date that leaves its order open: the order of those that were read before. */
  get hints(): OrderHints {
    return { stated: this.#stated, usual: this.#usual };
  }

  /** The role's best column in which this row has something. */
  columnOf(row: HoldingRow, role: Role): number | undefined {
    return this.table.columns.get(role)?.find((column) => isStated(row.cells[column]));
  }

  /** Whether the cell's content has been asked for. */
  isUsed(row: HoldingRow, column: number): boolean {
    return this.#used.get(row)?.has(column) ?? false;
  }

  #use(row: HoldingRow, role: Role): number | undefined {
    const column = this.columnOf(row, role);
    if (column !== undefined) getOrCreate(this.#used, row, () => new Set()).add(column);
    return column;
  }

  #inColumn<Result>(column: number, role: Role, fits: (cell: Cell) => boolean, read: () => Result): Result {
    const cure = () =>
      `If that column is not the ${role}, pass over it with --holdings-columns "${optionNameOf(this.table, column)}=ignore", or name the one that is.`;
    return readColumn(this.table, { column, fits, cure }, read);
  }

  cell(row: HoldingRow, role: Role): Cell {
    const column = this.columnOf(row, role);
    return column === undefined ? undefined : row.cells[column];
  }

  /** Without the quotes that keep a spreadsheet from taking an identifier for a number. */
  text(row: HoldingRow, role: Role): string {
    this.#use(row, role);
    return textOf(this.cell(row, role)).replace(/^(?:'|=")(.*?)['"]?$/, "$1");
  }

  texts(row: HoldingRow, role: Role): string[] {
    const columns = this.table.columns.get(role) ?? [];
    return columns.filter((column) => isStated(row.cells[column])).map((column) => textOf(row.cells[column]));
  }

  /** Of the column that `cell` comes from. */
  heading(row: HoldingRow, role: Role): string {
    const column = this.columnOf(row, role);
    return column === undefined ? "" : (this.table.heading[column] ?? "");
  }

  error(row: HoldingRow, role: Role, fault: string): InputError {
    const column = this.columnOf(row, role) ?? this.table.columns.get(role)?.[0] ?? 0;
    return cellError(this.table.grid, row.index, column, fault);
  }

  number(row: HoldingRow, role: Role, example: string, parse = parseNumber): number | undefined {
    const column = this.#use(row, role);
    if (column === undefined) return undefined;
    const cell = row.cells[column];
    return this.#inColumn(column, role, isFigure, () => {
      const value = parse(typeof cell === "string" ? cell.trim() : cell);
      if (!Number.isNaN(value)) return value ?? undefined;
      throw this.error(row, role, `${excerptOf(cell)} cannot be read. Write it like ${example}.`);
    });
  }

  date(row: HoldingRow, role: Role): IsoDate | undefined {
    const column = this.#use(row, role);
    if (column === undefined) return undefined;
    const date = this.#inColumn(column, role, isDate, () => {
      const read = getOrCreate(this.#dates, column, () => this.#readDates(column, role)).get(row);
      if (read) return read;
      throw this.error(row, role, `${excerptOf(row.cells[column])} is not a date. Write it like 2035-05-15.`);
    });
    if (role === "maturity" && parseDateCell(row.cells[column])?.isMonth) {
      throw this.error(row, role, `${excerptOf(row.cells[column])} has no day. Write it like 2035-05-15.`);
    }
    return date;
  }

  /** In the unit that its heading or a title gives. */
  amount(row: HoldingRow, role: Role): number | undefined {
    const column = this.#use(row, role);
    if (column === undefined) return undefined;
    const read = () => this.#inColumn(column, role, isFigure, () => this.#readAmounts(column, role));
    return getOrCreate(this.#amounts, column, read).get(row);
  }

  #readDates(column: number, role: Role) {
    const { rows } = this.table;
    const firstYear = LATER_DATES.includes(role) ? FIRST_MATURITY_YEAR : undefined;
    const { dates, order, hasShortYears } = readDates(columnGrid(this.table, column), 0, {
      ...this.hints,
      firstYear,
      spansYears: role !== "asOf" && role !== "date",
    });
    this.#usual = order ?? this.#usual;
    this.hasShortYears ||= hasShortYears && firstYear !== undefined;
    return new Map(rows.map((row, i) => [row, dates[i]]));
  }

  #readAmounts(column: number, role: Role) {
    const rows = this.table.rows.filter(({ cells }) => isStated(cells[column]));
    const unit = role === "face" || role === "marketValue" ? unitOf(this.table, column, TITLES_OF_OTHERS[role]) : 1;
    this.units.add(unit);
    return new Map(readAmounts(this.table.grid, rows, column).map((amount, i) => [rows[i]!, unit * amount]));
  }
}
