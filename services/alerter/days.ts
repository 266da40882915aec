// Runs the rules that look at days. They read the quotes and the screening's verdicts, never a model's state.
// The models' progress only says how far to go.

import {
  evaluateRules,
  INITIAL_RULE_STATE,
  lookBack,
  needsLookBack,
  type RuleState,
  type Signal,
} from "../../shared/alerts/evaluate.ts";
import { EVENT_OPEN_DAYS } from "../../shared/alerts/lifecycle.ts";
import type { Alert } from "../../shared/alerts/messages.ts";
import { alertId } from "../../shared/alerts/naming.ts";
import { alertDates, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { furthestCursor } from "../../shared/pipeline/store/curve-head.ts";
import { days, daysAfter, observations, rewoundSince } from "../../shared/pipeline/store/curve-tables.ts";
import { Table } from "../../shared/pipeline/store/table.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { addDays, earlierOf, type IsoDate, isAfter, isOnOrAfter, laterOf } from "../../shared/rates/dates/dates.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";
import { isCorrectedLoss, isLossAgain, withBooks } from "./book-effects.ts";
import { withPublishedQuotes } from "./published-quotes.ts";
import type { AlerterTransaction } from "./transaction.ts";
import { withdrawAlerts } from "./void-results.ts";

const DAYS_AT_ONCE = 500;
const DAYS_BETWEEN_CHECKPOINTS = 250;
/** Enough for a standard deviation to be much as the whole history would give it. */
const DAYS_LOOKED_BACK = 500;

/** By date: the rules' state after that day, from which they can resume after a correction. */
const checkpoints = new Table<RuleState>("alert-checkpoints");

/** The alerter's main path. Resolves with whether more days are waiting. */
export async function evaluateNewDays(transaction: AlerterTransaction): Promise<boolean> {
  await followRewinds(transaction);

  const pending = await pendingDays(transaction);
  if (pending.length === 0) return false;
  // It starts after the last day evaluated, since a withdrawn day may lie in between.
  const { date: evaluated } = transaction.head.watch;
  const span = { from: evaluated ? addDays(evaluated, 1) : firstOf(pending).date, to: lastOf(pending).date };

  const signals = await runRules(transaction, pending);
  const raised = await applySignals(transaction, signals);
  await withdrawCorrected(transaction, span, raised);
  await finishRecheck(transaction, span.to);
  transaction.lifecycle.expireEvents(span.to);
  return pending.length === DAYS_AT_ONCE;
}

/** After a correction of days that were evaluated, goes back to a checkpoint and notes which days to check again. */
async function followRewinds(transaction: AlerterTransaction): Promise<void> {
  const { store, curve, curveHead } = transaction;
  const { rewinds: followed, watch: ruleState, recheck } = transaction.head;
  if (followed === curveHead.history.rewinds) return;

  const changedFrom = await rewoundSince(store, curve, followed, curveHead);
  transaction.updateHead({ rewinds: curveHead.history.rewinds });
  const evaluatedThrough = recheck?.to ?? ruleState.date;
  if (!changedFrom || !evaluatedThrough || changedFrom > evaluatedThrough) return;

  if (!isAfter(changedFrom, ruleState.date)) {
    const checkpoint = await transaction.last(checkpoints, { to: addDays(changedFrom, -1) });
    transaction.updateHead({ watch: checkpoint ?? INITIAL_RULE_STATE });
  }
  for (const { date } of await transaction.range(checkpoints, { from: changedFrom })) {
    if (date) transaction.remove(checkpoints, date);
  }
  const { newest } = curveHead.input;
  const from = earlierOf(changedFrom, recheck?.from);
  transaction.updateHead({ recheck: newest ? { from, to: earlierOf(evaluatedThrough, newest) } : null });

  // A recheck goes by the days that exist, and would not reach those that are gone from either end.
  const [first] = await observations.range(store, curve, { limit: 1 });
  const dayRules = dayRulesOf(transaction);
  const isOfGoneDay = ({ rule, date }: Alert) =>
    dayRules.has(rule) && (!first || date < first.date || isAfter(date, newest));
  await withdrawAlerts(transaction, { from: changedFrom }, isOfGoneDay, "Its quotes were taken back.");
  if (!newest || newest >= evaluatedThrough) return;
  transaction.lifecycle.include(await transaction.range(alerts, alertDates(addDays(newest, -EVENT_OPEN_DAYS), newest)));
  transaction.lifecycle.reviveEvents(newest);
}

const dayRulesOf = ({ rules }: AlerterTransaction) =>
  new Set<string>(rules.filter(({ rule }) => rule.onDay).map(({ name }) => name));

/** The next days that some model has passed. */
async function pendingDays({ store, curve, curveHead, head }: AlerterTransaction): Promise<Day[]> {
  const reached = Object.values(curveHead.models).flatMap((progress) => furthestCursor(progress)?.date ?? []);
  if (reached.length === 0) return [];
  return daysAfter(store, curve, curveHead, head.watch.date, reached.reduce(laterOf), DAYS_AT_ONCE);
}

/** Where the rules stand, with the recent past of whatever has been added to their settings. */
async function stateToResume(transaction: AlerterTransaction): Promise<RuleState> {
  const { store, curve, rules } = transaction;
  const ruleState = transaction.head.watch;
  if (!ruleState.date || !needsLookBack(ruleState, rules)) return ruleState;
  const newestFirst = await days.range(store, curve, { to: ruleState.date, reverse: true, limit: DAYS_LOOKED_BACK });
  const recent = await withPublishedQuotes(transaction, newestFirst.reverse());
  return lookBack(ruleState, recent, rules);
}

async function runRules(transaction: AlerterTransaction, pending: readonly Day[]): Promise<Signal[]> {
  const published = await withPublishedQuotes(transaction, pending);
  const { recheck } = transaction.head;
  let ruleState = await stateToResume(transaction);

  const signals: Signal[] = [];
  for (const day of published) {
    const evaluated = evaluateRules(ruleState, day, transaction.rules);
    ruleState = evaluated.state;
    // The days between a checkpoint and a correction were evaluated before, and only restore the rules' memory.
    if (isOnOrAfter(day.date, recheck?.from)) signals.push(...evaluated.signals);
    if (ruleState.days % DAYS_BETWEEN_CHECKPOINTS === 0) transaction.put(checkpoints, day.date, ruleState);
  }
  transaction.updateHead({ watch: ruleState });
  return signals;
}

/** Resolves with the ids of the alerts that were raised. */
async function applySignals(transaction: AlerterTransaction, signals: readonly Signal[]): Promise<Set<string>> {
  const { curve, lifecycle } = transaction;
  await transaction.loadAlertsOf(signals);
  const raised = new Set<string>();
  for (const signal of signals) {
    if (signal.kind === "raise") {
      const finding = await withBooks(transaction, signal.rule, signal.finding);
      raised.add(lifecycle.raise(signal.rule, finding).id);
    } else {
      lifecycle.end(alertId(curve, signal.rule, signal.finding), signal.date, signal.reason);
    }
  }
  return raised;
}

/** During a recheck, withdraws the earlier alerts of these days that were not raised again. */
async function withdrawCorrected(
  transaction: AlerterTransaction,
  span: { readonly from: IsoDate; readonly to: IsoDate },
  raised: ReadonlySet<string>,
): Promise<void> {
  const { lifecycle, head } = transaction;
  if (!head.recheck) return;
  const earlier = await transaction.range(alerts, alertDates(laterOf(span.from, head.recheck.from), span.to));
  lifecycle.include(earlier);

  const dayRules = dayRulesOf(transaction);
  for (const alert of earlier) {
    const hasLostCause = dayRules.has(alert.rule) ? !raised.has(alert.id) : await isCorrectedLoss(transaction, alert);
    if (hasLostCause) lifecycle.withdraw(alert.id, "A correction has removed its cause.");
    else if (await isLossAgain(transaction, alert)) lifecycle.reinstate(alert);
  }
}

/** At the end of a recheck, reopens the conditions that had ended and go on after all. */
async function finishRecheck(transaction: AlerterTransaction, evaluatedThrough: IsoDate): Promise<void> {
  const { curve, lifecycle, head } = transaction;
  if (!head.recheck || evaluatedThrough < head.recheck.to) return;
  const openIds = Object.entries(head.watch.open).map(([rule, finding]) => alertId(curve, rule, finding));
  await transaction.loadAlerts(openIds);
  for (const id of openIds) {
    const alert = lifecycle.get(id);
    if (alert?.resolved) lifecycle.reopen(alert);
  }
  transaction.updateHead({ recheck: null });
}
