// Runs the rules that look at days. The service and the `alerts` command both step through here.
import { type DatedRates, keepTenors } from "../rates/curves/curve.ts";
import type { Day } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { Finding } from "./finding.ts";
import { type MoveMemory, measureMove } from "./market/moves.ts";
import type { RuleName } from "./registry.ts";
import type { RuleInForce } from "./settings.ts";

export type Opening = Pick<Finding, "date" | "subject">;

/** Where the rules stand after a day. Plain JSON, whose size does not grow with history. */
export interface RuleState {
  readonly date: IsoDate | null;
  readonly days: number;
  readonly market: MoveMemory | null;
  readonly memories: Partial<Record<RuleName, unknown>>;
  /** Each rule's condition that has not ended. */
  readonly open: Partial<Record<RuleName, Opening>>;
}

export const INITIAL_RULE_STATE: RuleState = { date: null, days: 0, market: null, memories: {}, open: {} };

export type Signal =
  | { readonly rule: RuleName; readonly raise: Finding }
  | { readonly rule: RuleName; readonly end: Opening; readonly date: IsoDate; readonly reason: string };

/**
 * `quotes` are the day's rates as published, or null where those are discount factors. Moves are measured on them,
 * since a bootstrap shifts every longer zero rate when one tenor appears or is set aside.
 */
export function evaluateRules(watch: RuleState, day: Day, quotes: DatedRates | null, rules: readonly RuleInForce[]) {
  const { zero, ...facts } = day;
  const accepted = zero && (quotes ? keepTenors(quotes, (tenor) => zero.tenors.includes(tenor)) : zero);
  const { memory: market, move } = accepted
    ? measureMove(watch.market, accepted)
    : { memory: watch.market, move: null };

  const memories = { ...watch.memories };
  const open = { ...watch.open };
  const signals: Signal[] = [];
  for (const { name, rule, settings } of rules) {
    const opening = open[name];
    const outcome = rule.onDay?.({ ...facts, move }, { memory: memories[name], isOpen: Boolean(opening) }, settings);
    if (!outcome) continue;
    const { memory, raise, end } = outcome;
    memories[name] = memory;
    if (opening && end) {
      signals.push({ rule: name, end: opening, date: day.date, reason: end });
      delete open[name];
    }
    if (raise) signals.push({ rule: name, raise: { ...raise, observation: day.observation } });
    if (raise?.lasting) open[name] = { date: raise.date, subject: raise.subject };
  }
  const after: RuleState = { date: day.date, days: watch.days + 1, market, memories, open };
  return { watch: after, signals };
}
