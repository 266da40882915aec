// Publishers' lists of all Treasuries with their prices. They have codes for headings, or none, and state no holdings.
import { type Grid, textOf } from "../formats/grid.ts";
import { filledRows, type HeadedTable } from "./headed-table.ts";

const FEDINVEST_HEADING = ["cusip", "security type", "coupon", "maturity", "call date", "buy", "sell", "end of day"];

const CRSP_HEADINGS: Readonly<Record<string, string>> = {
  tcusip: "cusip",
  caldt: "as of",
  tdnomprc: "price",
  tdatdt: "dated date",
  tmatdt: "maturity",
  tcouprt: "coupon",
  tfcpdt: "first coupon",
  tfcaldt: "call date",
  itype: "type",
};
const CRSP_TYPES: Readonly<Record<string, string>> = {
  1: "bond",
  2: "note",
  4: "bill",
  5: "callable bond",
  6: "callable note",
  11: "TIPS",
  12: "TIPS",
};

/** The list with headings in the usual words, if the grid is one. */
export function findPriceList(grid: Grid): HeadedTable | undefined {
  const [first, ...rest] = filledRows(grid);
  if (!first) return undefined;
  const texts = first.cells.map((cell) => textOf(cell).toLowerCase());

  const isFedInvestRow = /^912\w{6}$/.test(texts[0] ?? "") && /^(market based|tips)/.test(texts[1] ?? "");
  if (isFedInvestRow) return { grid, titles: [], heading: FEDINVEST_HEADING, rows: [first, ...rest] };
  if (texts.join().endsWith("call date,buy,sell,end of day"))
    return { grid, titles: [], heading: FEDINVEST_HEADING, rows: rest };

  if (!["tcusip", "tmatdt", "tcouprt", "itype"].every((code) => texts.includes(code))) return undefined;
  const typeColumn = texts.indexOf("itype");
  const rows = rest.map(({ cells, index }) => {
    const code = textOf(cells[typeColumn]);
    return { index, cells: cells.with(typeColumn, CRSP_TYPES[code] ?? code) };
  });
  return { grid, titles: [], heading: texts.map((code) => CRSP_HEADINGS[code] ?? code), rows };
}
