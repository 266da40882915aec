// Finds the tables of a file of fills, and what each of their columns holds.
import { isTextDate } from "../cells/date-cells.ts";
import { countFilled, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import {
  filledRows,
  firstTextOf,
  type HeadedTable,
  isFigure,
  numberedTable,
  saysTotal,
  withUnitRow,
  wordsOf,
} from "./headed-table.ts";
import { isHedgeName } from "./instrument-names.ts";
import { findSideColumn } from "./sides.ts";
import { areAllNumbered, placedColumns, type StatedColumn, statedColumns } from "./stated-columns.ts";

/** By the names that `--columns` has for them. */
export const FILL_ROLES = {
  instrument: "instrument",
  quantity: "quantity",
  face: "face",
  side: "side",
  price: "price",
  "trade date": "date",
  "list date": "listDate",
  fee: "fee",
  "fill id": "reference",
  amount: "amount",
  status: "status",
} as const;

export type FillRole = keyof typeof FILL_ROLES;
type Stated = readonly StatedColumn<FillRole>[];
type Role = keyof typeof HEADINGS;
export type FillColumns = Readonly<Record<Role | "side", number | undefined>> & { readonly instrument: number };

export interface FillTable extends HeadedTable {
  readonly columns: FillColumns;
}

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
const TOTAL = /^(((grand|sub)[ -]?)?totals?|sum|summen?)\b|\btotal:?$/i;
const REMARK = /^(source|note)/i;

export function statedFillColumns(text: string | undefined): Stated {
  const roles = Object.keys(FILL_ROLES) as FillRole[];
  return statedColumns(text, { flag: "--columns", roles, example: "Sym=instrument" });
}

/** None unless it has an instrument and a size. A stated column has no other role, and its role no other column. */
function columnsOf(table: HeadedTable, stated: Stated): FillColumns | undefined {
  const given = placedColumns(table, stated);
  const taken = given.map(({ column }) => column);
  const statedAs = (role: string) =>
    given.find((some) => some.role !== "ignore" && FILL_ROLES[some.role] === role)?.column;
  const words = table.heading.map(wordsOf);
  const find = (role: Role) => {
    const headed = HEADINGS[role].map((pattern) =>
      words.findIndex((text, at) => pattern.test(text) && !taken.includes(at)),
    );
    return statedAs(role) ?? headed.find((column) => column >= 0);
  };

  const instrument = find("instrument");
  if (instrument === undefined) return undefined;
  taken.push(instrument);
  const quantity = find("quantity");
  // A face that is only found would be preferred to the quantity that the user names.
  const mayFindFace = statedAs("quantity") === undefined;
  const face = mayFindFace ? find("face") : statedAs("face");
  const amount = mayFindFace && face === undefined ? find("amount") : statedAs("amount");
  if ((face ?? quantity ?? amount) === undefined) return undefined;

  const price = find("price");
  // A broker's amount is the money paid. It is taken for the face only where no column is better.
  const mayBeMoney = quantity !== undefined && price !== undefined;
  return {
    instrument,
    face: mayBeMoney ? face : (face ?? amount),
    amount: mayBeMoney ? amount : undefined,
    quantity,
    price,
    side: statedAs("side") ?? findSideColumn({ ...table, rows: table.rows.filter((row) => !saysTotal(row)) }, taken),
    fee: find("fee"),
    date: find("date"),
    listDate: find("listDate"),
    reference: find("reference"),
    status: find("status"),
  };
}

/** A statement may have several, one under the other, each with its own heading. */
export function findFills(grid: Grid, stated: Stated): FillTable[] {
  const isHeading = ({ cells }: GridRow) => {
    // Columns that are given by number would make a heading of every row.
    if (cells.some((cell) => isFigure(cell) || isTextDate(cell))) return false;
    const columns = columnsOf({ grid, titles: [], heading: cells.map(textOf), rows: [] }, stated);
    return (
      columns !== undefined && [columns.instrument, sizeColumnOf(columns)].every((column) => isFilled(cells[column]))
    );
  };
  const all = filledRows(grid, isHeading);
  const headings = all.filter(isHeading);
  const repeats = new Set(headings.filter(({ cells }, k) => cells.join() === headings[k - 1]?.cells.join()));
  const starts = areAllNumbered(stated) ? numberedHeading(all, headings) : headings.filter((row) => !repeats.has(row));
  const titles = all.filter(({ index }) => index < (starts[0]?.index ?? 0));
  const tables: HeadedTable[] = starts.map(({ cells, index: headingRow }, k) => {
    const end = starts[k + 1]?.index ?? grid.rowCount;
    const rows = all.filter((row) => row.index > headingRow && row.index < end && !repeats.has(row));
    return { grid, titles, heading: cells.map(textOf), headingRow, rows };
  });
  if (tables.length === 0 && areAllNumbered(stated)) {
    const sizes = placedColumns({ heading: [], rows: all }, stated).filter(({ role }) => /face|quantity/.test(role));
    tables.push(
      numberedTable(
        grid,
        sizes.map(({ column }) => column),
      ),
    );
  }
  return tables.flatMap((table) => {
    const columns = columnsOf(table, stated);
    return columns ? withoutRemarks(table, columns) : [];
  });
}

/** Any row of words passes for the heading of numbered columns, so it is the last one above the figures. */
function numberedHeading(all: readonly GridRow[], headings: readonly GridRow[]): GridRow[] {
  const firstRow = all.find(({ cells, index }) => index > (headings[0]?.index ?? 0) && cells.some(isFigure));
  return headings.filter(({ index }) => index < (firstRow?.index ?? Number.POSITIVE_INFINITY)).slice(-1);
}

export const sizeColumnOf = ({ face, quantity, instrument }: FillColumns): number => face ?? quantity ?? instrument;

/** A bond may be called "Note 2030" or "Total Energy". It then has a size, and beside a total's a side or a date. */
function withoutRemarks(table: HeadedTable, columns: FillColumns): FillTable {
  const has = ({ cells }: GridRow, column: number | undefined) => column !== undefined && isFilled(cells[column]);
  const isOwn = ({ cells }: GridRow) => isHedgeName(textOf(cells[columns.instrument]));
  const isTotal = (row: GridRow) => {
    const isTrade = has(row, columns.instrument) && has(row, columns.side) && has(row, columns.date ?? columns.price);
    return (saysTotal(row) || TOTAL.test(firstTextOf(row))) && !isOwn(row) && !isTrade;
  };
  const isRemark = (row: GridRow) => {
    const text = firstTextOf(row);
    const isTitle = countFilled(row.cells) === 1 && /^\p{L}+ .* |^\p{Lu}\p{Ll}+( \p{L}+)?$/u.test(text);
    const isSized = has(row, columns.instrument) && isFigure(row.cells[sizeColumnOf(columns)]);
    return (isTitle || REMARK.test(text)) && !isOwn(row) && !isSized;
  };
  const rows = table.rows.filter((row) => !isTotal(row) && !isRemark(row));
  const totals = table.rows.filter(isTotal);
  return { ...withUnitRow({ ...table, rows, totals, remarks: table.rows.filter(isRemark) }), columns };
}
