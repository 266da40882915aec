// Runs the rules that look at days over those that have states, and again after a correction.

import { evaluateRules, INITIAL_RULE_STATE, type RuleState, type Signal } from "../../shared/alerts/evaluate.ts";
import { alertId } from "../../shared/alerts/naming.ts";
import { alertDates, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { daysAfter, observations, rewoundSince } from "../../shared/pipeline/store/curve-tables.ts";
import { after, Table } from "../../shared/pipeline/store/table.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import type { AlerterTransaction } from "./transaction.ts";

const DAYS_AT_ONCE = 500;
const CHECKPOINT_DAYS = 250;

/** By date. */
const checkpoints = new Table<RuleState>("alert-checkpoints");

async function rewind(session: AlerterTransaction): Promise<void> {
  const { draft, curve, curveHead, head } = session;
  if (head.rewinds === curveHead.rewinds) return;
  const from = await rewoundSince(draft.store, curve, head.rewinds, curveHead);
  session.head = { ...head, rewinds: curveHead.rewinds };
  const judged = head.recheck?.to ?? head.watch.date;
  if (!from || !judged || from > judged) return;
  const watch =
    from > (head.watch.date ?? "")
      ? head.watch
      : ((await draft.last(checkpoints, { to: addDays(from, -1) })) ?? INITIAL_RULE_STATE);
  for (const { date } of await draft.range(checkpoints, { from })) draft.remove(checkpoints, date!);
  session.head = {
    ...session.head,
    watch,
    recheck: { from: [from, head.recheck?.from ?? from].sort()[0]!, to: judged },
  };
}

/** Withdraws the alerts of these days that were not raised again, and reopens what now goes on. */
async function recheck(session: AlerterTransaction, from: string, raised: ReadonlySet<string>): Promise<void> {
  const { register, draft, rules, head, curve } = session;
  const { watch, recheck: span } = head;
  if (!span) return;
  const earlier = await draft.range(alerts, alertDates([from, span.from].sort()[1], watch.date!));
  register.include(earlier);
  const isOfDays = (rule: string) => rules.some(({ name, rule: { onDay } }) => name === rule && onDay);
  for (const { id, rule } of earlier) {
    if (isOfDays(rule) && !raised.has(id)) register.withdraw(register.get(id)!, "A correction has removed its cause.");
  }
  if (watch.date! < span.to) return;
  const open = Object.entries(watch.open);
  await session.load(open);
  for (const alert of open.map(([rule, opening]) => register.get(alertId(curve, rule, opening)))) {
    if (alert?.resolved) register.reopen(alert);
  }
  session.head = { ...head, recheck: null };
}

/** Resolves with whether more days are waiting. */
export async function watchDays(session: AlerterTransaction): Promise<boolean> {
  await rewind(session);
  const { draft, curve, curveHead, register, rules } = session;
  let { watch } = session.head;
  const reached = Object.values(curveHead.models).flatMap(
    ({ final, provisional }) => (provisional ?? final)?.date ?? [],
  );
  const pending = await daysAfter(draft.store, curve, curveHead, watch.date, reached.sort().at(-1) ?? "", DAYS_AT_ONCE);
  if (pending.length === 0) return false;
  const from = pending[0]!.date;
  const to = pending.at(-1)!.date;
  const quoted =
    curveHead.convention?.quote === "discount"
      ? []
      : await observations.range(draft.store, curve, { from: after(watch.date), to });
  const quotes = new Map(quoted.map((day) => [day.date, day]));

  const signals: Signal[] = [];
  for (const day of pending) {
    const watched = evaluateRules(watch, day, quotes.get(day.date) ?? null, rules);
    watch = watched.watch;
    // The days between a checkpoint and a correction were judged before, and only restore the rules' memory.
    if (day.date >= (session.head.recheck?.from ?? "")) signals.push(...watched.signals);
    if (watch.days % CHECKPOINT_DAYS === 0) draft.put(checkpoints, day.date, watch);
  }
  session.head = { ...session.head, watch };

  await session.load(signals.map((signal) => [signal.rule, "raise" in signal ? signal.raise : signal.end]));
  const raised = new Set<string>();
  for (const signal of signals) {
    if ("raise" in signal) raised.add(register.raise(signal.rule, signal.raise));
    else register.end(alertId(curve, signal.rule, signal.end), signal.date, signal.reason);
  }
  await recheck(session, from, raised);
  register.age(to);
  return pending.length === DAYS_AT_ONCE;
}
