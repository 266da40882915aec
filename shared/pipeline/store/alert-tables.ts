// What the alerter stores for each curve. Everyone may read it.

import { INITIAL_RULE_STATE, type RuleState } from "../../alerts/evaluate.ts";
import { isActive, isInForce } from "../../alerts/lifecycle.ts";
import type { Alert, Silence } from "../../alerts/messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { digest } from "../../util/digest.ts";
import type { KeyRange, Store } from "../ports/ports.ts";
import { readHead } from "./outbox-writer.ts";
import { revisionKey, Table, within } from "./table.ts";
import type { Transaction } from "./transaction.ts";

/** The latest revision, by id. An id starts with its date, so the table is in date order. */
export const alerts = new Table<Alert>("alerts");

/** The keys of `alerts` between two dates, inclusive. */
export const alertDates = (from?: IsoDate, to?: IsoDate): KeyRange => within("", { from, to });

/** The alerts that are open or acknowledged, by id. */
export const activeAlerts = new Table<Alert>("active-alerts");

/** What needs attention now, oldest first. */
export async function openAlerts(store: Store, curve: string): Promise<Alert[]> {
  const active = await activeAlerts.range(store, curve);
  return active.filter(({ status }) => status === "open");
}

/** One revision of an alert that one sink has not taken yet. Times are milliseconds since 1970. */
export interface PendingDelivery {
  readonly sink: string;
  readonly alert: Alert;
  readonly attempts: number;
  readonly dueAt: number;
  /** An alerter is sending it, and no other may before this time. */
  readonly claimedUntil: number;
  readonly lastError: string | null;
  /** The sink answered, and objected to this very request. Other alerts need not wait behind it. */
  readonly refused: boolean;
}

const UNTRIED = { attempts: 0, dueAt: 0, claimedUntil: 0, lastError: null, refused: false };

/** By `deliveryKey`, so that each sink's rows are in the order of their alerts' dates and revisions. */
export const pendingDeliveries = new Table<PendingDelivery>("pending-deliveries");
export const sinkPrefix = (sink: string) => `${digest(sink)}/`;
export const deliveryKey = (sink: string, { id, revision }: Alert) => revisionKey(sinkPrefix(sink) + id, revision);

/** Stores an alert's revision, and queues it for the sinks that it names. */
export function storeAlert(transaction: Transaction, alert: Alert, sinks = alert.notify): void {
  transaction.put(alerts, alert.id, alert);
  if (isActive(alert)) transaction.put(activeAlerts, alert.id, alert);
  else transaction.remove(activeAlerts, alert.id);

  for (const sink of sinks) {
    transaction.put(pendingDeliveries, deliveryKey(sink, alert), { sink, alert, ...UNTRIED });
  }
}

export const ALERTER = "alerter";

/** Where the alerter stands on one curve. Its keys are part of the stored format. */
export interface AlerterHead {
  /** The latest of each rule, in force or not. */
  readonly silences: readonly Silence[];
  /** The state of the rules that look at days. */
  readonly watch: RuleState;
  /** How many of the curve's rewinds it has followed. */
  readonly rewinds: number;
  /** After a correction: the days whose alerts must be raised again, or be withdrawn. */
  readonly recheck: { readonly from: IsoDate; readonly to: IsoDate } | null;
  /** Each book's last hedge that the rules have seen. */
  readonly hedged: readonly (readonly [book: string, date: IsoDate])[];
  /** The alerter ran without sinks, books or settings of its rules. */
  readonly hasNoSettings?: boolean;
}

export const NEW_ALERTER_HEAD: AlerterHead = {
  silences: [],
  watch: INITIAL_RULE_STATE,
  rewinds: 0,
  recheck: null,
  hedged: [],
};

export async function silencesInForce(store: Store, curve: string, now: Date): Promise<Silence[]> {
  const head = await readHead<AlerterHead>(store, curve, ALERTER);
  return (head?.silences ?? []).filter((silence) => isInForce(silence, now));
}
