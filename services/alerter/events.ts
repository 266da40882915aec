// The rules that listen to refits, hedges and the clock, and what users do to alerts.

import type { AlertAction } from "../../shared/alerts/messages.ts";
import type { RuleName } from "../../shared/alerts/registry.ts";
import type { Conditions } from "../../shared/alerts/rule.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { ParameterVersion } from "../../shared/messages/messages.ts";
import { curveEntry } from "../../shared/pipeline/config/config.ts";
import { alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { AlerterTransaction } from "./transaction.ts";

async function settle(session: AlerterTransaction, name: RuleName, conditions: Conditions | undefined): Promise<void> {
  if (!conditions) return;
  await session.load(conditions.holding.map((finding) => [name, finding]));
  session.register.settle(name, conditions);
}

export async function onClock(session: AlerterTransaction): Promise<void> {
  const { context, curve, curveHead } = session;
  const now = { head: curveHead, feed: curveEntry(context.config, curve)?.feed, now: context.clock.now() };
  for (const { name, rule, settings } of session.rules) await settle(session, name, rule.onClock?.(now, settings));
  session.register.endSilences();
}

export type Event = ParameterVersion | HedgeMessage | AlertAction;

export async function onEvent(session: AlerterTransaction, event: Event): Promise<void> {
  const { register, rules, head } = session;
  if (event.type === "parameters") {
    const found = rules.flatMap(({ name, rule, settings }) =>
      (rule.onRefit?.(event, settings) ?? []).map((finding) => [name, finding] as const),
    );
    await session.load(found);
    for (const [name, finding] of found) register.raise(name, finding);
  } else if (event.type === "hedge") {
    const hedged = new Map(head.hedged);
    if (event.date <= (hedged.get(event.book) ?? "")) return;
    session.head = { ...head, hedged: [...hedged.set(event.book, event.date)] };
    for (const { name, rule, settings } of rules) await settle(session, name, rule.onHedge?.(event, settings));
  } else if (event.type === "acknowledge") {
    register.include(await session.draft.getMany(alerts, [event.alert]));
    const alert = register.get(event.alert);
    if (!alert) throw new InputError(`There is no alert "${event.alert}".`);
    register.acknowledge(alert, event);
  } else {
    const earlier = head.silences.find(({ rule }) => rule === event.rule);
    if (earlier && (earlier.id === event.id || earlier.at > event.at)) return;
    session.head = { ...head, silences: [...head.silences.filter((silence) => silence !== earlier), event] };
    register.endSilences();
  }
}
