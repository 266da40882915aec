// The rules that look at refits, hedges and the clock, and what users do to alerts.

import { isInForce } from "../../shared/alerts/lifecycle.ts";
import type { Acknowledgement, AlertAction, Silence } from "../../shared/alerts/messages.ts";
import type { RuleName } from "../../shared/alerts/registry.ts";
import type { Conditions } from "../../shared/alerts/rule.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ParameterVersion } from "../../shared/messages/messages.ts";
import { NEXT_SWEEP } from "../../shared/pipeline/consumer/sweep.ts";
import { curveActivity } from "../../shared/pipeline/queries/curve-activity.ts";
import { isAfter } from "../../shared/rates/dates/dates.ts";
import { InputError } from "../../shared/util/errors.ts";
import { reviseMarketAlerts } from "./book-effects.ts";
import type { AlerterTransaction, RuleFinding } from "./transaction.ts";
import { onVoidHedge, onVoidRefit } from "./void-results.ts";

/**
 * With `mayBegin` false, nothing is applied unless a condition is open, and so may have ended. Resolves with when the
 * clock must next be looked at, in milliseconds since 1970, or null for never.
 */
export async function onClock(transaction: AlerterTransaction, { mayBegin }: { mayBegin: boolean }) {
  const { context, curve, curveHead, rules, lifecycle, head } = transaction;
  const now = context.clock.now();
  const activity = curveActivity(context.config, curve, curveHead, now);
  const isApplied = mayBegin || lifecycle.hasConditions;

  const dueTimes = head.silences.filter((silence) => isInForce(silence, now)).map(({ until }) => Date.parse(until));
  for (const { name, rule, settings } of rules) {
    const conditions = rule.onClock?.(activity, settings);
    if (conditions?.changesAt !== undefined) dueTimes.push(conditions.changesAt);
    if (isApplied) await applyConditions(transaction, name, conditions);
    else if (conditions?.holding.length) dueTimes.push(NEXT_SWEEP);
  }
  if (isApplied) lifecycle.endSilences();
  return dueTimes.length > 0 ? Math.min(...dueTimes) : null;
}

export async function onRefit(transaction: AlerterTransaction, version: ParameterVersion): Promise<void> {
  if (version.void) return onVoidRefit(transaction, version, version.void.reason);
  const found: RuleFinding[] = [];
  for (const { name, rule, settings } of transaction.rules) {
    for (const finding of rule.onRefit?.(version, settings) ?? []) found.push({ rule: name, finding });
  }
  await transaction.loadAlertsOf(found);
  for (const { rule, finding } of found) transaction.lifecycle.raise(rule, finding);
}

export async function onHedge(transaction: AlerterTransaction, hedge: HedgeMessage): Promise<void> {
  // The alerts of a deleted curve go with it.
  if (hedge.void?.deleted) return;
  if (hedge.void) return onVoidHedge(transaction, hedge, hedge.void.reason);
  const lastSeen = new Map(transaction.head.hedged);
  if (!isAfter(hedge.date, lastSeen.get(hedge.book))) return;
  lastSeen.set(hedge.book, hedge.date);
  transaction.updateHead({ hedged: [...lastSeen] });

  for (const { name, rule, settings } of transaction.rules) {
    await applyConditions(transaction, name, rule.onHedge?.(hedge, settings));
  }
  // A book that catches up with its curve may report a loss that is over a week old.
  const { date: newest } = transaction.head.watch;
  if (newest) transaction.lifecycle.expireEvents(newest);
  await reviseMarketAlerts(transaction, hedge);
}

export async function onAction(transaction: AlerterTransaction, action: AlertAction): Promise<void> {
  if (action.type === "acknowledge") await acknowledge(transaction, action);
  else silence(transaction, action);
}

async function acknowledge(transaction: AlerterTransaction, action: Acknowledgement): Promise<void> {
  await transaction.loadAlerts([action.alert]);
  const alert = transaction.lifecycle.get(action.alert);
  if (!alert) throw new InputError(`There is no alert "${action.alert}".`);
  transaction.lifecycle.acknowledge(alert, action);
}

function silence(transaction: AlerterTransaction, action: Silence): void {
  const { silences } = transaction.head;
  const earlier = silences.find(({ rule }) => rule === action.rule);
  const isOutdated = earlier && (earlier.id === action.id || earlier.at > action.at);
  if (isOutdated) return;

  const others = silences.filter((other) => other !== earlier);
  transaction.updateHead({ silences: [...others, action] });
  transaction.lifecycle.endSilences();
}

async function applyConditions(
  transaction: AlerterTransaction,
  rule: RuleName,
  conditions: Conditions | undefined,
): Promise<void> {
  if (!conditions) return;
  await transaction.loadAlertsOf(conditions.holding.map((finding) => ({ rule, finding })));
  transaction.lifecycle.applyConditions(rule, conditions);
}
