// The hedger's main path. One commit takes one book through the next days whose states are final.

import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { isAfter } from "../../shared/rates/dates/dates.ts";
import { type Decision, holdBecause } from "../../shared/rates/hedging/hedge-portfolio.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import { type RiskDay, recordDay } from "../../shared/rates/risk/return-history.ts";
import type { BookHead } from "./book-head.ts";
import { countFills } from "./fills.ts";
import { HedgerTransaction } from "./hedger-transaction.ts";
import { hedgeMessageOf, type RealisedErrors } from "./message.ts";
import { finalThrough, type PendingDay, readPendingDays } from "./pending-days.ts";
import { resumeBook } from "./resume.ts";
import { settingsFault } from "./settings-fault.ts";

/** Returns the commit, or nothing where the book is up to date. `more` says that further days are waiting. */
export async function issueHedges(context: ServiceContext, book: HedgedBook, stored: BookHead | undefined) {
  const { store } = context;
  const curve = await curveHead(store, book.curve);
  const through = curve && finalThrough(curve, book);
  if (!curve || !through) return undefined;

  const head = await resumeBook(store, book, curve, stored);
  const pending = await readPendingDays(store, book, curve, head.learnt, through);
  if (!pending) return undefined;

  const transaction = new HedgerTransaction(context, book, curve.settings, head);
  for (const day of pending.days) await hedgeDay(transaction, day);
  return { ...transaction.toChange(transaction.headAfter(pending.lastDate)), more: pending.more };
}

async function hedgeDay(transaction: HedgerTransaction, input: PendingDay): Promise<void> {
  const { issued, goLive } = transaction;
  const day = markToMarket(transaction, input);
  // A day's hedge is issued once. After a correction, the days up to the last hedge only renew the estimates.
  if (!isAfter(day.date, issued)) {
    if (day.date === issued) restoreBaselines(transaction, day);
    return;
  }

  const isLive = day.date >= goLive;
  const isFirstLiveDay = isLive && isAfter(goLive, issued);
  const countedFills = isLive ? await countFills(transaction) : [];
  const errors = realisedErrors(transaction, day);
  const hasOpened = isFirstLiveDay && takeOpeningHoldings(transaction);
  const decision = rebalanceBook(transaction, day, { isLive, force: hasOpened });
  rebalanceBaselines(transaction, day);
  transaction.issue(hedgeMessageOf(transaction, { input, day, isLive, countedFills, errors, decision }));
}

/** Marks the book to the day's curve, and takes the day's returns into the covariance and the strategy's estimate. */
function markToMarket({ valuer, history, portfolio }: HedgerTransaction, { market }: PendingDay): RiskDay {
  const day = recordDay(history, valuer.advance(market));
  // The baselines estimate nothing.
  portfolio.observe(day);
  return day;
}

/** A store that was restored from the topics has the book's own positions only. The baselines take theirs anew. */
function restoreBaselines({ baselines }: HedgerTransaction, day: RiskDay): void {
  for (const baseline of baselines) {
    if (baseline.notionals.size === 0) baseline.rebalance(day);
  }
}

/** Of the positions held since the last close, so it comes after the fills and before the day's trades. */
function realisedErrors({ portfolio, baselines }: HedgerTransaction, day: RiskDay): RealisedErrors {
  return {
    own: portfolio.realisedError(day),
    baselines: Object.fromEntries(baselines.map((baseline) => [baseline.strategyName, baseline.realisedError(day)])),
  };
}

/** Replaces the positions that history led to with the book's holdings. False if it states none. */
function takeOpeningHoldings({ book, portfolio }: HedgerTransaction): boolean {
  if (!book.holdings) return false;
  portfolio.notionals = notionalsOf(book.holdings);
  return true;
}

/** A live book does not trade while its settings are at fault. */
function rebalanceBook(
  { book, portfolio }: HedgerTransaction,
  day: RiskDay,
  { isLive, force }: { isLive: boolean; force: boolean },
): Decision {
  const fault = isLive ? settingsFault(book, day, portfolio.notionals) : null;
  return fault ? holdBecause(fault) : portfolio.rebalance(day, { force });
}

function rebalanceBaselines({ baselines }: HedgerTransaction, day: RiskDay): void {
  for (const baseline of baselines) baseline.rebalance(day);
}
