// The alerts that the live rules would have raised over a history.

import type { QuotedCurve, ZeroCurve } from "../rates/curves/curve.ts";
import { prepareDays } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { refitChain, versionId } from "../rates/estimation/refit-chain.ts";
import { dueRefits } from "../rates/estimation/schedule.ts";
import type { RefitSettings } from "../rates/estimation/settings.ts";
import { byDate, zip } from "../util/collections.ts";
import { evaluateRules, INITIAL_RULE_STATE } from "./evaluate.ts";
import type { Finding } from "./finding.ts";
import { alertId, alertMessage } from "./naming.ts";
import { type AlertSettings, type RuleInForce, rulesInForce } from "./settings.ts";

export interface Replay {
  readonly curve: string;
  readonly guards: boolean;
  readonly settings: AlertSettings;
  /** The models whose refits are run, for the rules that look at those. */
  readonly models: readonly string[];
  readonly refit: RefitSettings;
}

interface Raised {
  readonly rule: string;
  readonly finding: Finding;
  resolvedOn: IsoDate | null;
}

type PreparedDays = ReturnType<typeof prepareDays>;

export function replayAlerts(curves: readonly QuotedCurve[], { curve, guards, settings, models, refit }: Replay) {
  const rules = rulesInForce(settings);
  const days = prepareDays(curves, { guards });
  const zeros = days.flatMap(({ zero }) => zero ?? []);
  const ofDays = replayDays(curves, days, rules);
  const ofRefits = models.flatMap((model) => replayRefits(zeros, model, refit, rules));

  const raised = byDate([...ofDays, ...ofRefits], ({ finding }) => finding.date);
  return raised.map(({ rule, finding, resolvedOn }) => ({
    date: finding.date,
    rule,
    message: alertMessage(curve, false, finding),
    id: alertId(curve, rule, finding),
    severity: finding.severity,
    details: finding.details,
    resolvedOn,
  }));
}

function replayDays(curves: readonly QuotedCurve[], days: PreparedDays, rules: readonly RuleInForce[]): Raised[] {
  const raised: Raised[] = [];
  // As in a first load, the curve goes live at the end.
  const goLive = days.findLast(({ zero }) => zero)?.date;
  let state = INITIAL_RULE_STATE;
  for (const [quotes, { memory, ...day }] of zip(curves, days)) {
    // Nothing is stored here, so the quotes have no id.
    const evaluated = evaluateRules(state, { ...day, observation: "", quotes, isLive: day.date === goLive }, rules);
    state = evaluated.state;

    for (const signal of evaluated.signals) {
      if (signal.kind === "raise") {
        raised.push({ rule: signal.rule, finding: signal.finding, resolvedOn: null });
      } else {
        const condition = raised.findLast(({ rule, finding }) => rule === signal.rule && finding.lasting);
        if (condition) condition.resolvedOn = signal.date;
      }
    }
  }
  return raised;
}

function replayRefits(days: ZeroCurve[], model: string, refit: RefitSettings, rules: readonly RuleInForce[]): Raised[] {
  const dates = days.map(({ date }) => date);
  const due = dueRefits(dates, refit);
  const verdicts = refitChain({ model, settings: refit, due, days, previous: null, refitBefore: null });

  const raised: Raised[] = [];
  for (const { asOf, parameters, rejection, curveShift } of verdicts) {
    const verdict = { id: versionId(asOf, parameters), model, asOf, reason: rejection, curveShift };
    for (const { name, rule, settings } of rules) {
      const findings = rule.onRefit?.(verdict, settings) ?? [];
      for (const finding of findings) raised.push({ rule: name, finding, resolvedOn: null });
    }
  }
  return raised;
}
