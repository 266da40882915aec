// The alerts that the live rules would have raised over a history.
import type { QuotedCurve } from "../rates/curves/curve.ts";
import { prepareDays } from "../rates/curves/prepare.ts";
import { refitChain, versionId } from "../rates/estimation/refit-chain.ts";
import { dueRefits } from "../rates/estimation/schedule.ts";
import type { RefitSettings } from "../rates/estimation/settings.ts";
import { byDate } from "../util/collections.ts";
import { evaluateRules, INITIAL_RULE_STATE } from "./evaluate.ts";
import type { Finding } from "./finding.ts";
import { alertId, alertMessage } from "./naming.ts";
import { type AlertSettings, rulesInForce } from "./settings.ts";

export interface Replay {
  readonly curve: string;
  readonly guards: boolean;
  readonly settings: AlertSettings;
  /** The models whose refits are run and judged too. */
  readonly models: readonly string[];
  readonly refit: RefitSettings;
}

export function replayAlerts(curves: readonly QuotedCurve[], { curve, guards, settings, models, refit }: Replay) {
  const rules = rulesInForce(settings);
  const found: { rule: string; finding: Finding; resolvedOn: string | null }[] = [];
  const days = prepareDays(curves, { guards });
  let watch = INITIAL_RULE_STATE;
  for (const [t, { memory, ...day }] of days.entries()) {
    const quotes = curves[t]!;
    const watched = evaluateRules(
      watch,
      { ...day, observation: "" },
      quotes.convention.quote === "discount" ? null : quotes,
      rules,
    );
    watch = watched.watch;
    for (const signal of watched.signals) {
      if ("raise" in signal) found.push({ rule: signal.rule, finding: signal.raise, resolvedOn: null });
      else found.findLast(({ rule, finding }) => rule === signal.rule && finding.lasting)!.resolvedOn = signal.date;
    }
  }

  const zeros = days.flatMap(({ zero }) => zero ?? []);
  const due =
    models.length > 0
      ? dueRefits(
          zeros.map(({ date }) => date),
          refit,
        )
      : [];
  for (const model of models) {
    for (const { asOf, parameters, rejection, curveShift } of refitChain({
      model,
      settings: refit,
      due,
      days: zeros,
      previous: null,
      refitBefore: null,
    })) {
      const verdict = { id: versionId(asOf, parameters), model, asOf, reason: rejection, curveShift };
      for (const { name, rule, settings } of rules) {
        for (const finding of rule.onRefit?.(verdict, settings) ?? []) {
          found.push({ rule: name, finding, resolvedOn: null });
        }
      }
    }
  }
  return byDate(found, ({ finding }) => finding.date).map(({ rule, finding, resolvedOn }) => {
    const { date, severity, details } = finding;
    return {
      date,
      rule,
      message: alertMessage(curve, false, finding),
      id: alertId(curve, rule, finding),
      severity,
      details,
      resolvedOn,
    };
  });
}
