import { mean } from "../../../math/statistics.ts";
import { type IsoDate, weekdaysBetween } from "../../dates/dates.ts";
import type { DatedRates } from "../curve.ts";
import type { Years } from "../units.ts";
import { type Held, judgeDay } from "./bad-days.ts";
import { type BadQuote, findBadQuotes } from "./bad-quotes.ts";
import type { GuardMemory, TenorPast } from "./memory.ts";
import { isKnown, moveSizeOf, withPasts } from "./quotes.ts";
import { updatePasts } from "./update-pasts.ts";

export interface Passed {
  readonly kind: "passed";
  readonly memory: GuardMemory;
  /** The reason for each tenor that is set aside. */
  readonly refused: ReadonlyMap<Years, string>;
}

function meanMoveFrom(pasts: readonly TenorPast[], day: DatedRates): number {
  return mean(withPasts(day, pasts).filter(isKnown).map(moveSizeOf));
}

/** After a released day the market may carry on from that day or from the one before. The nearer of the two counts. */
function pastsToJudgeBy(day: DatedRates, memory: GuardMemory | null): readonly TenorPast[] {
  if (!memory) return [];
  const { tenors, beforeRelease } = memory;
  if (!beforeRelease) return tenors;
  return meanMoveFrom(beforeRelease, day) < meanMoveFrom(tenors, day) ? beforeRelease : tenors;
}

function reasonFor({ quote, expected, cause }: BadQuote): string {
  const references = quote.past ? "own past and its neighbours" : "neighbours";
  return `far off its ${references}, which suggest a rate near ${expected.toFixed(2)}: likely ${cause}`;
}

function nextMemory(memory: GuardMemory | null, date: IsoDate, tenors: TenorPast[], released: boolean): GuardMemory {
  const next = { date, days: (memory?.days ?? 0) + 1, tenors };
  if (!released || !memory) return next;
  return { ...next, beforeRelease: memory.beforeRelease ?? memory.tenors };
}

/** Judges one day's rates, of which there is at least one, by earlier days only. A released day passes whole. */
export function screen(memory: GuardMemory | null, day: DatedRates, released: boolean): Held | Passed {
  const pasts = pastsToJudgeBy(day, memory);
  const quotes = withPasts(day, pasts);

  if (!released) {
    const verdict = judgeDay(quotes, memory);
    if (verdict.kind === "held") return verdict;
    // The past no longer applies, so the guards start again.
    if (verdict.kind === "new level") return screen(null, day, false);
  }

  const weekdays = memory ? weekdaysBetween(memory.date, day.date) : 1;
  const bad = released ? [] : findBadQuotes(quotes, weekdays);
  const refused = new Map(bad.map((found) => [found.quote.tenor, reasonFor(found)]));

  const acceptedQuotes = quotes.filter(({ tenor }) => !refused.has(tenor));
  const refusedQuotes = bad.map(({ quote }) => quote);
  const tenors = updatePasts(pasts, acceptedQuotes, refusedQuotes, weekdays);
  return { kind: "passed", refused, memory: nextMemory(memory, day.date, tenors, released) };
}
