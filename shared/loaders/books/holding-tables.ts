// Finds the tables of a holdings file. A statement may have several, one under the other, each with its own heading.
import { isTextDate } from "../cells/date-cells.ts";
import { isNumber } from "../cells/numbers.ts";
import { countFilled, type Grid, type GridRow, textOf } from "../formats/grid.ts";
import { filledRows, firstTextOf, type HeadedTable, wordsOf } from "./headed-table.ts";
import { type HoldingColumns, holdingColumns, rolesIn, statedRoles } from "./holding-columns.ts";
import { findPriceList } from "./price-lists.ts";

export interface HoldingRow extends GridRow {
  /** The title of the part of the table that it stands in, such as "Index-linked gilts". */
  readonly section: string;
}

export interface HoldingTable extends HeadedTable {
  readonly rows: readonly HoldingRow[];
  readonly columns: HoldingColumns;
  readonly isPriceList: boolean;
}

const TOTAL = /^((grand|sub)[ -]?)?totals?\b|^sum(me)?\b|\btotal:?$/i;
const IDENTIFIER = /^'?[A-Z0-9]{7,12}'?$/;
const LONGEST_SECTION_TITLE = 60;

function isHeading({ cells }: GridRow, statedNames: readonly string[]): boolean {
  if (countFilled(cells) < 2 || cells.some((cell) => isNumber(cell) || isTextDate(cell))) return false;
  const texts = cells.map(textOf);
  if (texts.some((text) => statedNames.includes(wordsOf(text)))) return true;
  const roles = rolesIn(texts);
  const saysHowMuch = ["face", "contracts", "marketValue", "coupon"] as const;
  const isInstrumentList = roles.has("instrument") && texts.some((text) => /face|notional|amount/i.test(text));
  return (
    isInstrumentList || (roles.size >= 2 && (roles.has("maturity") || saysHowMuch.some((role) => roles.has(role))))
  );
}

export function findHoldingTables(grid: Grid, stated: string | undefined): HoldingTable[] {
  const priceList = findPriceList(grid);
  if (priceList) return [tableOf(priceList, stated, "", true)];

  const all = filledRows(grid);
  const names = statedRoles(stated).map(({ name }) => wordsOf(name));
  const starts = [...all.keys()].filter((i) => isHeading(all[i]!, names));
  const areNumbers = names.length > 0 && names.every((name) => /^\d+$/.test(name));
  if (starts.length === 0 && areNumbers)
    return [tableOf({ grid, titles: [], heading: [], rows: all }, stated, "", false)];

  const titles = all.slice(0, starts[0]);
  return starts.map((start, k) => {
    const table = { grid, titles, heading: all[start]!.cells.map(textOf), rows: all.slice(start + 1, starts[k + 1]) };
    // The title above the first heading names the fund, unless the statement has several tables.
    const above = all[start - 1];
    const section = starts.length > 1 && above && isSectionTitle(above) ? firstTextOf(above) : "";
    return tableOf(table, stated, section, false);
  });
}

function isSectionTitle(row: GridRow): boolean {
  const text = firstTextOf(row);
  return (
    countFilled(row.cells) === 1 && text.length <= LONGEST_SECTION_TITLE && !(IDENTIFIER.test(text) && /\d/.test(text))
  );
}

function tableOf(
  table: HeadedTable,
  stated: string | undefined,
  firstSection: string,
  isPriceList: boolean,
): HoldingTable {
  const rows: HoldingRow[] = [];
  let section = firstSection;
  for (const row of table.rows) {
    const text = firstTextOf(row);
    const isTotal = TOTAL.test(text) && !/total return/i.test(text) && !row.cells.some(isTextDate);
    const isFootnote = countFilled(row.cells) === 1 && text.length > LONGEST_SECTION_TITLE;
    if (isTotal) section = firstSection;
    else if (isSectionTitle(row)) section = text;
    else if (!isFootnote) rows.push({ ...row, section });
  }
  return { ...table, rows, columns: holdingColumns(table, stated), isPriceList };
}
