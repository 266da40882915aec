import { evaluateRules, INITIAL_RULE_STATE, type RuleState } from "../../shared/alerts/evaluate.ts";
import { replayAlerts } from "../../shared/alerts/replay.ts";
import { type AlertSettings, rulesInForce } from "../../shared/alerts/settings.ts";
import { type QuotedCurve, rateAt } from "../../shared/rates/curves/curve.ts";
import { type GuardMemory, prepareDay } from "../../shared/rates/curves/prepare.ts";
import { DEFAULT_REFIT } from "../../shared/rates/estimation/settings.ts";
import { mapRates } from "./days.ts";

export const alertsOn = (curves: readonly QuotedCurve[], settings: AlertSettings = {}) =>
  replayAlerts(curves, { curve: "c", guards: true, settings, models: [], refit: DEFAULT_REFIT });

/** The quotes of `day` on another date, with some tenors moved by so many bp. */
export function movedBy(day: QuotedCurve, date: string, moves: Record<number, number>): QuotedCurve {
  return { ...mapRates(day, (rate, i) => Number((rate + (moves[day.tenors[i]] ?? 0) / 100).toFixed(6))), date };
}

const LONG_END_FALL = { 20: -23, 30: -28 };
/** Too small for `shock` even in a very calm market. */
export const SMALL_LONG_END_FALL = { 20: -16, 30: -19 };

/** A market is calm while its 30Y has moved by less than this in a day, in bp, over so many days. */
const CALM = { volatility: 6, days: 60 };

function isCalm(recent: readonly QuotedCurve[]): boolean {
  const rates = recent.flatMap((day) => rateAt(day, 30) ?? []);
  const squares = rates.slice(1).map((rate, t) => (100 * (rate - rates[t])) ** 2);
  const variance = squares.reduce((sum, square) => sum + square, 0) / squares.length;
  return squares.length > CALM.days / 2 && variance < CALM.volatility ** 2;
}

function nextDay(before: { guards: GuardMemory | null; state: RuleState }, quotes: QuotedCurve) {
  const { memory, ...prepared } = prepareDay(before.guards, quotes, { guards: true });
  const day = { ...prepared, date: quotes.date, observation: "", quotes, isLive: true };
  return { guards: memory, ...evaluateRules(before.state, day, rulesInForce({})) };
}

/** Puts `LONG_END_FALL` in place of each calm day in turn, behind the guards, and gives the dates that raise nothing. */
export function tryLongEndFalls(curves: readonly QuotedCurve[]) {
  let position = { guards: null as GuardMemory | null, state: INITIAL_RULE_STATE };
  let tried = 0;
  const missed: string[] = [];
  for (const [t, day] of curves.entries()) {
    const hasBothTenors = t >= CALM.days && [20, 30].every((tenor) => curves[t - 1].tenors.includes(tenor));
    if (hasBothTenors && isCalm(curves.slice(t - CALM.days, t))) {
      const { signals } = nextDay(position, movedBy(curves[t - 1], day.date, LONG_END_FALL));
      tried++;
      if (!signals.some(({ rule }) => rule === "long-end" || rule === "shock")) missed.push(day.date);
    }
    position = nextDay(position, day);
  }
  return { tried, missed };
}
