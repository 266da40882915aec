import { cellError, excerptOf, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import { type HeadedTable, wordsOf } from "./headed-table.ts";

const LONG =
  /^(b|(buy|bought)( protection)?|bot|purchase|l|long|r|(rec|receive|receiver|rcv)( fixed)?|pay(er)? float(ing)?)$/;
const SHORT = /^(s|(sell|sold)( protection)?|sld|sale|short|sell short|p|(pay|payer)( fixed)?|rec(eive)? float(ing)?)$/;

export const SIDE_HEADING =
  /^((trade|order) )?(side|direction)$|^(long\W*short|buy\W*sell|pay\W*rec(eive)?|rec(eive)?\W*pay|[bl] ?\/ ?s)$/;
/** Without "long" and "short", which may as well be bands of maturity. */
const TRADE_WORDS = /^(buy|bought|purchase|sell|sold|sale|pay(er)?|receiver?)( fixed)?$/i;

/** By its heading, or else by its cells, whatever it is called. */
export function findSideColumn({ heading, rows }: HeadedTable): number | undefined {
  const holdsSides = (text: string, column: number) => {
    const texts = rows.map(({ cells }) => textOf(cells[column]).toLowerCase());
    if (texts.some((word) => TRADE_WORDS.test(word))) return true;
    const mayHold = /^(action|position|(trade|transaction|order) (type|code))$/.test(wordsOf(text));
    return mayHold && texts.some((word) => LONG.test(word) || SHORT.test(word));
  };
  const columns = [heading.findIndex((text) => SIDE_HEADING.test(wordsOf(text))), heading.findIndex(holdsSides)];
  return columns.find((column) => column >= 0);
}

/** An amount with the sign of its row's side. Buying a swap is receiving the fixed rate. */
export function withSide(amount: number, grid: Grid, { cells, index }: GridRow, column: number | undefined): number {
  const side = column === undefined ? "" : textOf(cells[column]).normalize("NFKC").toLowerCase().replace(/[_-]/g, " ");
  if (column === undefined || side === "") return amount;
  if (SHORT.test(side)) return -Math.abs(amount);
  if (LONG.test(side) && amount >= 0) return amount;
  const fault = LONG.test(side)
    ? `the side is ${excerptOf(cells[column])}, and the amount is negative. Correct one of them.`
    : `${excerptOf(cells[column])} is not a side. Write buy or sell, long or short, or receive or pay.`;
  throw cellError(grid, index, column, fault);
}
