// A book as it was written, and what its files hold, to the book that is valued.
import { parseTenor } from "../../rates/curves/tenor.ts";
import { checkTerms } from "../../rates/hedging/check-book.ts";
import type { BookEntry, HedgedBook } from "../../rates/hedging/policy.ts";
import { type InstrumentSpec, instrumentSpecSchema } from "../../rates/instruments/instrument-spec.ts";
import type { SecuritySpec } from "../../rates/instruments/security-spec.ts";
import type { Liability, Securities } from "../../rates/portfolio/book.ts";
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

/** Throws an InputError for what the schema of a book cannot see. */
export function bookOf(entry: ReadEntry): HedgedBook {
  const read = entry.holdings && holdingsRead(entry.holdings);
  const holdings = read && summedHoldings(read.positions.filter((position) => "instrument" in position));
  const securities = read && securitiesOf(entry, read);
  const notes = [...(entry.notes ?? []), ...(read?.notes ?? [])];
  if (securities?.specs.some((spec) => spec.type !== "cash" && !spec.market) && !entry.market) {
    notes.push(`The holdings follow the conventions of the market "${securities.market}". --market chooses another.`);
  }

  const { liability } = entry;
  const book: HedgedBook = {
    ...entry,
    liability: liability === undefined || Array.isArray(liability) ? liability : parseTenor(liability),
    liabilities: entry.liabilities?.map((given, i) => liabilityOf(entry, given, i)),
    holdings,
    securities,
    notes: notes.length > 0 ? notes : undefined,
  };
  checkTerms(book);
  if (entry.instruments.length > 0) return book;
  return { ...book, isWatched: true, strategy: "unhedged", instruments: instrumentsHeld(holdings ?? []) };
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
  if (specs.length + leftOut.length === 0) return undefined;
  return {
    specs,
    leftOut,
    date: entry.holdingsDate ?? date,
    market: entry.market ?? market ?? "us",
    settlementDays: entry.settlementDays,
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
    const { data } = instrumentSpecSchema.safeParse(name);
    if (!data)
      throw new InputError(`The holding "${name}" is no instrument. Its tenor must be above 0 and at most 200 years.`);
    return data;
  });
}
