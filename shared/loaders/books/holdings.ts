// A file of holdings, as a custodian, a fund or a central bank supplies it.
import { leastBy } from "../../math/statistics.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { BOND_MARKET_NAMES } from "../../rates/instruments/choices.ts";
import { BOND_MARKETS, type BondMarket } from "../../rates/instruments/market-conventions.ts";
import type { LeftOut, SecuritySpec } from "../../rates/instruments/security-spec.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { firstOf, groupBy, zip } from "../../util/collections.ts";
import type { InputError } from "../../util/errors.ts";
import { statedDateOrder } from "../cells/date-column.ts";
import { parseNumber } from "../cells/numbers.ts";
import type { Source } from "../formats/source.ts";
import { FIRST_MATURITY_YEAR, HoldingCells } from "./holding-cells.ts";
import { checkFace, checkTable, checkTermsFound } from "./holding-checks.ts";
import { NAMING_ROLES, statedRoles } from "./holding-columns.ts";
import { currencyOf, cusipIssuerOf } from "./holding-issuers.ts";
import { instrumentOf, LEAST_COUPON, readRow } from "./holding-rows.ts";
import { findHoldingTables, type HoldingRow } from "./holding-tables.ts";
import { chooseTables, noTableError, openSheets, otherSheetsNote, type Sheets, unreadSheets } from "./sheets.ts";
import { titleDate, unitNote } from "./titles.ts";
import { leftOutNotes, unreadColumns, unreadRows } from "./unread.ts";

export interface HoldingsOptions {
  /** What columns hold, by heading or number, where the headings do not say: `Nominal=face,3=coupon`. */
  readonly columns?: string | undefined;
  /** Of a workbook. Default: the first that has holdings. */
  readonly sheet?: string | undefined;
  /** As `DD/MM/YYYY`, where the dates leave it open. */
  readonly dateFormat?: string | undefined;
  /** Rows in another currency than this market's are left out. Default: by the file's main currency. */
  readonly market?: BondMarket | undefined;
}

export interface HoldingsRead {
  readonly positions: readonly (SecuritySpec | Holding)[];
  /** The rows that cannot be valued, each with the reason. */
  readonly leftOut: readonly LeftOut[];
  /** Where the file states one. */
  readonly date?: IsoDate | undefined;
  /** Where its currency or its identifiers show it. */
  readonly market?: BondMarket | undefined;
  readonly notes: readonly string[];
}

/** As a fraction of 1. */
const HIGHEST_COUPON = 0.2;
const PRICE_LIST_NOTE = "It lists prices and no holdings, so each security counts with a face of 100.";

export const readHoldings = (source: Source, options: HoldingsOptions = {}): Promise<HoldingsRead> =>
  readPositions(source, options, { needsFaces: true });

/** A list of securities, which need not say how much is held. Each has a face of 100. */
export const readSecurityList = (source: Source, options: HoldingsOptions): Promise<HoldingsRead> =>
  readPositions(source, options, { needsFaces: false });

async function readPositions(
  source: Source,
  options: HoldingsOptions,
  { needsFaces }: { needsFaces: boolean },
): Promise<HoldingsRead> {
  const stated = statedRoles(options.columns);
  const sheets = await openSheets(source, options.sheet);
  const chosen = chooseTables(sheets, (grid) => findHoldingTables(grid, stated), stated);
  if (!chosen) throw noHeading(sheets);
  const { sheet, tables, alike } = chosen;

  const usual = firstOf(tables).isPriceList ? "mdy" : undefined;
  const readers = tables.map(
    (table) =>
      new HoldingCells(needsFaces ? table : { ...table, isPriceList: true }, {
        stated: statedDateOrder(options.dateFormat),
        usual,
      }),
  );
  const mainCurrency = commonest(
    readers.flatMap((cells) => cells.table.rows.map((row) => currencyOf(cells, row) ?? "")),
  );
  const currency = options.market && mainCurrency ? currencyFor(options.market, mainCurrency) : mainCurrency;

  const notes = otherSheetsNote(sheets, alike, "--holdings-sheet");
  const valued = new Set<HoldingRow>();
  const read = readers.flatMap((cells) => {
    checkTable(cells);
    const couponScale = couponScaleOf(cells, options.market ?? marketOf(currency));
    const hasTreasuries = cells.table.rows.some((row) => cusipIssuerOf(cells, row) === "treasury");
    const rows = cells.table.rows.map((row) => readRow({ cells, couponScale, currency, hasTreasuries }, row));
    checkTermsFound(cells.table, rows);
    checkFace(cells.table, rows);
    for (const [row, result] of zip(cells.table.rows, rows)) if ("position" in result) valued.add(row);
    if (needsFaces && cells.table.isPriceList) notes.push(PRICE_LIST_NOTE);
    notes.push(...tableNotes(cells, couponScale));
    return rows;
  });
  const positions = read.flatMap((row) => ("position" in row ? row.position : []));
  const leftOut = read.flatMap((row) => ("leftOut" in row ? row.leftOut : []));
  const hasSecurities = positions.some((position) => "type" in position);
  const date = hasSecurities ? dateOf(firstOf(readers)) : undefined;
  const unread = [
    ...readers.flatMap((cells) => unreadColumnsOf(cells, valued)),
    ...unreadRows(sheet, tables),
    ...unreadSheets(sheets, [sheet, ...alike]),
  ];
  return { positions, leftOut, date, market: marketOf(currency), notes: [...new Set(notes), ...leftOutNotes(unread)] };
}

/** A row that is not valued is reported as a whole. */
function unreadColumnsOf(cells: HoldingCells, valued: ReadonlySet<HoldingRow>) {
  const { heading, rows, columns, stated } = cells.table;
  const roles = new Map([...columns].flatMap(([role, own]) => own.map((column) => [column, role])));
  return unreadColumns({ heading, rows: rows.filter((row) => valued.has(row)) }, (column, row) => {
    const role = roles.get(column);
    if (role === undefined) return stated.includes(column) ? "ignored" : "heading not known";
    return cells.isUsed(row, column) || NAMING_ROLES.includes(role) ? undefined : "not needed";
  });
}

function noHeading(sheets: Sheets): InputError {
  const cure = `Head the columns id, coupon, maturity and face, or name them by heading or number, as with --holdings-columns "1=id,2=coupon,3=maturity,4=face" or "1=instrument,2=face".`;
  return noTableError(sheets, `no row heads a table of holdings. ${cure}`, "--holdings-sheet");
}

function commonest(texts: readonly string[]): string | undefined {
  const groups = [...groupBy(texts.filter(Boolean), (text) => text)];
  return groups.length === 0 ? undefined : leastBy(groups, ([, group]) => -group.length)[0];
}

/** A currency of none of the markets may borrow any market's conventions. */
function currencyFor(market: BondMarket, main: string): string {
  const isOfSomeMarket = BOND_MARKET_NAMES.some((name) => BOND_MARKETS[name].currency === main);
  return isOfSomeMarket ? BOND_MARKETS[market].currency : main;
}

const marketOf = (currency: string | undefined): BondMarket | undefined =>
  BOND_MARKET_NAMES.find((name) => BOND_MARKETS[name].currency === currency);

/** 100 where the coupons are fractions of 1: all are small, and one is smaller than a coupon in percent can be. */
function couponScaleOf(cells: HoldingCells, market: BondMarket | undefined): number {
  const plain = cells.table.rows.filter((row) => !cells.text(row, "coupon").includes("%") && !instrumentOf(cells, row));
  const coupons = plain.map((row) => Math.abs(parseNumber(cells.cell(row, "coupon")) || 0)).filter(Boolean);
  const areSmall = coupons.every((coupon) => coupon <= HIGHEST_COUPON);
  const couldBePercent = (coupon: number) =>
    coupon >= LEAST_COUPON.elsewhere || (market === "japan" && coupon === LEAST_COUPON.japan);
  return areSmall && !coupons.every(couldBePercent) ? 100 : 1;
}

function tableNotes(cells: HoldingCells, couponScale: number): string[] {
  const { table, units, hasShortYears } = cells;
  const { columns } = table;
  const notes = [...units].flatMap(unitNote);
  if (couponScale !== 1) notes.push("Coupons are read as fractions: 0.04 is 4%. Write 0.04% if that is meant.");
  if (hasShortYears)
    notes.push(`Maturities with two-digit years are read as ${FIRST_MATURITY_YEAR} to ${FIRST_MATURITY_YEAR + 99}.`);
  const quoted = table.rows.find((row) => cells.cell(row, "coupon") !== undefined && instrumentOf(cells, row));
  if (quoted) {
    notes.push(
      `"${cells.heading(quoted, "coupon")}" is not read for ${instrumentOf(cells, quoted)}, which is valued on the day's curve. A dated bond or swap needs a coupon and a maturity.`,
    );
  }
  const hasPrices = (["price", "bid", "ask"] as const).some((role) => columns.has(role));
  const unread = table.heading.filter((text) => /price/i.test(text));
  if (!hasPrices && unread.length > 0) {
    notes.push(
      `"${unread[0]}" is not taken for a clean price, so the bonds are valued on the curve. If it is one, give --holdings-columns "${unread[0]}=price".`,
    );
  }
  return notes;
}

/** From a title, or from a column that has the same date in every row. */
function dateOf(cells: HoldingCells): IsoDate | undefined {
  const { rows } = cells.table;
  const asOf = rows.filter((row) => cells.cell(row, "asOf") !== undefined);
  const other = asOf.find((row) => cells.date(row, "asOf") !== cells.date(firstOf(asOf), "asOf"));
  if (other) throw cells.error(other, "asOf", "the file has holdings of several dates. Keep the rows of one.");
  if (asOf.length > 0) return cells.date(firstOf(asOf), "asOf");

  const fromTitle = titleDate(cells.table, cells.hints);
  const texts = new Set(rows.map((row) => cells.text(row, "date")));
  return fromTitle ?? (texts.size === 1 ? cells.date(firstOf(rows), "date") : undefined);
}
