// Tries a book on a curve's last day, so that what would fail there is known before the book is stored.
import { lastOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { IsoDate } from "../dates/dates.ts";
import { liabilitiesOf } from "../portfolio/book.ts";
import type { MarketData } from "../portfolio/book-valuer.ts";
import { portfolioOn } from "../portfolio/filled-market.ts";
import { checkBook } from "./check-book.ts";
import { hedgeToday } from "./hedge-today.ts";
import { type HedgedBook, modelsNeeded } from "./policy.ts";

/** Throws an InputError for what no positions can cure. Gives why the holdings alone cannot be hedged, if they cannot. */
export function tryBook(book: HedgedBook, days: readonly MarketData[]): string | null {
  checkBook(book, days, [book.strategy]);
  checkPayments(book, lastOf(days).zero.date);
  const portfolio = portfolioOn(book, days);
  const [unvalued] = portfolio?.securities.length === 0 ? portfolio.leftOut : [];
  if (unvalued) {
    throw new InputError(
      `holdings: none of them can be valued. The first is ${unvalued.id}: ${unvalued.reason}. Correct the file or its columns.`,
    );
  }

  // The curve may get that model only once the book is stored.
  if (modelsNeeded(book).length > 0) return null;
  try {
    hedgeToday(book, days);
    return null;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}

function checkPayments(book: HedgedBook, today: IsoDate): void {
  const liabilities = liabilitiesOf(book);
  const arePaid = liabilities.every(
    ({ payments }) => typeof payments !== "number" && payments.every(({ date }) => date !== undefined && date <= today),
  );
  if (liabilities.length === 0 || !arePaid) return;
  throw new InputError(`liabilities: no payment lies after ${today}, the curve's last day. Check their dates.`);
}
