// Finds the tables of a holdings file. A statement may have several, one under the other, each with its own heading.
import { readAmounts } from "../cells/amounts.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { isNumber } from "../cells/numbers.ts";
import { cellError, countFilled, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import { isAmount } from "./cash-flow-table.ts";
import { columnNamed, filledRows, firstTextOf, type HeadedTable, withUnitRow, wordsOf } from "./headed-table.ts";
import {
  FACE_WORDS,
  type HoldingColumns,
  holdingColumns,
  INSTRUMENT_WORDS,
  type Role,
  rolesIn,
  statedRoles,
} from "./holding-columns.ts";
import { isOutOfScope, namesKind } from "./holding-kinds.ts";
import { isHedgeName } from "./instrument-names.ts";
import { findPriceList } from "./price-lists.ts";
import { findSideColumn } from "./sides.ts";

export interface HoldingRow extends GridRow {
  /** The title of the part of the table that it stands in, such as "Index-linked gilts". */
  readonly section: string;
}

export interface HoldingTable extends HeadedTable {
  readonly rows: readonly HoldingRow[];
  readonly columns: HoldingColumns;
  readonly isPriceList: boolean;
}

const TOTAL = /^((grand|sub)[ -]?)?totals?\b|^sum(me)?\b|\btotal:?$|^net assets?\b/i;
const REMARK = /^(source|notes?|generated|printed|page)\b/i;
/** A whole row in one cell, because its line has another separator than the rest. */
const UNSPLIT_ROW = /^(?=.*\d[-/.]\d+[-/.]\d)(?:[^,;|\t]*[,;|\t](?! )){3}|^\S+[,;|\t]-?[\d.]+$/;
/** The title of a list of one class of bonds, and not the name of a fund that has some. */
const CLASS_TITLE =
  /^(?!.*\b(and|ex|excluding|non)\b)([\w-]+ ){0,3}(bonds|gilts|notes|securities|tips|linkers|index.linked)$/i;
/** In the title of a section these name the owner, and not what is held. */
const OWNER_WORDS = /\b(fund|plc|ltd|llc|inc)\b/gi;
const IDENTIFIER = /^'?[A-Z0-9]{7,12}'?$/;
const LONGEST_SECTION_TITLE = 60;

function isHeading({ cells }: GridRow, statedNames: readonly string[]): boolean {
  if (countFilled(cells) < 2 || cells.some((cell) => isNumber(cell) || isTextDate(cell))) return false;
  const texts = cells.map(textOf);
  if (texts.some((text) => statedNames.includes(wordsOf(text)))) return true;
  const roles = rolesIn(texts);
  const saysHowMuch = ["face", "contracts", "marketValue", "coupon"] as const;
  const isInstrumentList = [INSTRUMENT_WORDS, FACE_WORDS].every((words) => texts.some((text) => words.test(text)));
  return (
    isInstrumentList || (roles.size >= 2 && (roles.has("maturity") || saysHowMuch.some((role) => roles.has(role))))
  );
}

export function findHoldingTables(grid: Grid, stated: string | undefined): HoldingTable[] {
  const priceList = findPriceList(grid);
  if (priceList) return [tableOf(priceList, stated, "", true)];

  const names = statedRoles(stated).map(({ name }) => wordsOf(name));
  const all = filledRows(grid, (row) => isHeading(row, names));
  const starts = [...all.keys()].filter((i) => isHeading(all[i]!, names));
  const areNumbers = names.length > 0 && names.every((name) => /^\d+$/.test(name));
  if (starts.length === 0 && areNumbers) return [tableOf(numberedTable(grid, all), stated, "", false)];

  const titles = all.slice(0, starts[0]);
  return starts.map((start, k) => {
    const table = { grid, titles, heading: all[start]!.cells.map(textOf), rows: all.slice(start + 1, starts[k + 1]) };
    // The title above a statement's only table usually names the fund.
    const above = all[start - 1];
    const title = above && isSectionTitle(above) ? firstTextOf(above) : "";
    const className = [title, grid.sheet ?? ""].find((text) => CLASS_TITLE.test(text) && isOutOfScope(text));
    return tableOf(
      withUnitRow(table),
      stated,
      className ?? (starts.length > 1 ? title.replace(OWNER_WORDS, "") : ""),
      false,
    );
  });
}

/** Its columns are given by number, and the words above its first figures are headings that are not known. */
function numberedTable(grid: Grid, all: readonly GridRow[]): HeadedTable {
  const hasFigures = ({ cells }: GridRow) => countFilled(cells) > 1 && cells.some(isNumber);
  const start = Math.max(0, all.findIndex(hasFigures));
  return { grid, titles: all.slice(0, start), heading: [], rows: all.slice(start) };
}

/** A name with a coupon in it, or an identifier, is a holding that lacks its other cells. */
function isSectionTitle(row: GridRow): boolean {
  const text = firstTextOf(row);
  const isHolding = (IDENTIFIER.test(text) && /\d/.test(text)) || isHedgeName(text) || /%.*\d{4}/.test(text);
  return countFilled(row.cells) === 1 && text.length <= LONGEST_SECTION_TITLE && !isHolding;
}

function withSideColumn(table: HeadedTable, stated: string | undefined): HoldingColumns {
  const columns = holdingColumns(table, stated);
  const side = columns.has("side") ? undefined : findSideColumn(table);
  const isStated = (column: number) => statedRoles(stated).some(({ name }) => columnNamed(table, name) === column);
  if (side === undefined || isStated(side)) return columns;
  const others = [...columns].map(([role, own]) => [role, own.filter((column) => column !== side)] as const);
  return new Map([...others.filter(([, own]) => own.length > 0), ["side", [side]]]);
}

/** Follows the titles within a table. "Banks" under "Corporate bonds" is a part of them, and does not end them. */
class Sections {
  current: string;
  readonly #first: string;
  #hasParts = false;

  constructor(first: string) {
    this.#first = first;
    this.current = first;
  }

  enter(written: string): void {
    const title = written.replace(OWNER_WORDS, "");
    this.#hasParts = isOutOfScope(this.current) && !namesKind(title);
    if (!this.#hasParts) this.current = title;
  }

  leave(): void {
    if (!this.#hasParts) this.current = this.#first;
  }
}

function tableOf(
  table: HeadedTable,
  stated: string | undefined,
  firstSection: string,
  isPriceList: boolean,
): HoldingTable {
  const columns = withSideColumn(table, stated);
  const cellsIn = (row: GridRow, ...roles: Role[]) =>
    roles.flatMap((role) => columns.get(role) ?? []).map((column) => row.cells[column]);
  const rows: HoldingRow[] = [];
  const remarks: GridRow[] = [];
  const sections = new Sections(firstSection);

  for (const row of table.rows) {
    const text = firstTextOf(row);
    const isAlone = countFilled(row.cells) === 1;
    if (isAlone && UNSPLIT_ROW.test(text)) {
      throw cellError(
        table.grid,
        row.index,
        0,
        "the row is not split into cells. Use the separator of the other rows.",
      );
    }
    const hasAmount = cellsIn(row, "face", "marketValue", "contracts").some(isAmount);
    const isHolding = cellsIn(row, "maturity").some(isDate) || cellsIn(row, "instrument").map(textOf).some(isHedgeName);
    const labels = [text, ...cellsIn(row, "id", "name", "instrument").map(textOf)];
    const isTotal = !isHolding && labels.some((label) => TOTAL.test(label) && !/total return/i.test(label));

    if (isTotal) sections.leave();
    else if (hasAmount || isHolding) rows.push({ ...row, section: sections.current });
    else if (isSectionTitle(row)) {
      sections.enter(text);
      remarks.push(row);
    } else if (REMARK.test(text) || (isAlone && text.length > LONGEST_SECTION_TITLE)) remarks.push(row);
    else rows.push({ ...row, section: sections.current });
  }
  return { ...table, rows: withoutBareTotals(table.grid, rows, columns), remarks, columns, isPriceList };
}

/** A row of figures alone is a total if its face is the sum of those above it, in its section or in all. */
function withoutBareTotals(grid: Grid, rows: readonly HoldingRow[], columns: HoldingColumns): readonly HoldingRow[] {
  const [column] = columns.get("face") ?? [];
  if (column === undefined) return rows;
  const isBare = ({ cells }: GridRow) =>
    cells.filter(isFilled).every((cell) => isAmount(cell) && !isHedgeName(textOf(cell))) &&
    (["id", "instrument", "maturity"] as const).every((role) => !columns.get(role)?.some((at) => isFilled(cells[at])));
  if (!rows.some(isBare)) return rows;

  const stated = rows.filter(({ cells }) => isAmount(cells[column]));
  const faces = new Map(readAmounts(grid, stated, column).map((face, i) => [stated[i]!, face]));
  const sums = { section: 0, all: 0 };
  return rows.filter((row) => {
    const face = faces.get(row) ?? 0;
    const isTotal = isBare(row) && face !== 0 && Object.values(sums).some((sum) => Math.abs(sum - face) < 0.01);
    sums.section = isTotal ? 0 : sums.section + face;
    if (!isTotal) sums.all += face;
    return !isTotal;
  });
}
