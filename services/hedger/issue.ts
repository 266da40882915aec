// The hedger's main path. One commit takes one book through the next days whose states are final.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { type MarketDay, marketSourceOf } from "../../shared/pipeline/queries/book-market.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { isAfter } from "../../shared/rates/dates/dates.ts";
import {
  type Decision,
  type HedgePortfolio,
  holdBecause,
  NO_TRADES,
  type RebalanceOptions,
} from "../../shared/rates/hedging/hedge-portfolio.ts";
import { type HedgedBook, startsFromHoldings } from "../../shared/rates/hedging/policy.ts";
import { costOf } from "../../shared/rates/hedging/rebalancing.ts";
import { savingsAfter, wouldSave } from "../../shared/rates/hedging/savings.ts";
import { type Holding, notionalsOf, reversed, withChanges } from "../../shared/rates/portfolio/positions.ts";
import {
  accountWithFills,
  cashOfHedge,
  type FillEffect,
  type Takeover,
} from "../../shared/rates/risk/hedge-account.ts";
import { type RiskDay, recordDay } from "../../shared/rates/risk/return-history.ts";
import type { BookHead } from "./book-head.ts";
import { cashRecordOf } from "./cash-record.ts";
import { correctHoldings } from "./corrected-holdings.ts";
import { countFills, isUnfinished } from "./fills.ts";
import { HedgerTransaction } from "./hedger-transaction.ts";
import { historySpanOf } from "./history-span.ts";
import { awaitsPricingDay, readNamedCurves } from "./holdings.ts";
import { passAgain } from "./issued-days.ts";
import { storeLatestRisk } from "./latest-risk.ts";
import { hedgeMessageOf, type RealisedErrors } from "./message.ts";
import { takeoverOf } from "./new-holdings.ts";
import { finalThrough, readPendingDays } from "./pending-days.ts";
import { withRemovedInstruments } from "./removed-instruments.ts";
import { resumeBook, withMoves } from "./resume.ts";
import { settingsFault } from "./settings-fault.ts";
import { followRetraction } from "./void-hedges.ts";
import { bookInForce, keepSecurities } from "./waiting-holdings.ts";

/** Returns the commit, or nothing where the book is up to date. `more` says that further days are waiting. */
export async function issueHedges(context: ServiceContext, listed: HedgedBook, before: BookHead | undefined) {
  const { store } = context;
  const { book: configured, head: stored } = await withRemovedInstruments(store, listed, before);
  const curve = await curveHead(store, configured.curve);
  if (!curve) return undefined;
  const retracted = await followRetraction(context, {
    curve: configured.curve,
    curveHead: curve,
    id: configured.id,
    head: stored,
  });
  if (retracted) return retracted;

  const source = marketSourceOf(store, curve, configured);
  const final = finalThrough(source);
  if (!final) return undefined;

  const { book, through } = await bookInForce(source, configured, stored, final);
  const resumed = await resumeBook(source, book, stored);
  if (awaitsPricingDay(source, resumed, through)) return undefined;
  const span = await historySpanOf(source, book, resumed, final);
  const pending = span && (await readPendingDays(source, span.readAfter, through));
  if (!pending) return undefined;

  const head = await withMoves(source, resumed);
  const curveOn = await readNamedCurves(source, book, head);
  const transaction = new HedgerTransaction(context, book, source, head, curveOn);
  const startsAfresh = !head.market;
  if (startsAfresh) keepSecurities(transaction, book);
  for (const [t, input] of pending.days.entries()) {
    const day = markToMarket(transaction, input);
    if (isAfter(day.date, span.reportedAfter)) await reportDay(transaction, input, day);
    transaction.checkpoint(day.date, pending.days.length - 1 - t);
  }
  const { latest } = transaction.ledger;
  if (latest) storeLatestRisk(transaction, latest);
  const more = pending.more || through < final;
  return { ...transaction.toChange(transaction.headAfter(pending.lastDate)), more };
}

function reportDay(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const isNew = isAfter(day.date, transaction.issued);
  return isNew ? hedgeDay(transaction, input, day) : passAgain(transaction, input, day);
}

async function hedgeDay(transaction: HedgerTransaction, input: MarketDay, day: RiskDay): Promise<void> {
  const { book, issued, goLive, portfolio, baselines, ledger } = transaction;
  const isLive = day.date >= goLive;
  const isFirstLiveDay = isLive && isAfter(goLive, issued);
  // Before go-live, real instruments are not traded even on paper.
  const isTraded = isLive || !book.dated;
  const last = isLive && issued ? await transaction.hedgeOf(issued) : undefined;
  const countedFills = isLive ? await countFills(transaction, last) : undefined;
  const takeover = last && (await takeNewHoldings(transaction, last, countedFills?.effect));
  const correction = last && (await correctHoldings(transaction, day, last));
  const effect = [takeover, correction].filter((one) => one !== undefined).reduce(withTakeover, countedFills?.effect);
  const errors = realisedErrors(transaction, day, { wasTraded: isTraded && !(book.dated && isFirstLiveDay) });
  const hasOpened = isFirstLiveDay && takeOpeningHoldings(transaction, countedFills?.changes);

  const held = portfolio.notionals;
  const period = { held, isLive, fills: effect };
  const hedgeCash = cashOfHedge(day, ledger.periodTo(day, period));
  const hasNewHoldings = transaction.holdings?.id !== last?.holdings?.id;
  const cash = isLive ? cashRecordOf(book, day, last?.cash, { hasNewHoldings, takeover }) : undefined;
  const options = {
    isLive,
    force: hasOpened || correction !== undefined || (await isUnfinished(transaction, last)),
    hedgeCash: hedgeCash + (cash?.mandate?.carried ?? 0),
  };
  const decision = isTraded ? rebalanceBook(transaction, day, options) : NO_TRADES;
  for (const baseline of isTraded ? baselines : []) baseline.rebalance(day);
  // The list that opens a book says nothing of what either strategy costs to run.
  const own = { error: errors.own, trades: hasOpened ? [] : decision.trades, notionals: portfolio.notionals };
  transaction.savings = wouldSave(book) ? savingsAfter(book, day, own, transaction.savings) : undefined;

  const positions = { ...period, traded: portfolio.notionals, cost: costOf(decision.trades) };
  const report = ledger.reportNewDay(day, positions, { hasOpened });
  const hedged = {
    input,
    day,
    isLive,
    fills: countedFills?.ids ?? [],
    effect,
    held,
    errors,
    decision,
    hedgeCash,
    cash,
    report,
  };
  transaction.issue(await hedgeMessageOf(transaction, hedged));
}

/** Moves out of the hedge what new holdings list. */
async function takeNewHoldings(transaction: HedgerTransaction, last: HedgeMessage, fills: FillEffect | undefined) {
  const { portfolio, baselines, ledger } = transaction;
  const account = ledger.account && fills ? accountWithFills(ledger.account, fills) : ledger.account;
  const value = account ? account.value - account.cost : 0;
  const takeover = await takeoverOf(transaction, last, { notionals: portfolio.notionals, value, isPending: false });
  if (!takeover) return undefined;
  portfolio.notionals = withChanges(portfolio.notionals, reversed(takeover.positions));
  // The baselines never made those trades, and start again from the same positions.
  for (const baseline of baselines) {
    if (baseline.strategyName !== "unhedged") baseline.notionals = portfolio.notionals;
  }
  return takeover;
}

/** Like a late fill, a takeover restates the hedge's value at the last close. */
function withTakeover(
  { cost, earlierGain }: FillEffect = { cost: 0, earlierGain: 0 },
  { value }: Takeover,
): FillEffect {
  return { cost, earlierGain: earlierGain - value };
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
function realisedErrors(
  { portfolio, baselines }: HedgerTransaction,
  day: RiskDay,
  { wasTraded }: { wasTraded: boolean },
): RealisedErrors {
  const errorOf = (one: HedgePortfolio) => (wasTraded ? one.realisedError(day) : null);
  const ofBaselines = baselines.map((baseline) => [
    baseline.strategyName,
    baseline.isAtFault ? null : errorOf(baseline),
  ]);
  return { own: errorOf(portfolio), baselines: Object.fromEntries(ofBaselines) };
}

/** Replaces the positions that history led to with the book's holdings, and with any fills of a void first list. */
function takeOpeningHoldings({ book, portfolio }: HedgerTransaction, filled: readonly Holding[] = []): boolean {
  if (!startsFromHoldings(book) || book.isWatched) return false;
  portfolio.notionals = withChanges(notionalsOf(book.holdings ?? []), filled);
  return true;
}

/** A live book does not trade while its settings are at fault. */
function rebalanceBook(
  { book, portfolio }: HedgerTransaction,
  day: RiskDay,
  { isLive, ...options }: RebalanceOptions & { isLive: boolean },
): Decision {
  const fault = isLive ? settingsFault(book, day, portfolio.notionals) : null;
  return fault ? holdBecause(fault) : portfolio.rebalance(day, { ...options, explain: isLive });
}
