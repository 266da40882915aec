// Whether a table of holdings has the columns that its rows need.
import { zip } from "../../util/collections.ts";
import type { InputError } from "../../util/errors.ts";
import { isDate } from "../cells/date-cells.ts";
import { parseFraction } from "../cells/fractions.ts";
import type { Cell } from "../formats/grid.ts";
import { checkRowLengths, columnsIn, isFigure, layoutError, wordsOf } from "./headed-table.ts";
import type { HoldingCells } from "./holding-cells.ts";
import type { Role } from "./holding-columns.ts";
import { instrumentOf, LACKS, type RowRead } from "./holding-rows.ts";
import type { HoldingTable } from "./holding-tables.ts";
import { optionNameOf } from "./stated-columns.ts";

/** Of a coupon. */
const HIGHEST_PERCENT = 20;

function unknownColumns(table: HoldingTable): number[] {
  const known = [...table.stated, ...[...table.columns.values()].flat()];
  return columnsIn(table).filter((column) => !known.includes(column));
}

function missingColumn({ grid, heading }: HoldingTable, role: Role): InputError {
  const names = heading.length > 0 ? ` ${heading.filter(Boolean).join(", ")}` : "";
  const cure = `Name it with --holdings-columns "HEADING=${role}", or by its number.`;
  return layoutError(grid, `${grid.name}: none of the columns${names} is known as the ${role}. ${cure}`);
}

/** Bonds are not left out for lack of a term that a column with an unknown heading may have. */
export function checkTermsFound(table: HoldingTable, read: readonly RowRead[]): void {
  const unknown = unknownColumns(table);
  const mayBe = { maturity: isDate, coupon: (cell: Cell) => (parseFraction(cell) ?? Number.NaN) <= HIGHEST_PERCENT };
  for (const role of ["maturity", "coupon"] as const) {
    const lacking = zip(table.rows, read).filter(([, row]) => "leftOut" in row && row.leftOut.reason === LACKS[role]);
    const mayHold = (column: number) => lacking.every(([{ cells }]) => mayBe[role](cells[column]));
    if (!table.columns.has(role) && lacking.length > 0 && unknown.some(mayHold)) throw missingColumn(table, role);
  }
}

export function checkTable(cells: HoldingCells): void {
  const { table } = cells;
  const { columns, rows, isPriceList } = table;
  checkRowLengths(table);
  if (rows.length === 0) return;
  const needsMaturity = rows.some((row) => cells.cell(row, "coupon") !== undefined && !instrumentOf(cells, row));
  if (needsMaturity && !columns.has("maturity") && !columns.has("tenor")) throw missingColumn(table, "maturity");
  const isCashAlone = columns.has("marketValue") && !columns.has("maturity");
  if (!columns.has("face") && !columns.has("contracts") && !isPriceList && !isCashAlone)
    throw missingColumn(table, "face");
}

/** In a fund's list, the notional value of a bond is what it is worth. It passes for the face where nothing else could. */
export function checkFace(table: HoldingTable, read: readonly RowRead[]): void {
  const { grid, heading, rows, columns, stated } = table;
  const [face] = columns.get("face") ?? [];
  if (face === undefined || stated.includes(face) || !wordsOf(heading[face] ?? "").startsWith("notional value")) return;
  const hasBonds = read.some((row) => "position" in row && "coupon" in row.position);
  const hasOthers = unknownColumns(table).some((column) => rows.some(({ cells }) => isFigure(cells[column])));
  if (!hasBonds || !hasOthers) return;
  const cure = `If it is the face, give --holdings-columns "${optionNameOf(table, face)}=face". If not, name the column that is.`;
  throw layoutError(grid, `${grid.name}: "${heading[face]}" may be the bonds' face or their market value. ${cure}`);
}
