// Which holdings a book has, of which day they are, and the curves that its securities and scenarios refer to.

import { type MarketSource, storedMarketOn } from "../../shared/pipeline/queries/book-market.ts";
import { loadEnd } from "../../shared/pipeline/store/curve-phase.ts";
import { earlierOf, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { bookCurveOn } from "../../shared/rates/portfolio/book-valuer.ts";
import { type CurveLookup, namedDatesOf } from "../../shared/rates/portfolio/securities.ts";
import type { DiscountCurve } from "../../shared/rates/pricing/discount-curve.ts";
import { scenarioDates } from "../../shared/rates/risk/scenarios.ts";
import { digest } from "../../shared/util/digest.ts";
import type { BookHead, StoredHoldings } from "./book-head.ts";

/** Holdings that state no date are of the go-live date, or of the last close before they were replaced. */
export async function holdingsOf(
  source: MarketSource,
  book: HedgedBook,
  { holdings: known, goLive, issued }: BookHead,
): Promise<StoredHoldings | undefined> {
  if (!book.securities && !book.isWatched) return undefined;
  const id = holdingsId(book, known?.id);
  const date = book.securities?.date ?? (known?.id === id ? known.date : laterOf(goLive, issued ?? goLive));
  if (!book.securities) return { id, date, pricedOn: null };

  const market = await storedMarketOn(source, date);
  return { id, date, pricedOn: market?.zero.date ?? source.head.screening?.first ?? null };
}

/** The same securities stay the same holdings when a book loses its instruments, or gets some. */
function holdingsId({ securities, holdings, isWatched }: HedgedBook, known: string | undefined): string {
  const idWith = (undated: unknown) => digest([securities?.specs, securities?.date, undated]);
  const id = idWith(isWatched && holdings);
  if (known === undefined || known === id || holdings?.length) return id;
  return known === idWith(undefined) || known === idWith([]) ? known : id;
}

/** A book's history is valued at the spreads of its holdings' date, so it waits while that day is on its way. */
export function awaitsPricingDay({ head }: MarketSource, { holdings }: BookHead, through: IsoDate): boolean {
  if (!holdings?.pricedOn) return false;
  return through < earlierOf(holdings.date, loadEnd(head.phase) ?? head.input.newest);
}

/** Reads the curves of the holdings' date, of the days on which swaps were struck at par, and of the scenarios. */
export async function readNamedCurves(source: MarketSource, book: HedgedBook, head: BookHead): Promise<CurveLookup> {
  const ofScenarios = (book.scenarios ?? []).flatMap(scenarioDates);
  const ofSecurities = book.securities ? namedDatesOf(book.securities) : [];
  const ofPrices = head.holdings?.pricedOn ? [head.holdings.pricedOn] : [];

  const curves = new Map<IsoDate, DiscountCurve>();
  for (const date of new Set([...ofPrices, ...ofSecurities, ...ofScenarios])) {
    const market = await storedMarketOn(source, date);
    if (market) curves.set(date, bookCurveOn(book, market));
  }
  return (date) => curves.get(date);
}
