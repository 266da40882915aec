import { INITIAL_RULE_STATE, type RuleState } from "../../shared/alerts/evaluate.ts";
import type { Finding } from "../../shared/alerts/finding.ts";
import { alertId } from "../../shared/alerts/naming.ts";
import { AlertRegister } from "../../shared/alerts/register.ts";
import { type RuleInForce, rulesInForce } from "../../shared/alerts/settings.ts";
import { namedSinks } from "../../shared/alerts/sink-settings.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  type AlerterHead,
  activeAlerts,
  alertSettingsOf,
  alerts,
  storeAlert,
} from "../../shared/pipeline/store/alert-tables.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";

export interface Head extends AlerterHead {
  readonly watch: RuleState;
  readonly rewinds: number;
  /** After a correction: the days whose alerts must be raised again, or be withdrawn. */
  readonly recheck: { readonly from: IsoDate; readonly to: IsoDate } | null;
  /** Each book's last hedge that was judged. */
  readonly hedged: readonly (readonly [book: string, date: IsoDate])[];
}

export const NEW_HEAD: Head = { silences: [], watch: INITIAL_RULE_STATE, rewinds: 0, recheck: null, hedged: [] };

/** One commit of the alerter in the making. */
export class AlerterTransaction {
  readonly context: ServiceContext;
  readonly curve: string;
  readonly curveHead: CurveHead;
  readonly draft: Transaction;
  readonly rules: readonly RuleInForce[];
  readonly register: AlertRegister;
  head: Head;

  constructor(context: ServiceContext, curve: string, curveHead: CurveHead, head: Head) {
    const { config, store, program, clock } = context;
    this.context = context;
    this.curve = curve;
    this.curveHead = curveHead;
    this.head = head;
    this.draft = new Transaction(store, curve);
    this.rules = rulesInForce(alertSettingsOf(config, curve));
    const { goLive, settings } = curveHead;
    const sinks = namedSinks(config.sinks);
    const now = clock.now();
    this.register = new AlertRegister({
      curve,
      simulated: settings.simulated,
      goLive,
      silences: () => this.head.silences,
      sinks,
      program,
      now,
    });
  }

  async loadActive(): Promise<void> {
    this.register.include(await this.draft.range(activeAlerts, {}));
  }

  /** Whatever is about to be raised or ended must be known first, or it would be raised twice. */
  async load(named: readonly (readonly [rule: string, finding: Pick<Finding, "date" | "subject">])[]): Promise<void> {
    this.register.include(
      await this.draft.getMany(
        alerts,
        named.map(([rule, finding]) => alertId(this.curve, rule, finding)),
      ),
    );
  }

  change() {
    for (const alert of this.register.revisions) {
      storeAlert(this.draft, alert);
      this.draft.publish("alerts", alert);
    }
    return this.draft.change(this.head);
  }
}
