import { cellError, excerptOf, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import { columnsIn, type HeadedTable, wordsOf } from "./headed-table.ts";

/** In German, French, Spanish and Portuguese too. */
const BUY = "buy|bought|purchase|kauf|achat|compra";
const SELL = "sell|sold|sale|verkauf|vente|ven[td]a";
const LONG = new RegExp(
  `^(b|(${BUY})( protection| to (open|close|cover))?|bot|l|long|r|(rec|receive|receiver|rcv)( fixed)?|pay(er)? float(ing)?)$`,
);
const SHORT = new RegExp(
  `^(s|(${SELL})( protection| to (open|close)| short)?|sld|short|p|(pay|payer)( fixed)?|rec(eive)? float(ing)?)$`,
);

export const SIDE_HEADING =
  /^((trade|order) )?(side|direction|dir|way)$|^(long\W*short|buy\W*sell|pay\W*rec(eive)?|rec(eive)?\W*pay|[bl] ?\/ ?s)$/;
/** Without "long" and "short", which may as well be bands of maturity. */
const TRADE_WORDS = new RegExp(`^(${BUY}|${SELL}|bot|sld|pay(er)?|receiver?)( fixed| to (open|close|cover))?$`, "i");

/** By its heading, or else by its cells, whatever it is called. */
export function findSideColumn(table: HeadedTable, passedOver: readonly number[] = []): number | undefined {
  const { heading, rows } = table;
  const wordsIn = (column: number) => wordsOf(heading[column] ?? "");
  const holdsSides = (column: number) => {
    const texts = rows.map(({ cells }) => textOf(cells[column]).toLowerCase());
    if (texts.some((word) => TRADE_WORDS.test(word))) return true;
    if (texts.includes("b") && texts.includes("s") && texts.every((word) => /^[bs]?$/.test(word))) return true;
    const mayHold = /^(action|position|(trade|transaction|order) (type|code))$/.test(wordsIn(column));
    return mayHold && texts.some((word) => LONG.test(word) || SHORT.test(word));
  };
  const columns = columnsIn(table).filter((column) => !passedOver.includes(column));
  return columns.find((column) => SIDE_HEADING.test(wordsIn(column))) ?? columns.find(holdsSides);
}

/** An amount with the sign of its row's side. Buying a swap is receiving the fixed rate. */
export function withSide(amount: number, grid: Grid, { cells, index }: GridRow, column: number | undefined): number {
  const side =
    column === undefined
      ? ""
      : textOf(cells[column]).normalize("NFKC").toLowerCase().replace(/[_-]/g, " ").replace(/\.$/, "");
  if (column === undefined || side === "") return amount;
  if (SHORT.test(side)) return -Math.abs(amount);
  if (LONG.test(side) && amount >= 0) return amount;
  const fault = LONG.test(side)
    ? `the side is ${excerptOf(cells[column])}, and the amount is negative. Correct one of them.`
    : `${excerptOf(cells[column])} is not a side. Write buy or sell, long or short, or receive or pay.`;
  throw cellError(grid, index, column, fault);
}
