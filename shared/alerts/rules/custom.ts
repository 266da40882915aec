import type { IsoDate } from "../../rates/dates/dates.ts";
import { beyondQuotes, breachOf } from "../custom/findings.ts";
import { followSpread, isUnreadable, NEW_SERIES, type SeriesMemory } from "../custom/series.ts";
import { type CustomRule, customSettingsSchema, parseCustomRule } from "../custom/settings.ts";
import type { Finding } from "../finding.ts";
import { defineRule, type MeasuredDay } from "../rule.ts";

export interface CustomMemory {
  /** The last day that it saw. */
  readonly date: IsoDate | null;
  /** By the spread's label. Only the spreads of that day's rules are kept. */
  readonly series: Readonly<Record<string, SeriesMemory>>;
  /** The subjects of the rules that have said that they cannot be evaluated. */
  readonly reported: readonly string[];
}

type StoredMemory = CustomMemory | null | undefined;

/** A memory that has not seen `date` is from before the rule was turned off, and its levels are stale. */
function seriesAsOf(memory: StoredMemory, date: IsoDate | null): CustomMemory["series"] {
  return memory && memory.date === date ? memory.series : {};
}

function evaluateDay(day: MeasuredDay, before: StoredMemory, rules: readonly CustomRule[]) {
  const known = seriesAsOf(before, day.previous);
  const series: Record<string, SeriesMemory> = {};
  const reported: string[] = [];
  const events: Finding[] = [];

  for (const rule of rules) {
    const { spread, subject } = rule;
    const { memory, step } = followSpread(known[spread.label] ?? NEW_SERIES, spread, day);
    series[spread.label] = memory;
    const breach = step && breachOf(rule, step);
    if (breach) events.push(breach);
    if (!isUnreadable(memory)) continue;

    if (before?.reported.includes(subject)) {
      reported.push(subject);
    } else if (day.isLive && day.accepted) {
      // It is said only once, so it waits for a day on which somebody is notified.
      events.push(beyondQuotes(rule, day.accepted.quotes));
      reported.push(subject);
    }
  }
  const memory: CustomMemory = { date: day.date, series, reported };
  return { memory, events };
}

/** Events: the levels and moves of tenors, spreads and butterflies that the user has listed. */
export const custom = defineRule({
  settings: customSettingsSchema,

  onDay(day, past: { memory: StoredMemory }, { rules = [] }) {
    if (rules.length === 0) return { memory: null };
    return evaluateDay(day, past.memory, rules.map(parseCustomRule));
  },

  lookBack: {
    isNeeded(memory, date, { rules = [] }) {
      const known = seriesAsOf(memory, date);
      return rules.map(parseCustomRule).some(({ spread }) => !known[spread.label]);
    },

    complete(memory, days, { rules = [] }) {
      const date = days.at(-1)?.date ?? null;
      const series = { ...seriesAsOf(memory, date) };
      for (const { spread } of rules.map(parseCustomRule)) {
        series[spread.label] ??= days.reduce((before, day) => followSpread(before, spread, day).memory, NEW_SERIES);
      }
      return { date, series, reported: memory?.reported ?? [] };
    },
  },
});
