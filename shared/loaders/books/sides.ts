import { cellError, excerptOf, type Grid, type GridRow, textOf } from "../formats/grid.ts";

const LONG = /^(b|buy|bought|bot|purchase|l|long|r|(rec|receive|receiver|rcv)( fixed)?|pay(er)? float(ing)?)$/;
const SHORT = /^(s|sell|sold|sld|sale|short|sell short|p|(pay|payer)( fixed)?|rec(eive)? float(ing)?)$/;

/** An amount with the sign of its row's side. Buying a swap is receiving the fixed rate. */
export function withSide(amount: number, grid: Grid, { cells, index }: GridRow, column: number | undefined): number {
  const side = column === undefined ? "" : textOf(cells[column]).toLowerCase().replace(/[_-]/g, " ");
  if (column === undefined || side === "") return amount;
  if (SHORT.test(side)) return -Math.abs(amount);
  if (LONG.test(side) && amount >= 0) return amount;
  const fault = LONG.test(side)
    ? `the side is ${excerptOf(cells[column])}, and the amount is negative. Correct one of them.`
    : `${excerptOf(cells[column])} is not a side. Write buy or sell, long or short, or receive or pay.`;
  throw cellError(grid, index, column, fault);
}
