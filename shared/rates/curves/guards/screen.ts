import type { DatedRates } from "../curve.ts";
import type { Years } from "../units.ts";
import { type Hold, judgeDay } from "./bad-days.ts";
import { findBadQuotes } from "./bad-quotes.ts";
import { type GuardMemory, isKnown, moveOf, type Quote, remember, type TenorPast, weekdaysBetween } from "./memory.ts";

export interface Passed {
  readonly memory: GuardMemory;
  /** The reason for each tenor that is set aside. */
  readonly refused: ReadonlyMap<Years, string>;
}

function withPast(day: DatedRates, pasts: readonly TenorPast[]): Quote[] {
  let next = 0;
  return day.tenors.map((tenor, i) => {
    while (next < pasts.length && pasts[next]!.tenor < tenor) next++;
    return { tenor, rate: day.rates[i]!, past: pasts[next]?.tenor === tenor ? pasts[next] : undefined };
  });
}

/** After a released day, whichever past today is nearer to. */
function nearerPast(day: DatedRates, memory: GuardMemory | null): readonly TenorPast[] {
  if (!memory?.beforeRelease) return memory?.tenors ?? [];
  const distance = (pasts: readonly TenorPast[]) => {
    const known = withPast(day, pasts).filter(isKnown);
    return known.reduce((sum, quote) => sum + Math.abs(moveOf(quote)), 0) / known.length;
  };
  return distance(memory.beforeRelease) < distance(memory.tenors) ? memory.beforeRelease : memory.tenors;
}

/** Judges one day's rates, of which there is at least one, by earlier days only. A released day passes whole. */
export function screen(memory: GuardMemory | null, day: DatedRates, released: boolean): Hold | Passed {
  const pasts = nearerPast(day, memory);
  const quotes = withPast(day, pasts);
  const verdict = released ? undefined : judgeDay(quotes, memory);
  if (verdict === "new level") return screen(null, day, false);
  if (verdict) return verdict;

  const weekdays = memory ? weekdaysBetween(memory.date, day.date) : 1;
  const bad = released ? [] : findBadQuotes(quotes, weekdays);
  const refused = new Map(
    bad.map(({ quote, expected, cause }) => [
      quote.tenor,
      `far off its ${quote.past ? "own past and its " : ""}neighbours, which suggest a rate near ${expected.toFixed(2)}: likely ${cause}`,
    ]),
  );
  const accepted = quotes.filter((quote) => !refused.has(quote.tenor));
  const tenors = remember(
    pasts,
    accepted,
    bad.map(({ quote }) => quote),
    weekdays,
  );
  const beforeRelease = released && memory ? { beforeRelease: memory.beforeRelease ?? memory.tenors } : {};
  return { refused, memory: { date: day.date, days: (memory?.days ?? 0) + 1, tenors, ...beforeRelease } };
}
