// What the alerter stores for each curve. Everyone may read it.
import { type Freshness, freshness, UNWATCHED } from "../../alerts/freshness.ts";
import type { Alert, Silence } from "../../alerts/messages.ts";
import { isActive, isInForce } from "../../alerts/register.ts";
import { type AlertSettings, mergeAlertSettings } from "../../alerts/settings.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { CsvCell } from "../../util/csv.ts";
import { digest } from "../../util/digest.ts";
import { type Config, curveEntry } from "../config/config.ts";
import type { KeyRange, Store } from "../ports/ports.ts";
import type { CurveHead } from "./curve-head.ts";
import { revisionKey } from "./curve-tables.ts";
import { readHead } from "./outbox-writer.ts";
import { Table, within } from "./table.ts";
import type { Transaction } from "./transaction.ts";

/** The latest revision, by id. An id starts with its date, so the table is in date order. */
export const alerts = new Table<Alert>("alerts");

/** The keys of `alerts` between two dates, inclusive. */
export const alertDates = (from?: IsoDate, to?: IsoDate): KeyRange => within("", { from, to });

/** The alerts that are open or acknowledged, by id. */
export const activeAlerts = new Table<Alert>("active-alerts");

/** What needs attention now, oldest first. */
export async function openAlerts(store: Store, curve: string): Promise<Alert[]> {
  return (await activeAlerts.range(store, curve)).filter(({ status }) => status === "open");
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

/** By `deliveryKey`, so that each sink's rows are in the order of their alerts' dates and revisions. */
export const pendingDeliveries = new Table<PendingDelivery>("pending-deliveries");
export const sinkKey = (sink: string) => `${digest(sink)}/`;
export const deliveryKey = (sink: string, { id, revision }: Alert) => revisionKey(sinkKey(sink) + id, revision);

/** Stores an alert's revision, and queues it for the sinks that it names. */
export function storeAlert(draft: Transaction, alert: Alert, sinks = alert.notify): void {
  draft.put(alerts, alert.id, alert);
  if (isActive(alert)) draft.put(activeAlerts, alert.id, alert);
  else draft.remove(activeAlerts, alert.id);
  const untried = { attempts: 0, dueAt: 0, claimedUntil: 0, lastError: null, refused: false };
  for (const sink of sinks) draft.put(pendingDeliveries, deliveryKey(sink, alert), { sink, alert, ...untried });
}

/** The part of the alerter's head that others read. */
export interface AlerterHead {
  /** The latest of each rule, in force or not. */
  readonly silences: readonly Silence[];
}

export const ALERTER = "alerter";

export async function silencesInForce(store: Store, curve: string, now: Date): Promise<Silence[]> {
  const head = await readHead<AlerterHead>(store, curve, ALERTER);
  return (head?.silences ?? []).filter((silence) => isInForce(silence, now));
}

export const alertSettingsOf = (config: Config, curve: string): AlertSettings =>
  mergeAlertSettings(config.defaults.alerts, curveEntry(config, curve)?.alerts);

/** Whether a curve is stale now, as the `stale-feed` rule sees it. */
export function curveFreshness(config: Config, curve: string, head: CurveHead, now: Date): Freshness {
  const { enabled = true, ...schedule } = alertSettingsOf(config, curve)["stale-feed"] ?? {};
  return enabled ? freshness({ head, feed: curveEntry(config, curve)?.feed, now }, schedule) : UNWATCHED;
}

const COLUMNS: Readonly<Record<string, (alert: Alert) => CsvCell>> = {
  date: (alert) => alert.date,
  rule: (alert) => alert.rule,
  status: (alert) => alert.status,
  severity: (alert) => alert.severity,
  message: (alert) => alert.message,
  curve: (alert) => alert.curve,
  id: (alert) => alert.id,
  value: (alert) => alert.details.value,
  limit: (alert) => alert.details.limit,
  unsent: (alert) => alert.unsent,
  acknowledgedAt: (alert) => alert.acknowledged?.at,
  acknowledgedBy: (alert) => alert.acknowledged?.by,
  resolvedOn: (alert) => alert.resolved?.date,
  resolvedBecause: (alert) => alert.resolved?.reason,
  simulated: (alert) => alert.simulated,
  observation: (alert) => alert.observation,
  parameterVersion: (alert) => alert.parameterVersion,
  program: (alert) => alert.program,
};

export const ALERT_COLUMNS: readonly string[] = Object.keys(COLUMNS);
export const alertRow = (alert: Alert): CsvCell[] => Object.values(COLUMNS).map((cell) => cell(alert));
