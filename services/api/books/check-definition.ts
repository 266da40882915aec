// Refuses a book that would fail on its curve, while its sender can still be told.
import { withoutFlags } from "../../../shared/loaders/books/settings-wording.ts";
import { marketDaysOf, marketSourceOf, storedMarketOn } from "../../../shared/pipeline/queries/book-market.ts";
import { type CurveHead, newestExpected } from "../../../shared/pipeline/store/curve-head.ts";
import { days } from "../../../shared/pipeline/store/curve-tables.ts";
import { latestHedge, recordedFills } from "../../../shared/pipeline/store/hedge-tables.ts";
import type { HedgedBook } from "../../../shared/rates/hedging/policy.ts";
import type { MarketData } from "../../../shared/rates/portfolio/book-valuer.ts";
import { digest } from "../../../shared/util/digest.ts";
import { InputError, TimeoutError } from "../../../shared/util/errors.ts";
import type { ApiContext } from "../context.ts";

/** Enough for every strategy's first estimate. */
const TRIAL_DAYS = 300;
/** Each is an unknown of each day's problem, and a line of each hedge's message. */
const MOST_TRADABLE_HOLDINGS = 1000;

/** `before` is the book in force, if there is one. Resolves with notes on what could not be settled. */
export async function checkDefinition(
  context: ApiContext,
  head: CurveHead,
  book: HedgedBook,
  before: HedgedBook | undefined,
): Promise<string[]> {
  checkTradableHoldings(book);
  const past = before ? await pastOf(context, book) : { isOpening: true, hasTraded: false };
  if (before && !past.isOpening) checkOpeningHoldings(before, book);

  const isLoading = head.screening?.date !== newestExpected(head);
  const market = isLoading ? [] : await trialDays(context, head, book);
  if (market.length === 0) return ["The curve is still loading, so the book has not been tried on it."];

  const fault = await faultInTrial(context, book, market);
  if (fault === null) return [];
  // The trial knows the holdings only, and what the book has traded may meet the terms.
  if (past.hasTraded) return [`Without the positions that the book has traded, it could not be hedged. ${fault}`];
  throw new InputError(fault);
}

async function faultInTrial(context: ApiContext, book: HedgedBook, market: MarketData[]): Promise<string | null> {
  try {
    return await context.tryBook(book, market);
  } catch (error) {
    if (error instanceof InputError) throw new InputError(withoutFlags(error.message));
    if (!(error instanceof TimeoutError)) throw error;
    throw new InputError(
      'instruments: the search for this book\'s trades takes too long. Offer fewer instruments, for instance by leaving out "holdings".',
    );
  }
}

function checkTradableHoldings({ dated, securities }: HedgedBook): void {
  const count = dated?.holdings ? (securities?.specs.length ?? 0) : 0;
  if (count <= MOST_TRADABLE_HOLDINGS) return;
  throw new InputError(
    `instruments: "holdings" would make ${count} positions tradable, and the most is ${MOST_TRADABLE_HOLDINGS}. Leave it out, and list the bonds that may be traded.`,
  );
}

/** A book is opening while a change would make it start afresh. */
async function pastOf({ store }: ApiContext, { curve, id }: HedgedBook) {
  const latest = await latestHedge(store, curve, id);
  const hasFills = (await recordedFills(store, curve, id)).length > 0;
  const hasEarlierLists = latest !== undefined && latest.date > latest.goLive;
  return { isOpening: !hasFills && !hasEarlierLists, hasTraded: hasFills || (hasEarlierLists && !latest.awaitsFills) };
}

/** The hedger reads them once, and would pass over a change in silence. */
function checkOpeningHoldings(before: HedgedBook, after: HedgedBook): void {
  if (before.isWatched || after.isWatched || digest(before.holdings ?? []) === digest(after.holdings ?? [])) return;
  throw new InputError(
    "holdings: positions without real dates, such as bond:10Y, are read only for a book's first list. Record the difference as fills, or remove the book and make it again.",
  );
}

/** The last days, after the day that the holdings' prices are of. */
async function trialDays({ store }: ApiContext, head: CurveHead, book: HedgedBook): Promise<MarketData[]> {
  const source = marketSourceOf(store, head, book);
  const newestFirst = await days.range(store, book.curve, {
    to: head.screening?.date,
    reverse: true,
    limit: TRIAL_DAYS,
  });
  if (newestFirst.length === 0) return [];
  const recent = (await marketDaysOf(source, newestFirst.reverse())).map(({ market }) => market);

  const date = book.securities?.date;
  const isEarlier = date !== undefined && recent[0] !== undefined && date < recent[0].zero.date;
  const ofHoldings = isEarlier ? await storedMarketOn(source, date) : undefined;
  return ofHoldings ? [ofHoldings, ...recent] : recent;
}
