// Runs the rules that look at days. The service and the `alerts` command both step through here.

import { type DatedRates, keepTenors, type ZeroCurve } from "../rates/curves/curve.ts";
import type { Day } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { Finding, FindingKey } from "./finding.ts";
import { type MoveMemory, measureMove } from "./market/moves.ts";
import type { RuleName } from "./registry.ts";
import type { RuleInForce } from "./settings.ts";

/** Where the rules stand after a day. It is stored as JSON, and its size does not grow with history. */
export interface RuleState {
  readonly date: IsoDate | null;
  readonly days: number;
  /** The rules' own volatility filter, which owes nothing to the curve's models. */
  readonly market: MoveMemory | null;
  readonly memories: Partial<Record<RuleName, unknown>>;
  /** Each rule's condition that has not ended. */
  readonly open: Partial<Record<RuleName, FindingKey>>;
}

export const INITIAL_RULE_STATE: RuleState = { date: null, days: 0, market: null, memories: {}, open: {} };

/** A rule raises an alert, or ends the condition that an earlier finding began. */
export type Signal =
  | { readonly kind: "raise"; readonly rule: RuleName; readonly finding: Finding }
  | {
      readonly kind: "end";
      readonly rule: RuleName;
      readonly finding: FindingKey;
      readonly date: IsoDate;
      readonly reason: string;
    };

/** `quotes` are the day's rates as published, or null where those are discount factors. */
export function evaluateRules(before: RuleState, day: Day, quotes: DatedRates | null, rules: readonly RuleInForce[]) {
  const { zero, ...screened } = day;
  const { memory: market, move } = zero
    ? measureMove(before.market, acceptedRates(zero, quotes))
    : { memory: before.market, move: null };

  const memories = { ...before.memories };
  const open = { ...before.open };
  const signals: Signal[] = [];
  for (const { name, rule, settings } of rules) {
    const condition = open[name];
    const past = { memory: memories[name], isOpen: condition !== undefined };
    const raisedBy = signals.filter(({ kind }) => kind === "raise").map((signal) => signal.rule);
    const outcome = rule.onDay?.({ ...screened, move, raisedBy }, past, settings);
    if (!outcome) continue;

    const { memory, raise, end } = outcome;
    memories[name] = memory;
    if (condition && end) {
      signals.push({ kind: "end", rule: name, finding: condition, date: day.date, reason: end });
      delete open[name];
    }
    if (raise) signals.push({ kind: "raise", rule: name, finding: { ...raise, observation: day.observation } });
    if (raise?.lasting) open[name] = { date: raise.date, subject: raise.subject };
  }

  const state: RuleState = { date: day.date, days: before.days + 1, market, memories, open };
  return { state, signals };
}

/**
 * Moves are measured on the published rates that passed the guards, since a bootstrap shifts every longer zero rate
 * when one tenor appears or is set aside.
 */
function acceptedRates(zero: ZeroCurve, quotes: DatedRates | null): DatedRates {
  return quotes ? keepTenors(quotes, (tenor) => zero.tenors.includes(tenor)) : zero;
}
