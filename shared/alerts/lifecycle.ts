// An alert's life: raised, acknowledged, resolved, past. Each change is a revision, and says whom it notifies.

import { FORMAT } from "../messages/messages.ts";
import { daysBetween, type IsoDate } from "../rates/dates/dates.ts";
import type { Finding } from "./finding.ts";
import type { Acknowledgement, Alert, Silence } from "./messages.ts";
import { alertId, alertMessage } from "./naming.ts";
import type { RuleName } from "./registry.ts";
import type { Conditions } from "./rule.ts";
import { isRoutedTo, type Sink } from "./sink-settings.ts";

export const EVENT_OPEN_DAYS = 7;

export const isActive = ({ status }: Alert): boolean => status === "open" || status === "acknowledged";
export const isInForce = (silence: Silence, now: Date): boolean => new Date(silence.until) > now;

/** An alert of a day rests on that day's quotes and on the days before it. Other alerts keep their first words. */
function hasNewFigures(known: Alert, revised: Alert): boolean {
  if (revised.observation === null) return false;
  const figuresOf = ({ observation, message, details }: Alert) => JSON.stringify([observation, message, details]);
  return figuresOf(known) !== figuresOf(revised);
}

export interface AlertContext {
  readonly curve: string;
  readonly simulated: boolean;
  /** Alerts of other days are history, and notify nobody. */
  isLiveDay(date: IsoDate): boolean;
  silences(): readonly Silence[];
  readonly sinks: readonly Sink[];
  /** Of a new alert. Default: 1. */
  readonly firstRevision?: number;
  readonly program: string;
  readonly now: Date;
}

/** Some of one curve's alerts: the active ones, and any other that the caller is about to change. */
export class AlertLifecycle {
  /** What has changed, in order. */
  readonly revisions: Alert[] = [];
  readonly #alerts = new Map<string, Alert>();
  readonly #context: AlertContext;

  constructor(context: AlertContext) {
    this.#context = context;
  }

  /** Makes stored alerts known. One that is known already keeps its newer revision. */
  include(stored: Iterable<Alert>): void {
    for (const alert of stored) {
      if (!this.#alerts.has(alert.id)) this.#alerts.set(alert.id, alert);
    }
  }

  get(id: string): Alert | undefined {
    return this.#alerts.get(id);
  }

  /** Whether any known alert is a condition, such as a stale feed, and not an event. */
  get hasConditions(): boolean {
    return this.#where(({ lasting }) => lasting).length > 0;
  }

  /** Raising an alert again changes nothing, unless it had been withdrawn, or a correction has changed its figures. */
  raise(rule: Alert["rule"], finding: Finding, isHistory = !this.#context.isLiveDay(finding.date)): Alert {
    const { curve, simulated, program, now } = this.#context;
    const id = alertId(curve, rule, finding);
    const content = {
      message: alertMessage(curve, simulated, finding),
      details: finding.details,
      observation: finding.observation ?? null,
      parameterVersion: finding.parameterVersion ?? null,
    };

    const known = this.#alerts.get(id);
    if (known && !known.resolved?.corrected) {
      // The severity stays, since Alertmanager knows an alert by its labels and would never see it end.
      const revised = { ...known, ...content };
      return hasNewFigures(known, revised) ? this.#revise(revised, { notifies: false }) : known;
    }

    const { date, subject, severity, lasting } = finding;
    const alert: Alert = {
      format: FORMAT,
      type: "alert",
      curve,
      id,
      revision: known?.revision ?? (this.#context.firstRevision ?? 1) - 1,
      date,
      rule,
      subject,
      severity,
      ...content,
      lasting,
      status: isHistory && !lasting ? "past" : "open",
      acknowledged: null,
      resolved: null,
      unsent: this.#whyUnsent(rule, isHistory),
      notify: [],
      simulated,
      program,
      raisedAt: now.toISOString(),
      updatedAt: now.toISOString(),
    };
    return this.#revise(alert, { notifies: true });
  }

  /** Changes an alert's figures, and notifies nobody. */
  reword(alert: Alert, message: string, details: Alert["details"]): void {
    const revised = { ...alert, message, details };
    if (hasNewFigures(alert, revised)) this.#revise(revised, { notifies: false });
  }

  end(id: string, date: IsoDate, reason: string): void {
    const alert = this.#alerts.get(id);
    if (!alert || alert.resolved?.date === date) return;
    this.#resolve(alert, { date, reason, corrected: false });
  }

  /** A correction has removed the cause. */
  withdraw(id: string, reason: string): void {
    const alert = this.#alerts.get(id);
    if (!alert || alert.resolved?.corrected) return;
    this.#resolve(alert, { date: alert.date, reason, corrected: true });
  }

  /** A withdrawn event has its cause again. Those who were told of it once are not told again. */
  reinstate(alert: Alert): void {
    const status = alert.unsent === "history" ? "past" : "open";
    this.#revise({ ...alert, status, resolved: null }, { notifies: false });
  }

  /** A condition that was taken to have ended goes on after all. */
  reopen(alert: Alert): void {
    const unsent = this.#whyUnsent(alert.rule, alert.unsent === "history");
    this.#revise({ ...alert, status: "open", acknowledged: null, resolved: null, unsent }, { notifies: true });
  }

  /** Raises a rule's conditions that have begun, and ends those that no longer hold. */
  applyConditions(rule: RuleName, conditions: Conditions): void {
    const { date, holding, endReason, isHistory = false, covers = () => true } = conditions;
    const active = this.#where((alert) => alert.rule === rule && alert.lasting && isActive(alert));

    const goingOn = new Set<string>();
    for (const { id, subject, unsent } of active.filter((alert) => covers(alert.subject))) {
      const stillHolds = holding.some((finding) => finding.subject === subject);
      const hasGoneLive = unsent === "history" && !isHistory;
      if (!stillHolds) this.end(id, date, endReason);
      else if (hasGoneLive) this.end(id, date, "It goes on under a new alert, which notifies.");
      else goingOn.add(subject);
    }

    for (const finding of holding.filter(({ subject }) => !goingOn.has(subject))) {
      const alert = this.raise(rule, finding, isHistory);
      if (alert.resolved && alert.lasting) this.reopen(alert);
    }
  }

  acknowledge(alert: Alert, { at, by, note }: Acknowledgement): void {
    if (alert.acknowledged || new Date(at) < new Date(alert.raisedAt)) return;
    const status = alert.status === "open" ? "acknowledged" : alert.status;
    this.#revise({ ...alert, status, acknowledged: { at, by, note } }, { notifies: false });
  }

  /** Events stop asking for attention a week after their day. `newest` is the day that the curve has reached. */
  expireEvents(newest: IsoDate): void {
    const events = this.#where((alert) => isActive(alert) && !alert.lasting);
    for (const alert of events) {
      const isOld = daysBetween(alert.date, newest) > EVENT_OPEN_DAYS;
      if (isOld) this.#revise({ ...alert, status: "past" }, { notifies: false });
    }
  }

  /** Undoes `expireEvents`, where the day that it was given has been taken back. */
  reviveEvents(newest: IsoDate): void {
    for (const alert of this.#where(({ status, unsent }) => status === "past" && unsent !== "history")) {
      const status = alert.acknowledged ? "acknowledged" : "open";
      if (daysBetween(alert.date, newest) <= EVENT_OPEN_DAYS) this.#revise({ ...alert, status }, { notifies: false });
    }
  }

  /** Notifies of the conditions that have outlasted their silence. */
  endSilences(): void {
    const held = this.#where(({ lasting, status, unsent }) => lasting && status === "open" && unsent === "silenced");
    for (const alert of held) {
      if (!this.#isSilenced(alert.rule)) this.#revise({ ...alert, unsent: null }, { notifies: true });
    }
  }

  #where(test: (alert: Alert) => boolean): Alert[] {
    return [...this.#alerts.values()].filter(test);
  }

  #whyUnsent(rule: Alert["rule"], isHistory: boolean): Alert["unsent"] {
    if (isHistory) return "history";
    return this.#isSilenced(rule) ? "silenced" : null;
  }

  #isSilenced(rule: Alert["rule"]): boolean {
    const ofRule = this.#context.silences().filter((silence) => silence.rule === null || silence.rule === rule);
    return ofRule.some((silence) => isInForce(silence, this.#context.now));
  }

  /** Those who were told of an alert are told of its end, even during a silence, or it would stay open there. */
  #resolve(alert: Alert, resolved: Alert["resolved"]): void {
    this.#revise({ ...alert, status: "resolved", resolved }, { notifies: !alert.resolved });
  }

  #revise(alert: Alert, { notifies }: { notifies: boolean }): Alert {
    const { sinks, now } = this.#context;
    const recipients = notifies && alert.unsent === null ? sinks.filter((sink) => isRoutedTo(sink, alert)) : [];
    const revised = {
      ...alert,
      revision: alert.revision + 1,
      notify: recipients.map(({ name }) => name),
      updatedAt: now.toISOString(),
    };
    this.#alerts.set(alert.id, revised);
    this.revisions.push(revised);
    return revised;
  }
}
