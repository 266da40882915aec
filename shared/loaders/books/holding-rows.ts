// One row of a holdings table to a position, or to the reason why it is left out.
import { DAY_COUNTS } from "../../rates/dates/day-counts.ts";
import { PAR } from "../../rates/instruments/bond.ts";
import { BOND_MARKET_NAMES } from "../../rates/instruments/choices.ts";
import { type LeftOut, type SecuritySpec, securitySchema } from "../../rates/instruments/security-spec.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { firstOf } from "../../util/collections.ts";
import { parseDecimalThirtySeconds, parseFraction, parsePrice, withPlainFractions } from "../cells/fractions.ts";
import { excerptOf, textOf } from "../formats/grid.ts";
import { layoutError } from "./headed-table.ts";
import type { HoldingCells } from "./holding-cells.ts";
import type { Role } from "./holding-columns.ts";
import { currencyNamed, currencyOf, cusipIssuerOf, isItalian, marketNamed } from "./holding-issuers.ts";
import { type Kind, kindOf } from "./holding-kinds.ts";
import type { HoldingRow } from "./holding-tables.ts";
import { canonicalInstrument, isConstantMaturityName, isContractName } from "./instrument-names.ts";
import { withSide } from "./sides.ts";

export type RowRead = { position: SecuritySpec | Holding } | { leftOut: LeftOut };

export interface RowContext {
  readonly cells: HoldingCells;
  /** 100 where the coupons are fractions of 1. */
  readonly couponScale: number;
  /** The book's, where the file shows it. */
  readonly currency: string | undefined;
  /** Some of the table's CUSIPs are the Treasury's, so the others are not. */
  readonly hasTreasuries: boolean;
}

/** Why a bond is left out that lacks a term. */
export const LACKS = { maturity: "it has no maturity", coupon: "it has no coupon. Write 0 for a bill or a strip" };

/** No bond is worth so little of its face, so a lower price is per 1. */
const LEAST_PRICE = 1.9;
const COUPON_IN_NAME =
  /(?<![\d.,/-])(\d+[ -]\d\/\d|\d\/\d|\d+(?:[.,]\d+)?|\.\d+) ?%|^[A-Z]{1,6} (\d+(?:\.\d+)?(?: \d\/\d)?) \d\d\/\d\d\//;
/** In percent. Japan's least coupon is 0.005, and no other is below 0.1. */
export const LEAST_COUPON = { japan: 0.005, elsewhere: 0.1 };
/** A cell that says this alone is heeded, whatever its column is called. */
const TELLING_CELL =
  /^(tips|frn|floating( rate)?|(index|inflation).?(linked|indexed|protected)|corporate)( bonds?| gilts?| notes?)?$/i;
const FLOATING_COUPON = /sofr|libor|euribor|sonia|estr|tona|corra|float|var|frn/i;
const FREQUENCIES = [
  [/^(a|ann(ual(ly)?)?|yearly|1y|12m)$/, 1],
  [/^(s|s\/?a|semi.*|half.*|6m)$/, 2],
  [/^(q|quarter(ly)?|3m)$/, 4],
  [/^(m|month(ly)?|1m)$/, 12],
] as const;
const ROLE_OF_KEY: Readonly<Record<string, Role>> = {
  issueDate: "start",
  rate: "coupon",
  notional: "face",
  amount: "face",
};

function idOf(cells: HoldingCells, row: HoldingRow): string {
  const id =
    cells.text(row, "id") || cells.text(row, "instrument") || cells.text(row, "name") || cells.text(row, "type");
  return id.slice(0, 200) || cells.table.grid.place(row.index, 0).replace(/,.*/, "");
}

export function readRow(context: RowContext, row: HoldingRow): RowRead {
  const { cells } = context;
  const id = idOf(cells, row);
  const face = faceOf(cells, row);
  const instrument = instrumentOf(cells, row);
  if (instrument) return { position: { instrument, face: required(cells, row, face) } };
  const leaveOut = (reason: string) => ({
    leftOut: { id, face: face ?? contractsFace(cells, row) ?? cells.amount(row, "marketValue") ?? null, reason },
  });

  const described = describe(cells, row, id);
  const isCash = "kind" in described && described.kind === "cash";
  if (!isCash && isListedContract(cells, row)) {
    const name = cells.text(row, "instrument");
    if (name === "") throw cells.error(row, "instrument", "the instrument is missing. Write it like bond:10Y.");
    return { position: { instrument: canonicalInstrument(name), face: required(cells, row, face) } };
  }
  if ("reason" in described) return leaveOut(described.reason);

  const reason = whyUnvalued(context, row, described.kind);
  if (reason) return leaveOut(reason);
  const { data, error } = securitySchema.safeParse({ id, ...termsOf(context, row, described.kind, face) });
  if (data) return { position: data };

  const { path, message } = firstOf(error.issues);
  const key = String(path[0] ?? "maturity");
  throw cells.error(row, ROLE_OF_KEY[key] ?? (key as Role), `the ${key} of ${id} is not valid: ${message}.`);
}

function describe(cells: HoldingCells, row: HoldingRow, id: string): ReturnType<typeof kindOf> {
  const hasMaturity = cells.cell(row, "maturity") !== undefined;
  const names = [id, ...cells.texts(row, "name"), ...cells.texts(row, "instrument")];
  const types = cells.texts(row, "type");
  // A balance may be listed by its currency's name alone.
  if (!hasMaturity && types.length === 0 && names.every(currencyNamed)) return { kind: "cash" };

  const telling = row.cells.map(textOf).filter((text) => TELLING_CELL.test(text));
  return kindOf({
    types,
    others: [...names, ...cells.texts(row, "sector"), ...cells.texts(row, "couponType"), ...telling, row.section],
    hasMaturity,
    hasCoupon: /[1-9]/.test(cells.text(row, "coupon")) && !isPlainRate(cells, row),
  });
}

/** Beside a bill or a zero-coupon instrument, a column called "rate" has its yield. */
const isPlainRate = (cells: HoldingCells, row: HoldingRow) => /^rate\W*$/i.test(cells.heading(row, "coupon"));

function contractsFace(cells: HoldingCells, row: HoldingRow): number | undefined {
  const count = cells.amount(row, "contracts");
  const size = cells.amount(row, "contractSize");
  if (count === undefined || size === undefined) return undefined;
  return withSide(count * size, cells.table.grid, row, cells.columnOf(row, "side"));
}

function faceOf(cells: HoldingCells, row: HoldingRow): number | undefined {
  const amount = cells.table.isPriceList ? PAR : cells.amount(row, "face");
  return amount === undefined ? undefined : withSide(amount, cells.table.grid, row, cells.columnOf(row, "side"));
}

function required(cells: HoldingCells, row: HoldingRow, face: number | undefined): number {
  if (face !== undefined) return face;
  const error = cells.error(row, "face", "the face value is missing. Write it like 250000, or remove the row.");
  const { grid, rows } = cells.table;
  if (rows.some((other) => cells.cell(other, "face") !== undefined)) throw error;
  throw layoutError(grid, `${error.message} If another column has it, give --holdings-columns "HEADING=face".`);
}

/** One of a hedge's own instruments, by its name. With a coupon of its own, it is a dated bond or swap. */
export function instrumentOf(cells: HoldingCells, row: HoldingRow): string | undefined {
  const name = cells.text(row, "instrument") || idOf(cells, row);
  if (isContractName(name)) return name;
  if (!isConstantMaturityName(name)) return undefined;

  const hasMaturity = cells.cell(row, "maturity") !== undefined;
  const isQuote = isPlainRate(cells, row) && !(hasMaturity && name.includes(":"));
  const hasCoupon = cells.cell(row, "coupon") !== undefined && !isQuote;
  const hasTerms = hasCoupon || (hasMaturity && cells.cell(row, "instrument") === undefined);
  return hasTerms ? undefined : canonicalInstrument(name);
}

/** In a list that has no terms, any other name is taken for a futures contract's. */
function isListedContract(cells: HoldingCells, row: HoldingRow): boolean {
  const { columns } = cells.table;
  const hasTerms = columns.has("coupon") || (columns.has("type") && columns.has("maturity"));
  return columns.has("instrument") && !hasTerms && couponInName(cells, row) === undefined;
}

function couponInName(cells: HoldingCells, row: HoldingRow): number | undefined {
  const names = [...cells.texts(row, "name"), ...cells.texts(row, "instrument"), ...cells.texts(row, "id")];
  const [match] = names.flatMap(
    (name) => COUPON_IN_NAME.exec(withPlainFractions(name))?.slice(1).filter(Boolean) ?? [],
  );
  return match === undefined ? undefined : (parseFraction(match) ?? undefined);
}

/** What its other cells say against valuing it, or what it lacks. */
function whyUnvalued({ cells, currency, hasTreasuries }: RowContext, row: HoldingRow, kind: Kind): string | undefined {
  const has = (role: Role) => !/^(0?|0[.,]0+%?|no?|false)$/i.test(cells.text(row, role));
  const hasCoupon = cells.cell(row, "coupon") !== undefined || couponInName(cells, row) !== undefined;
  const own = currencyOf(cells, row);
  if (own && currency && own !== currency) return `it is in ${own}, and the book in ${currency}`;
  if (kind === "cash") return undefined;

  if (has("indexation") && cells.text(row, "indexation") !== "1") return "it is linked to inflation";
  if (has("call")) return "it is an option, or has one in it";
  if (FLOATING_COUPON.test(cells.text(row, "coupon")) || (!hasCoupon && has("margin"))) return "its rate floats";
  if (kind === "swap") {
    if (has("margin")) return "its floating leg has a margin";
    return hasCoupon && (has("maturity") || has("tenor"))
      ? undefined
      : "a swap needs its fixed rate, and a maturity or a tenor";
  }
  if (kind === "future") {
    const isWhole = hasCoupon && has("maturity") && has("delivery") && has("contractSize");
    return isWhole ? undefined : "a future needs its delivery, its contract size, and its bond's coupon and maturity";
  }
  if (has("floating")) return "its rate floats";
  if (hasTreasuries && cusipIssuerOf(cells, row) === "other") return "it carries credit risk";
  if (!has("maturity") || /^(perp|undated)/i.test(cells.text(row, "maturity"))) return LACKS.maturity;
  return kind === "bond" && !hasCoupon ? LACKS.coupon : undefined;
}

function termsOf(context: RowContext, row: HoldingRow, kind: Kind, face: number | undefined): object {
  const { cells } = context;
  if (kind === "cash") {
    const value = cells.amount(row, "marketValue");
    return { type: kind, amount: required(cells, row, value ?? face) };
  }

  const shared = {
    maturity: cells.date(row, "maturity"),
    market: marketIn(cells, row),
    frequency: frequencyIn(cells, row, "frequency"),
    dayCount: dayCountIn(cells, row),
  };
  if (kind === "swap") return { type: kind, ...shared, ...swapTerms(context, row, required(cells, row, face)) };

  const isYield = (kind === "bill" || kind === "strip") && isPlainRate(cells, row);
  const coupon = isYield ? 0 : (couponOf(context, row) ?? 0);
  checkCouponUnit(context, row, coupon);
  const bond = {
    ...shared,
    frequency: shared.frequency ?? (isItalian(cells, row) ? 2 : undefined),
    coupon,
    issueDate: cells.date(row, "start"),
    firstCoupon: cells.date(row, "firstCoupon"),
    exDividendDays: cells.number(row, "exDividendDays", "7"),
    price: priceOf(cells, row),
  };
  if (kind === "future") return { type: kind, ...bond, ...futureTerms(cells, row, face) };
  // Some files call a note a bill once it has under a year left.
  if (kind !== "bond" && coupon !== 0) {
    throw cells.error(row, "coupon", `a ${kind} has no coupon. Write 0, or give it the type "bond".`);
  }
  return {
    type: kind,
    ...bond,
    face: required(cells, row, face),
    settlementDays: cells.number(row, "settlementDays", "1"),
  };
}

function swapTerms(context: RowContext, row: HoldingRow, face: number) {
  const { cells, couponScale } = context;
  const names = [idOf(cells, row), ...cells.texts(row, "name"), ...cells.texts(row, "type")].join(" ");
  const isNamedPayer =
    cells.cell(row, "side") === undefined && /\bpayer\b|\bpay(ing)?[ -](fix|\d)|\brec(eive)?[ -]float/i.test(names);
  const fixing = cells.number(row, "fixing", "4.31");
  return {
    notional: Math.abs(face),
    side: face < 0 || isNamedPayer ? "pay" : "receive",
    rate: /^par$/i.test(cells.text(row, "coupon")) ? "par" : couponOf(context, row),
    start: cells.date(row, "effective") ?? cells.date(row, "start"),
    tenor: cells.text(row, "tenor") || undefined,
    fixing: fixing === undefined ? undefined : couponScale * fixing,
    floatingFrequency: frequencyIn(cells, row, "floatingFrequency"),
  };
}

/** Without a column of contracts, the quantity counts them. */
function futureTerms(cells: HoldingCells, row: HoldingRow, face: number | undefined) {
  const count = cells.amount(row, "contracts");
  const contracts = count === undefined ? face : withSide(count, cells.table.grid, row, cells.columnOf(row, "side"));
  return {
    contracts: required(cells, row, contracts),
    contractSize: cells.amount(row, "contractSize"),
    delivery: cells.date(row, "delivery"),
    conversionFactor: cells.number(row, "conversionFactor", "0.8713"),
  };
}

function couponOf({ cells, couponScale }: RowContext, row: HoldingRow): number | undefined {
  const written = cells.number(row, "coupon", "4.125 or 4 1/8", parseFraction);
  if (written === undefined) return couponInName(cells, row);
  const scale = /[%/¼-¾⅐-⅞]/.test(cells.text(row, "coupon")) ? 1 : couponScale;
  // 0.07 · 100 is not quite 7.
  return Number((scale * written).toPrecision(12));
}

/** Among coupons in percent, 0.04 is more likely a fraction that slipped in than a coupon of four basis points. */
function checkCouponUnit({ cells, couponScale }: RowContext, row: HoldingRow, coupon: number): void {
  const text = cells.text(row, "coupon");
  const isTooLow = coupon > 0 && coupon < LEAST_COUPON.elsewhere && coupon !== LEAST_COUPON.japan;
  if (!isTooLow || couponScale !== 1 || text === "" || text.includes("%")) return;
  const asFraction = Number((100 * coupon).toPrecision(12));
  const fault = `"${text}" looks like a fraction, and the other coupons are in percent.`;
  throw cells.error(row, "coupon", `${fault} Write ${asFraction}, or ${coupon}% if that is meant.`);
}

/** A price of 0 stands for none. */
function priceOf(cells: HoldingCells, row: HoldingRow): number | undefined {
  const priceIn = (role: Role) => {
    const parse = /32nd/i.test(cells.heading(row, role)) ? parseDecimalThirtySeconds : parsePrice;
    const value = cells.number(row, role, "99.5 or 99-16", parse) || undefined;
    if (value === undefined || value >= LEAST_PRICE) return value;
    throw cells.error(
      row,
      role,
      `${excerptOf(cells.cell(row, role))} is no price per 100 of face. Write it like 99.5.`,
    );
  };
  const price = priceIn("price");
  if (price) return price;
  const bid = priceIn("bid");
  const ask = priceIn("ask");
  return bid && ask ? (bid + ask) / 2 : (bid ?? ask);
}

/** For a column whose heading may mean something else. */
const orIgnore = (cells: HoldingCells, row: HoldingRow, role: Role) =>
  `or pass over the column with --holdings-columns "${cells.heading(row, role)}=ignore"`;

function marketIn(cells: HoldingCells, row: HoldingRow): string | undefined {
  const written = cells.text(row, "market");
  const market = marketNamed(written);
  if (market || written === "") return market;
  const cure = `Choose from ${BOND_MARKET_NAMES.join(", ")}, ${orIgnore(cells, row, "market")}.`;
  throw cells.error(row, "market", `"${written}" is no market that is known. ${cure}`);
}

function frequencyIn(cells: HoldingCells, row: HoldingRow, role: Role): number | undefined {
  const text = cells.text(row, role).toLowerCase();
  return (
    FREQUENCIES.find(([words]) => words.test(text))?.[1] ?? (cells.number(row, role, "2 or semiannual") || undefined)
  );
}

function dayCountIn(cells: HoldingCells, row: HoldingRow): string | undefined {
  const written = cells.text(row, "dayCount");
  const name = written
    .toLowerCase()
    .replace(/\(?\b(icma|isma|fixed|bond basis)\b\)?|\s/g, "")
    .replace(/actual|(?<=^|\/)a(?=\/|$)/g, "act")
    .replace(/365f$/, "365")
    .replace(/^(bus|du)\//, "business/");
  if (written === "" || DAY_COUNTS.some((known) => known === name)) return name || undefined;
  throw cells.error(
    row,
    "dayCount",
    `"${written}" is no day count that is known. Choose from ${DAY_COUNTS.join(", ")}, ${orIgnore(cells, row, "dayCount")}.`,
  );
}
