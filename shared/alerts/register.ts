// An alert's life: raised, acknowledged, resolved, past. Each change is a revision, and says whom it notifies.

import { FORMAT } from "../messages/messages.ts";
import { daysBetween, type IsoDate } from "../rates/dates/dates.ts";
import type { Finding } from "./finding.ts";
import type { Acknowledgement, Alert, Silence } from "./messages.ts";
import { alertId, alertMessage } from "./naming.ts";
import type { RuleName } from "./registry.ts";
import type { Conditions } from "./rule.ts";
import { type Sink, takes } from "./sink-settings.ts";

const EVENT_OPEN_DAYS = 7;

export const isActive = ({ status }: Alert): boolean => status === "open" || status === "acknowledged";
export const isInForce = (silence: Silence, now: Date): boolean => new Date(silence.until) > now;

export interface Circumstances {
  readonly curve: string;
  readonly simulated: boolean;
  readonly goLive: IsoDate | null;
  silences(): readonly Silence[];
  readonly sinks: readonly Sink[];
  readonly program: string;
  readonly now: Date;
}

/** Some of one curve's alerts: the active ones, and any other that the caller is about to touch. */
export class AlertRegister {
  /** What has changed, in order. */
  readonly revisions: Alert[] = [];
  readonly #alerts = new Map<string, Alert>();
  readonly #at: Circumstances;

  constructor(circumstances: Circumstances) {
    this.#at = circumstances;
  }

  include(stored: readonly (Alert | undefined)[]): void {
    for (const alert of stored) {
      if (alert && !this.#alerts.has(alert.id)) this.#alerts.set(alert.id, alert);
    }
  }

  get(id: string): Alert | undefined {
    return this.#alerts.get(id);
  }

  where(test: (alert: Alert) => boolean): Alert[] {
    return [...this.#alerts.values()].filter(test);
  }

  /** Raising an alert again changes nothing, unless its own quotes were corrected or it had been withdrawn. */
  raise(rule: Alert["rule"], finding: Finding, isHistory = finding.date < (this.#at.goLive ?? "9")): string {
    const { curve, simulated, program, now } = this.#at;
    const id = alertId(curve, rule, finding);
    const known = this.#alerts.get(id);
    const content = {
      message: alertMessage(curve, simulated, finding),
      details: finding.details,
      observation: finding.observation ?? null,
      parameterVersion: finding.parameterVersion ?? null,
    };
    if (known && !known.resolved?.corrected) {
      if (known.observation !== content.observation) this.#revise({ ...known, ...content }, false);
      return id;
    }
    const { date, subject, severity, lasting } = finding;
    const unsent = isHistory ? "history" : this.#isSilenced(rule) ? "silenced" : null;
    const alert: Alert = {
      format: FORMAT,
      type: "alert",
      curve,
      id,
      revision: known?.revision ?? 0,
      date,
      rule,
      subject,
      severity,
      ...content,
      lasting,
      status: isHistory && !lasting ? "past" : "open",
      acknowledged: null,
      resolved: null,
      unsent,
      notify: [],
      simulated,
      program,
      raisedAt: now.toISOString(),
      updatedAt: now.toISOString(),
    };
    this.#revise(alert, true);
    return id;
  }

  end(id: string, date: IsoDate, reason: string): void {
    const alert = this.#alerts.get(id);
    if (!alert || alert.resolved?.date === date) return;
    this.#revise({ ...alert, status: "resolved", resolved: { date, reason, corrected: false } }, !alert.resolved);
  }

  /** A correction has removed the cause. */
  withdraw(alert: Alert, reason: string): void {
    if (alert.resolved?.corrected) return;
    const resolved = { date: alert.date, reason, corrected: true };
    this.#revise({ ...alert, status: "resolved", resolved }, !alert.resolved);
  }

  /** A condition that was taken to have ended goes on after all. */
  reopen(alert: Alert): void {
    const unsent = alert.unsent === "history" ? "history" : this.#isSilenced(alert.rule) ? "silenced" : null;
    this.#revise({ ...alert, status: "open", acknowledged: null, resolved: null, unsent }, true);
  }

  /** Raises the conditions that have begun, and ends those that no longer hold. */
  settle(rule: RuleName, { date, holding, endReason, isHistory = false, covers = () => true }: Conditions): void {
    const active = this.where((alert) => alert.rule === rule && alert.lasting && isActive(alert));
    const goingOn = new Set<string>();
    for (const { id, subject, unsent } of active.filter((alert) => covers(alert.subject))) {
      if (!holding.some((finding) => finding.subject === subject)) this.end(id, date, endReason);
      else if (unsent === "history" && !isHistory) this.end(id, date, "It goes on under a new alert, which notifies.");
      else goingOn.add(subject);
    }
    for (const finding of holding.filter(({ subject }) => !goingOn.has(subject))) {
      const alert = this.#alerts.get(this.raise(rule, finding, isHistory))!;
      if (alert.resolved && alert.lasting) this.reopen(alert);
    }
  }

  acknowledge(alert: Alert, { at, by, note }: Acknowledgement): void {
    if (alert.acknowledged || new Date(at) < new Date(alert.raisedAt)) return;
    const status = alert.status === "open" ? "acknowledged" : alert.status;
    this.#revise({ ...alert, status, acknowledged: { at, by, note } }, false);
  }

  /** Events stop asking for attention once the curve has moved on to `newest`. */
  age(newest: IsoDate): void {
    const isOld = (alert: Alert) => !alert.lasting && daysBetween(alert.date, newest) > EVENT_OPEN_DAYS;
    for (const alert of this.where(isActive).filter(isOld)) this.#revise({ ...alert, status: "past" }, false);
  }

  /** A condition that outlasts its silence is news. */
  endSilences(): void {
    const held = this.where(({ lasting, status, unsent }) => lasting && status === "open" && unsent === "silenced");
    for (const alert of held) {
      if (!this.#isSilenced(alert.rule)) this.#revise({ ...alert, unsent: null }, true);
    }
  }

  #isSilenced(rule: Alert["rule"]): boolean {
    return this.#at.silences().some((silence) => (silence.rule ?? rule) === rule && isInForce(silence, this.#at.now));
  }

  /** Those who were told of an alert are told of its end, even during a silence, or it would stay open there. */
  #revise(alert: Alert, isNews: boolean): void {
    const sinks = isNews && alert.unsent === null ? this.#at.sinks.filter((sink) => takes(sink, alert)) : [];
    const notify = sinks.map(({ name }) => name);
    const revised = { ...alert, revision: alert.revision + 1, notify, updatedAt: this.#at.now.toISOString() };
    this.#alerts.set(alert.id, revised);
    this.revisions.push(revised);
  }
}
