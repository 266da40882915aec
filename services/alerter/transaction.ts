import type { Finding, FindingKey } from "../../shared/alerts/finding.ts";
import { AlertLifecycle } from "../../shared/alerts/lifecycle.ts";
import type { Alert } from "../../shared/alerts/messages.ts";
import { alertId } from "../../shared/alerts/naming.ts";
import type { RuleName } from "../../shared/alerts/registry.ts";
import { type RuleInForce, rulesInForce } from "../../shared/alerts/settings.ts";
import { namedSinks } from "../../shared/alerts/sink-settings.ts";
import { alertSettingsOf } from "../../shared/pipeline/config/config.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { type AlerterHead, activeAlerts, alerts, storeAlert } from "../../shared/pipeline/store/alert-tables.ts";
import { type CurveHead, firstRevision, isLiveDay } from "../../shared/pipeline/store/curve-head.ts";
import type { Change } from "../../shared/pipeline/store/outbox-writer.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";

/** A finding, or what names one, with the rule that it comes from. */
export interface RuleFinding<Found = Finding> {
  readonly rule: RuleName;
  readonly finding: Found;
}

export interface AlerterCommit extends Change<AlerterHead> {
  /** The alerts that have changed. */
  readonly revisions: readonly Alert[];
  /** Whether another pass has work to do at once. */
  readonly more: boolean;
}

/** One commit of the alerter while it is being made. */
export class AlerterTransaction extends Transaction {
  readonly context: ServiceContext;
  readonly curve: string;
  /** The filter's head, which the alerter only reads. */
  readonly curveHead: CurveHead;
  readonly rules: readonly RuleInForce[];
  readonly lifecycle: AlertLifecycle;
  readonly #initialHead: AlerterHead;
  #head: AlerterHead;

  constructor(context: ServiceContext, curve: string, curveHead: CurveHead, head: AlerterHead) {
    super(context.store, curve);
    this.context = context;
    this.curve = curve;
    this.curveHead = curveHead;
    this.#initialHead = head;
    this.#head = head;
    this.rules = rulesInForce(alertSettingsOf(context.config, curve));
    this.lifecycle = new AlertLifecycle({
      curve,
      simulated: curveHead.settings.simulated,
      isLiveDay: (date) => isLiveDay(curveHead, date),
      silences: () => this.#head.silences,
      sinks: namedSinks(context.config.sinks),
      firstRevision: firstRevision(curveHead),
      program: context.program,
      now: context.clock.now(),
    });
  }

  /** The alerter's own head. */
  get head(): AlerterHead {
    return this.#head;
  }

  updateHead(fields: Partial<AlerterHead>): void {
    this.#head = { ...this.#head, ...fields };
  }

  async loadActiveAlerts(): Promise<void> {
    this.lifecycle.include(await this.range(activeAlerts, {}));
  }

  async loadAlerts(ids: readonly string[]): Promise<void> {
    const stored = await this.getMany(alerts, ids);
    this.lifecycle.include(stored.values());
  }

  /** An alert that is about to be raised or ended must be loaded first, or it would be raised twice. */
  loadAlertsOf(findings: readonly RuleFinding<FindingKey>[]): Promise<void> {
    return this.loadAlerts(findings.map(({ rule, finding }) => alertId(this.curve, rule, finding)));
  }

  /** What there is to commit, if anything. Each revised alert is stored, published and queued for its sinks. */
  toCommit({ more }: { more: boolean }): AlerterCommit | undefined {
    const { revisions } = this.lifecycle;
    if (this.#head === this.#initialHead && revisions.length === 0) return undefined;
    for (const alert of revisions) {
      storeAlert(this, alert);
      this.publish("alerts", alert);
    }
    const { sinks, books, defaults, curves } = this.context.config;
    const hasNoSettings = sinks.length + books.length === 0 && [defaults, ...curves].every(({ alerts }) => !alerts);
    return { ...this.toChange({ ...this.#head, hasNoSettings }), revisions, more };
  }
}
