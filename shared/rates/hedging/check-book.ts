import { total } from "../../math/statistics.ts";
import { firstRepeated } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { suggestion } from "../../util/suggest.ts";
import { LONGEST_TENOR } from "../curves/check.ts";
import { tenorsOf } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import { MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import { futuresGroup } from "../instruments/futures-series.ts";
import { constantMaturityNamed, instrumentId, isFutures } from "../instruments/instrument-spec.ts";
import { modelNamed } from "../models/registry.ts";
import { type Book, liabilitiesOf, longestTradableTenor } from "../portfolio/book.ts";
import type { MarkedBook, MarketData } from "../portfolio/book-valuer.ts";
import { type HedgedBook, hasMandate } from "./policy.ts";
import { STRATEGIES, type StrategyName } from "./strategies.ts";

const MOST_TENORS_LISTED = 60;

/** Throws an InputError if no day quotes one of the book's instruments, or it has too few for one of the strategies. */
export function checkBook(book: Book, days: readonly MarketData[], strategies: readonly StrategyName[]): void {
  if (days.length === 0) throw new InputError("A hedge needs a day with some rates.");
  checkInstrumentsAreQuoted(book, days);
  const eligible = mostEligibleInstruments(book);
  for (const name of strategies) {
    const { leastInstruments } = STRATEGIES[name];
    if (leastInstruments > eligible) {
      throw new InputError(
        `${name} needs ${leastInstruments} instruments within the last liquid point, and the book has ${eligible}.`,
      );
    }
  }
}

function checkInstrumentsAreQuoted(book: Book, days: readonly MarketData[]): void {
  const quoted = tenorsOf(days.map(({ zero }) => zero));
  const hasContracts = days.some(({ contracts }) => contracts);
  for (const spec of book.instruments) {
    if (isFutures(spec)) {
      if (!hasContracts) throw new InputError("di1 needs a file of futures contracts, and this curve has none.");
    } else if (!quoted.includes(spec.tenor)) {
      const choices = quoted.slice(0, MOST_TENORS_LISTED).map(tenorLabel).join(", ");
      const orElse = spec.type === "swap" ? ", or give --swaps ageing for swaps of any tenor" : "";
      throw new InputError(
        `The curve does not quote ${tenorLabel(spec.tenor)}. Choose instruments from ${choices}${orElse}.`,
      );
    }
  }
}

export function mostEligibleInstruments(book: Book): number {
  const counts = book.instruments.map((spec) => {
    if (isFutures(spec)) return spec.count;
    return spec.tenor <= longestTradableTenor(book) ? 1 : 0;
  });
  const { swaps = [], futures = [], holdings } = book.dated ?? {};
  const { listed = [], specs = [] } = book.securities ?? {};
  const bonds = listed.length + (holdings ? specs.filter((spec) => "face" in spec).length : 0);
  return total(counts) + swaps.length + futures.length + bonds;
}

/** Throws an InputError for what the schema of a book cannot see. */
export function checkTerms(book: HedgedBook): void {
  const { lastLiquidPoint, estimateOn, extrapolation } = book;
  modelNamed(book.model);

  const repeated = firstRepeated(instrumentNames(book));
  if (repeated) throw new InputError(`The instrument ${repeated} is listed twice. Keep one.`);
  checkMandateNames(book);
  const uneven = book.dated?.swaps.find(({ frequency }) => MONTHS_PER_YEAR % frequency !== 0);
  if (uneven) throw new InputError(`${instrumentId(uneven)} needs 1, 2, 3, 4, 6 or 12 payments a year.`);

  const liabilities = liabilitiesOf(book);
  if (liabilities.length === 0 && !book.holdings)
    throw new InputError("A book needs a liability or holdings. Give one.");
  for (const { payments } of liabilities) {
    if (typeof payments === "number" && !(payments > 0 && payments <= LONGEST_TENOR)) {
      throw new InputError(`The liability's tenor must be above 0 and at most ${LONGEST_TENOR} years.`);
    }
  }

  const needsLastLiquidPoint = estimateOn === "liquid" || extrapolation.from === "last-liquid-point";
  if (needsLastLiquidPoint && lastLiquidPoint === undefined) {
    throw new InputError("The book refers to its last liquid point, and has none. State one.");
  }
}

function instrumentNames({ instruments, dated, securities }: Book): string[] {
  return [
    ...[...instruments, ...(dated?.swaps ?? [])].map((spec) => (spec.type === "di1" ? spec.type : instrumentId(spec))),
    ...(dated?.futures ?? []).map(futuresGroup),
    ...(securities?.listed ?? []).map(({ id }) => id),
  ];
}

/** A mistyped name would leave a holding unlocked or a position unlimited. One that only a trade can give is let pass. */
function checkMandateNames(book: HedgedBook): void {
  const { locked = [], positions = {} } = book.mandate ?? {};
  const { specs = [], leftOut = [] } = book.securities ?? {};
  const held = [
    ...[...specs, ...leftOut].map(({ id }) => id),
    ...(book.holdings ?? []).map(({ instrument }) => instrument),
  ];
  const known = [...instrumentNames(book), ...held];
  const mayBeRetired = (name: string) =>
    /^(swap:|future:|di1$)/.test(name) || constantMaturityNamed(name) !== undefined;
  const unknown = [...locked, ...Object.keys(positions)].find((name) => !known.includes(name) && !mayBeRetired(name));
  if (unknown === undefined) return;
  const cure = suggestion(unknown, known) || " Write it as the holdings or the instruments do.";
  throw new InputError(`The mandate names "${unknown}", which is none of the holdings or instruments.${cure}`);
}

/** Under a mandate or efficient, a constant maturity may be held that is none of the instruments. */
export function checkHoldings(book: HedgedBook, { instruments }: MarkedBook): void {
  const mayHoldOthers = hasMandate(book) || book.strategy === "efficient";
  const isKnown = (id: string) =>
    mayHoldOthers ? instruments.named(id) : instruments.undated.some((one) => one.id === id);
  const unknown = book.holdings?.find(({ instrument }) => !isKnown(instrument));
  if (!unknown) return;
  const known = instruments.undated.map(({ id }) => id).join(", ");
  const cure = "Add it to them, or give a bond's coupon and maturity.";
  throw new InputError(
    `The holding "${unknown.instrument}" is none of the instruments: ${known || "there are none"}. ${cure}`,
  );
}

/** Why the book has no value on this day, if it has none. */
export function valuationFault({ size, target }: MarkedBook): string | null {
  if (Number.isFinite(size + target.presentValue + target.moneyDuration)) return null;
  return "the extrapolation gives no positive discount factor. Raise its alpha, or choose another rule";
}
