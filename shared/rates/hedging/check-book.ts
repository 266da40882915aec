import { total } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { tenorsOf } from "../curves/curve.ts";
import { tenorLabel } from "../curves/tenor.ts";
import { isFutures } from "../instruments/instrument-spec.ts";
import { type Book, longestTradableTenor } from "../portfolio/book.ts";
import type { MarketData } from "../portfolio/book-valuer.ts";
import { STRATEGIES, type StrategyName } from "./strategies.ts";

const MOST_TENORS_LISTED = 60;

/** Throws an InputError if no day quotes one of the book's instruments, or it has too few for one of the strategies. */
export function checkBook(book: Book, days: readonly MarketData[], strategies: readonly StrategyName[]): void {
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
