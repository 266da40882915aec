// The hedger's main path. One commit takes one book through the next days whose states are final.

import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { type MarketDay, marketSourceOf } from "../../shared/pipeline/queries/book-market.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { isAfter } from "../../shared/rates/dates/dates.ts";
import { type Decision, holdBecause } from "../../shared/rates/hedging/hedge-portfolio.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { costOf } from "../../shared/rates/hedging/rebalancing.ts";
import { notionalsOf } from "../../shared/rates/portfolio/positions.ts";
import { type RiskDay, recordDay } from "../../shared/rates/risk/return-history.ts";
import type { BookHead } from "./book-head.ts";
import { countFills } from "./fills.ts";
import { HedgerTransaction } from "./hedger-transaction.ts";
import { awaitsPricingDay, readNamedCurves } from "./holdings.ts";
import { passAgain } from "./issued-days.ts";
import { storeLatestRisk } from "./latest-risk.ts";
import { hedgeMessageOf, type RealisedErrors } from "./message.ts";
import { finalThrough, readPendingDays } from "./pending-days.ts";
import { resumeBook, withMoves } from "./resume.ts";
import { settingsFault } from "./settings-fault.ts";
import { bookInForce, keepSecurities } from "./waiting-holdings.ts";

/** Returns the commit, or nothing where the book is up to date. `more` says that further days are waiting. */
export async function issueHedges(context: ServiceContext, configured: HedgedBook, stored: BookHead | undefined) {
  const { store } = context;
  const curve = await curveHead(store, configured.curve);
  if (!curve) return undefined;
  const source = marketSourceOf(store, curve, configured);
  const final = finalThrough(source);
  if (!final) return undefined;

  const { book, through } = await bookInForce(source, configured, stored, final);
  const resumed = await resumeBook(source, book, stored);
  if (awaitsPricingDay(source, resumed, through)) return undefined;
  const pending = await readPendingDays(source, resumed.learnt, through);
  if (!pending) return undefined;

  const head = await withMoves(source, resumed);
  const curveOn = await readNamedCurves(source, book, head);
  const transaction = new HedgerTransaction(context, book, source, head, curveOn);
  const startsAfresh = !head.market;
  if (startsAfresh) keepSecurities(transaction, book);
  for (const input of pending.days) {
    const day = markToMarket(transaction, input);
    if (isAfter(day.date, transaction.issued)) await hedgeDay(transaction, input, day);
    else await passAgain(transaction, input, day);
  }
  const { latest } = transaction.ledger;
  if (latest) storeLatestRisk(transaction, latest);
  const more = pending.more || through < final;
  return { ...transaction.toChange(transaction.headAfter(pending.lastDate)), more };
}

async function hedgeDay(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { issued, goLive, portfolio, ledger } = transaction;
  const isLive = day.date >= goLive;
  const isFirstLiveDay = isLive && isAfter(goLive, issued);
  const countedFills = isLive ? await countFills(transaction) : undefined;
  const errors = realisedErrors(transaction, day);
  const hasOpened = isFirstLiveDay && takeOpeningHoldings(transaction);
  const held = portfolio.notionals;
  const decision = rebalanceBook(transaction, day, { isLive, force: hasOpened });
  rebalanceBaselines(transaction, day);

  const positions = {
    held,
    traded: portfolio.notionals,
    cost: costOf(decision.trades),
    isLive,
    fills: countedFills?.effect,
  };
  const report = ledger.reportNewDay(day, positions, { hasOpened });
  transaction.issue(await hedgeMessageOf(transaction, { input, day, isLive, countedFills, errors, decision, report }));
}

/** Marks the book to the day's curve, and takes the day into its risk and the strategy's estimate. */
function markToMarket({ valuer, history, portfolio, ledger }: HedgerTransaction, { market }: MarketDay): RiskDay {
  const day = recordDay(history, valuer.advance(market));
  ledger.observe(market.zero);
  // The baselines estimate nothing.
  portfolio.observe(day);
  return day;
}

/** Of the positions held since the last close, so it comes after the fills and before the day's trades. */
function realisedErrors({ portfolio, baselines }: HedgerTransaction, day: RiskDay): RealisedErrors {
  return {
    own: portfolio.realisedError(day),
    baselines: Object.fromEntries(baselines.map((baseline) => [baseline.strategyName, baseline.realisedError(day)])),
  };
}

/** Replaces the positions that history led to with the book's holdings. False if it states none, or is watched. */
function takeOpeningHoldings({ book, portfolio }: HedgerTransaction): boolean {
  if (!book.holdings || book.isWatched) return false;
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
