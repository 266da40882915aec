// Finds the tables of a holdings file. A statement may have several, one under the other, each with its own heading.
import { readAmounts } from "../cells/amounts.ts";
import { isDate, isTextDate } from "../cells/date-cells.ts";
import { isNumber } from "../cells/numbers.ts";
import { cellError, countFilled, type Grid, type GridRow, isFilled, textOf } from "../formats/grid.ts";
import { withFirstRows } from "../formats/preview.ts";
import { isAmount } from "./cash-flow-table.ts";
import {
  columnsIn,
  filledRows,
  firstTextOf,
  type HeadedTable,
  isFigure,
  numberedTable,
  saysTotal,
  withUnitRow,
} from "./headed-table.ts";
import {
  FACE_WORDS,
  type HoldingColumns,
  holdingColumns,
  INSTRUMENT_WORDS,
  type Role,
  rolesIn,
} from "./holding-columns.ts";
import { isOutOfScope, namesKind } from "./holding-kinds.ts";
import { isHedgeName } from "./instrument-names.ts";
import { findPriceList } from "./price-lists.ts";
import { findSideColumn } from "./sides.ts";
import { areAllNumbered, hasStatedHeadings, placedColumns, type StatedColumn } from "./stated-columns.ts";

type Stated = readonly StatedColumn<Role>[];

export interface HoldingRow extends GridRow {
  /** The title of the part of the table that it stands in, such as "Index-linked gilts". */
  readonly section: string;
}

export interface HoldingTable extends HeadedTable {
  readonly rows: readonly HoldingRow[];
  readonly columns: HoldingColumns;
  /** Those that the user names, or passes over. */
  readonly stated: readonly number[];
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

function isHeading(row: GridRow, stated: Stated): boolean {
  const { cells } = row;
  if (countFilled(cells) < 2) return false;
  if (stated.length > 1 && hasStatedHeadings(row, stated)) return true;
  if (cells.some((cell) => isNumber(cell) || isTextDate(cell))) return false;
  if (stated.some((column) => hasStatedHeadings(row, [column]))) return true;
  const texts = cells.map(textOf);
  const roles = rolesIn(texts);
  const saysHowMuch = ["face", "contracts", "marketValue", "coupon"] as const;
  const isInstrumentList = [INSTRUMENT_WORDS, FACE_WORDS].every((words) => texts.some((text) => words.test(text)));
  return (
    isInstrumentList || (roles.size >= 2 && (roles.has("maturity") || saysHowMuch.some((role) => roles.has(role))))
  );
}

export function findHoldingTables(grid: Grid, stated: Stated): HoldingTable[] {
  const priceList = findPriceList(grid);
  if (priceList) return [tableOf(priceList, stated, "", true)];

  const all = filledRows(grid, (row) => isHeading(row, stated));
  const starts = [...all.keys()].filter((i) => isHeading(all[i]!, stated));
  if (starts.length === 0 && areAllNumbered(stated)) {
    const whole = { heading: [], rows: all };
    const sizes = placedColumns(whole, stated).filter(({ role }) => role === "face" || role === "contracts");
    const figures = sizes.length > 0 ? sizes.map(({ column }) => column) : columnsIn(whole);
    return [tableOf(numberedTable(grid, figures), stated, "", false)];
  }

  const titles = all.slice(0, starts[0]);
  return starts.map((start, k) => {
    const { cells, index: headingRow } = all[start]!;
    const table = { grid, titles, heading: cells.map(textOf), headingRow, rows: all.slice(start + 1, starts[k + 1]) };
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

/** A name with a coupon in it, or an identifier, is a holding that lacks its other cells. */
function isSectionTitle(row: GridRow): boolean {
  const text = firstTextOf(row);
  const isHolding = (IDENTIFIER.test(text) && /\d/.test(text)) || isHedgeName(text) || /%.*\d{4}/.test(text);
  return countFilled(row.cells) === 1 && text.length <= LONGEST_SECTION_TITLE && !isHolding;
}

function withSideColumn(table: HeadedTable, stated: Stated): HoldingColumns {
  const columns = holdingColumns(table, stated);
  const passedOver = placedColumns(table, stated).map(({ column }) => column);
  const side = columns.has("side") ? undefined : findSideColumn(table, passedOver);
  if (side === undefined) return columns;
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

function tableOf(table: HeadedTable, stated: Stated, firstSection: string, isPriceList: boolean): HoldingTable {
  const columns = withSideColumn(table, stated);
  const cellsIn = (row: GridRow, ...roles: Role[]) =>
    roles.flatMap((role) => columns.get(role) ?? []).map((column) => row.cells[column]);
  const rows: HoldingRow[] = [];
  const remarks: GridRow[] = [];
  const totals: GridRow[] = [];
  const sections = new Sections(firstSection);

  for (const row of table.rows) {
    const text = firstTextOf(row);
    const isAlone = countFilled(row.cells) === 1;
    if (isAlone && UNSPLIT_ROW.test(text)) {
      const fault = "the row is not split into cells. Use the separator of the other rows.";
      throw withFirstRows(table.grid, cellError(table.grid, row.index, 0, fault));
    }
    const hasAmount = cellsIn(row, "face", "marketValue", "contracts").some(isAmount);
    const isHolding = cellsIn(row, "maturity").some(isDate) || cellsIn(row, "instrument").map(textOf).some(isHedgeName);
    const labels = [text, ...cellsIn(row, "id", "name", "instrument").map(textOf)];
    const isLabelled = saysTotal(row) || labels.some((label) => TOTAL.test(label) && !/total return/i.test(label));
    const isTotal = isLabelled && !isHolding;
    // "Note 2030" may be a bond whose face and maturity are under headings that are not known.
    const isNote = REMARK.test(text) && row.cells.filter(isFigure).length < 2;

    if (isTotal) {
      sections.leave();
      totals.push(row);
    } else if (hasAmount || isHolding) rows.push({ ...row, section: sections.current });
    else if (isSectionTitle(row)) {
      sections.enter(text);
      remarks.push(row);
    } else if (isNote || (isAlone && text.length > LONGEST_SECTION_TITLE)) remarks.push(row);
    else rows.push({ ...row, section: sections.current });
  }
  const bare = new Set(bareTotals(table.grid, rows, columns));
  const held = rows.filter((row) => !bare.has(row));
  const named = placedColumns(table, stated).map(({ column }) => column);
  return { ...table, rows: held, remarks, totals: [...totals, ...bare], columns, stated: named, isPriceList };
}

/** A row of figures alone is a total if its face is the sum of those above it, in its section or in all. */
function bareTotals(grid: Grid, rows: readonly HoldingRow[], columns: HoldingColumns): readonly HoldingRow[] {
  const [column] = columns.get("face") ?? [];
  if (column === undefined) return [];
  const isBare = ({ cells }: GridRow) =>
    cells.filter(isFilled).every((cell) => isAmount(cell) && !isHedgeName(textOf(cell))) &&
    (["id", "instrument", "maturity"] as const).every((role) => !columns.get(role)?.some((at) => isFilled(cells[at])));
  if (!rows.some(isBare)) return [];

  const stated = rows.filter(({ cells }) => isAmount(cells[column]));
  const faces = new Map(readAmounts(grid, stated, column).map((face, i) => [stated[i]!, face]));
  const sums = { section: 0, all: 0 };
  return rows.filter((row) => {
    const face = faces.get(row) ?? 0;
    const isTotal = isBare(row) && face !== 0 && Object.values(sums).some((sum) => Math.abs(sum - face) < 0.01);
    sums.section = isTotal ? 0 : sums.section + face;
    if (!isTotal) sums.all += face;
    return isTotal;
  });
}
