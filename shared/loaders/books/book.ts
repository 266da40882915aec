// A book as it was written, and what its files hold, to the book that is valued.
import { parseTenor } from "../../rates/curves/tenor.ts";
import { checkTerms } from "../../rates/hedging/check-book.ts";
import type { Mandate } from "../../rates/hedging/mandate.ts";
import { type BookEntry, defaultStrategyOf, type HedgedBook, hedgedBookSchema } from "../../rates/hedging/policy.ts";
import { type InstrumentSpec, instrumentEntrySchema, isUndated } from "../../rates/instruments/instrument-spec.ts";
import type { BondMarket } from "../../rates/instruments/market-conventions.ts";
import type { SecuritySpec } from "../../rates/instruments/security-spec.ts";
import { tradingTermsOf } from "../../rates/instruments/trading-terms.ts";
import type { DatedEntries, Liability, Securities } from "../../rates/portfolio/book.ts";
import type { Holding } from "../../rates/portfolio/positions.ts";
import { InputError } from "../../util/errors.ts";
import type { HoldingsRead } from "./holdings.ts";
import { canonicalInstrument, isConstantMaturityName } from "./instrument-names.ts";

export type LiabilityEntry = Exclude<NonNullable<BookEntry["liabilities"]>[number], string>;

/** A book's entry, with what its files hold in place of their names. */
export interface ReadEntry extends Omit<BookEntry, "liabilities" | "holdings"> {
  readonly liabilities?: readonly (string | LiabilityEntry)[] | undefined;
  readonly holdings?: HoldingsRead | HoldingsRead["positions"] | undefined;
  readonly notes?: readonly string[];
}

/** Such as 30, 30Y or 1Y6M. Any other text that is given as a liability names a file. */
export const looksLikeTenor = (text: string): boolean => /^-?[\d. ]+[a-z]?([\d. ]+[a-z])?$/i.test(text);

/** From the names of their files. Two liabilities may come from one workbook, or from files of one name. */
export function liabilityNames(files: readonly (string | undefined)[]): (string | undefined)[] {
  const isShared = (name: string) => files.indexOf(name) !== files.lastIndexOf(name);
  return files.map((name, index) => (name && isShared(name) ? `${name} ${index + 1}` : name));
}

/** Throws an InputError for what the schema of a book cannot see. */
export function bookOf(entry: ReadEntry): HedgedBook {
  const read = entry.holdings && holdingsRead(entry.holdings);
  const holdings = read && summedHoldings(read.positions.filter((position) => "instrument" in position));
  const securities = securitiesOf(entry, read ?? NO_HOLDINGS);
  const notes = [...(entry.notes ?? []), ...(read?.notes ?? [])];
  if (securities?.specs.some((spec) => spec.type !== "cash" && !spec.market) && !entry.market) {
    notes.push(`The holdings follow the conventions of the market "${securities.market}". --market chooses another.`);
  }

  const { liability } = entry;
  const isHedged = entry.instruments.length > 0;
  const dated = isHedged ? datedEntriesOf(entry, securities, entry.market ?? read?.market) : undefined;
  const terms = {
    ...KEY_ORDER,
    ...entry,
    liability: liability === undefined || Array.isArray(liability) ? liability : parseTenor(liability),
    liabilities: entry.liabilities?.map((given, i) => liabilityOf(entry, given, i)),
    instruments: entry.instruments.filter(isUndated).filter((spec) => !dated?.swaps.some((swap) => swap === spec)),
    mandate: entry.mandate && withCanonicalNames(entry.mandate, securities),
    holdings,
    securities,
    dated,
    notes: notes.length > 0 ? notes : undefined,
  };
  const book: HedgedBook = { ...terms, strategy: entry.strategy ?? defaultStrategyOf(terms) };
  checkTerms(book);
  if (isHedged) return book;
  return { ...book, isWatched: true, strategy: "unhedged", instruments: instrumentsHeld(holdings ?? []) };
}

/** A key that is filled in later must stand where the schema has it, since a book's digest follows the order. */
const KEY_ORDER = Object.fromEntries(Object.keys(hedgedBookSchema.shape).map((key) => [key, undefined]));

const NO_HOLDINGS: HoldingsRead = { positions: [], leftOut: [], notes: [] };

/** None for a book that has no dated holdings or instruments. */
function datedEntriesOf(
  { instruments, swaps }: ReadEntry,
  securities: Securities | undefined,
  market: BondMarket = "us",
): DatedEntries | undefined {
  const unread = instruments.find((entry) => entry.type === "bonds");
  if (unread) throw new InputError(`instruments: no file is read here. Give the bonds of ${unread.file} one by one.`);
  const holdings = instruments.find((entry) => entry.type === "holdings");
  if (holdings && !securities?.specs.length) {
    throw new InputError('The instruments include "holdings", and the book has no dated ones. Give its holdings.');
  }
  if (!securities && instruments.every(isUndated) && swaps !== "ageing") return undefined;
  return {
    market,
    swaps: swaps === "constant-maturity" ? [] : instruments.filter((entry) => entry.type === "swap"),
    futures: instruments.filter((entry) => entry.type === "future"),
    holdings: holdings && tradingTermsOf(holdings),
  };
}

/** `swap:30y` means `swap:30Y`, and a holding's id stays as it is. */
function withCanonicalNames(mandate: Mandate, securities: Securities | undefined): Mandate {
  const nameOf = (name: string) => {
    const isHeld = securities?.specs.some(({ id }) => id === name);
    return !isHeld && isConstantMaturityName(name) ? canonicalInstrument(name) : name;
  };
  const { locked, positions } = mandate;
  const limits = positions && Object.entries(positions).map(([name, limit]) => [nameOf(name), limit]);
  return { ...mandate, locked: locked?.map(nameOf), positions: limits && Object.fromEntries(limits) };
}

const holdingsRead = (given: NonNullable<ReadEntry["holdings"]>): HoldingsRead =>
  "positions" in given ? given : { positions: given, leftOut: [], notes: [] };

function liabilityOf({ amount, growth }: ReadEntry, given: string | LiabilityEntry, index: number): Liability {
  const own = typeof given === "string" ? { tenor: parseTenor(given) } : given;
  const payments = own.flows ?? own.tenor;
  if (payments === undefined) throw new InputError(`liabilities.${index}: no file is read here. Give its flows.`);
  return {
    id: own.id ?? `liability ${index + 1}`,
    payments,
    amount: own.amount ?? amount,
    growth: own.growth ?? growth,
  };
}

/** Holdings of one instrument are added up, however its name is written. */
function summedHoldings(holdings: readonly Holding[]): Holding[] {
  const notionals = new Map<string, number>();
  for (const { instrument, face } of holdings) {
    const id = canonicalInstrument(instrument);
    notionals.set(id, face + (notionals.get(id) ?? 0));
  }
  return [...notionals].map(([instrument, face]) => ({ instrument, face }));
}

function securitiesOf(entry: ReadEntry, { positions, leftOut, date, market }: HoldingsRead): Securities | undefined {
  const specs = positions.filter((position) => "type" in position).map(withOwnName);
  const listed = entry.instruments.filter((instrument) => instrument.type === "listed");
  if (specs.length + leftOut.length + listed.length === 0) return undefined;
  return {
    specs,
    leftOut,
    date: entry.holdingsDate ?? date,
    market: entry.market ?? market ?? "us",
    settlementDays: entry.settlementDays,
    listed: listed.length > 0 ? listed : undefined,
  };
}

/** A dated bond that is called `bond:10Y` must not be taken for the instrument of that name. */
function withOwnName(spec: SecuritySpec): SecuritySpec {
  if (!("coupon" in spec) || !isConstantMaturityName(spec.id)) return spec;
  return { ...spec, id: `${spec.id} ${spec.coupon}% ${spec.maturity}` };
}

/** A name that is no tenor may be a futures contract's. The day's curve then says whether it is. */
function instrumentsHeld(holdings: readonly Holding[]): InstrumentSpec[] {
  const names = holdings.map(({ instrument }) => (isConstantMaturityName(instrument) ? instrument : "di1"));
  return [...new Set(names)].map((name) => {
    const { data } = instrumentEntrySchema.safeParse(name);
    if (!data || !isUndated(data))
      throw new InputError(`The holding "${name}" is no instrument. Its tenor must be above 0 and at most 200 years.`);
    return data;
  });
}
