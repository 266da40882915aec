import { total } from "../../math/statistics.ts";
import { firstRepeated } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { LONGEST_TENOR } from "../curves/check.ts";
import { tenorsOf } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import { instrumentId, isFutures } from "../instruments/instrument-spec.ts";
import { modelNamed } from "../models/registry.ts";
import { type Book, longestTradableTenor } from "../portfolio/book.ts";
import type { MarketData } from "../portfolio/book-valuer.ts";
import type { HedgedBook } from "./policy.ts";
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
      throw new InputError(`The curve does not quote ${tenorLabel(spec.tenor)}. Choose instruments from ${choices}.`);
    }
  }
}

function mostEligibleInstruments(book: Book): number {
  const counts = book.instruments.map((spec) => {
    if (isFutures(spec)) return spec.count;
    return spec.tenor <= longestTradableTenor(book) ? 1 : 0;
  });
  return total(counts);
}

/** Throws an InputError for what the schema of a book cannot see. */
export function checkTerms(book: HedgedBook): void {
  const { liability, lastLiquidPoint, estimateOn, extrapolation } = book;
  modelNamed(book.model);

  const ids = book.instruments.map((spec) => (spec.type === "di1" ? spec.type : instrumentId(spec)));
  const repeated = firstRepeated(ids);
  if (repeated) throw new InputError(`The instrument ${repeated} is listed twice. Keep one.`);

  if (typeof liability === "number" && !(liability > 0 && liability <= LONGEST_TENOR)) {
    throw new InputError(`The liability's tenor must be above 0 and at most ${LONGEST_TENOR} years.`);
  }

  const needsLastLiquidPoint = estimateOn === "liquid" || extrapolation.from === "last-liquid-point";
  if (needsLastLiquidPoint && lastLiquidPoint === undefined) {
    throw new InputError("The book refers to its last liquid point, and has none. State one.");
  }
}
