// Runs the rules that look at days. The service and the `alerts` command both step through here.

import type { QuotedCurve } from "../rates/curves/curve.ts";
import type { Day } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import { acceptedCurve } from "../rates/reading/accepted-curve.ts";
import type { Finding, FindingKey } from "./finding.ts";
import { type MoveMemory, measureMove } from "./market/moves.ts";
import type { RuleName } from "./registry.ts";
import type { MeasuredDay } from "./rule.ts";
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

/** A screened day, with its quotes as published. */
export interface PublishedDay extends Day {
  readonly quotes: QuotedCurve | null;
  /** Whether its alerts notify. */
  readonly isLive: boolean;
}

export function evaluateRules(before: RuleState, day: PublishedDay, rules: readonly RuleInForce[]) {
  const { market, measured } = measureDay(before, day);

  const memories = { ...before.memories };
  const open = { ...before.open };
  const signals: Signal[] = [];
  for (const { name, rule, settings } of rules) {
    const condition = open[name];
    const past = { memory: memories[name], isOpen: condition !== undefined };
    const raisedBy = signals.filter(({ kind }) => kind === "raise").map((signal) => signal.rule);
    const outcome = rule.onDay?.({ ...measured, raisedBy }, past, settings);
    if (!outcome) continue;

    const { memory, raise, events = [], end } = outcome;
    memories[name] = memory;
    if (condition && end) {
      signals.push({ kind: "end", rule: name, finding: condition, date: day.date, reason: end });
      delete open[name];
    }
    for (const finding of raise ? [raise, ...events] : events) {
      signals.push({ kind: "raise", rule: name, finding: { ...finding, observation: day.observation } });
    }
    if (raise?.lasting) open[name] = { date: raise.date, subject: raise.subject };
  }

  const state: RuleState = { date: day.date, days: before.days + 1, market, memories, open };
  return { state, signals };
}

/** Whether some rule's settings have changed so that it must see the days before its next one. */
export function needsLookBack({ date, memories }: RuleState, rules: readonly RuleInForce[]): boolean {
  if (date === null) return false;
  return rules.some(({ name, rule, settings }) => rule.lookBack?.isNeeded(memories[name], date, settings));
}

/** Completes the rules' memories from `days`, the last of which is the state's. It raises nothing. */
export function lookBack(state: RuleState, days: readonly PublishedDay[], rules: readonly RuleInForce[]): RuleState {
  let before: Pick<RuleState, "date" | "market"> = INITIAL_RULE_STATE;
  const measuredDays = days.map((day) => {
    const { market, measured } = measureDay(before, day);
    before = { date: day.date, market };
    return measured;
  });

  const memories = { ...state.memories };
  for (const { name, rule, settings } of rules) {
    if (rule.lookBack) memories[name] = rule.lookBack.complete(memories[name], measuredDays, settings);
  }
  return { ...state, memories };
}

function measureDay(before: Pick<RuleState, "date" | "market">, { zero, quotes, ...screened }: PublishedDay) {
  const accepted = zero && acceptedCurve(zero, quotes);
  const { memory: market, move } = accepted
    ? measureMove(before.market, accepted.quotes)
    : { memory: before.market, move: null };
  const measured: MeasuredDay = { ...screened, previous: before.date, accepted, move };
  return { market, measured };
}
