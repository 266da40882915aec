// A tenor, a spread or a butterfly from day to day, with its moves and its realised volatility.
import type { Spread } from "../curves/spread.ts";
import { isAmong, sameTenors } from "../curves/tenor.ts";
import { type BasisPoints, toBasisPoints } from "../curves/units.ts";
import { type MarketDay, roundedBp } from "./market-day.ts";
import { type Reading, readSpread } from "./spread-reading.ts";
import { VOLATILITY_WINDOW } from "./windows.ts";

const LEAST_MOVES = 20;

/** Each list has an entry for each day. */
export interface SpreadHistory {
  /** In the spread's unit. Null where a leg lies beyond the curve's tenors. */
  readonly levels: readonly (number | null)[];
  /** Since the day before. Null where the two days' levels rest on different tenors. */
  readonly changes: readonly (BasisPoints | null)[];
  /** The root mean square of the changes in the window that ends on the day. Null while it has few. */
  readonly volatility: readonly (BasisPoints | null)[];
  /** Whether a leg was filled in or interpolated, and not quoted. */
  readonly estimated: readonly boolean[];
}

/** When a tenor begins to be quoted, its distance from the curve that was interpolated before is no move. */
export function changeBetween(spread: Spread, from: Reading | null, to: Reading | null): BasisPoints | null {
  if (!from || !to || !sameTenors(from.sources, to.sources)) return null;
  const difference = to.level - from.level;
  return roundedBp(spread.unit === "bp" ? difference : toBasisPoints(difference));
}

function volatilityThrough(changes: readonly (BasisPoints | null)[], last: number): BasisPoints | null {
  let squares = 0;
  let count = 0;
  for (let t = Math.max(0, last + 1 - VOLATILITY_WINDOW); t <= last; t++) {
    const change = changes[t] ?? null;
    if (change === null) continue;
    squares += change ** 2;
    count += 1;
  }
  return count < LEAST_MOVES ? null : roundedBp(Math.sqrt(squares / count));
}

function isEstimated({ legs }: Spread, { quotes, filled }: MarketDay): boolean {
  return legs.some(({ tenor }) => !isAmong(quotes.tenors, tenor) || isAmong(filled, tenor));
}

/** `days` are oldest first. */
export function spreadHistory(spread: Spread, days: readonly MarketDay[]): SpreadHistory {
  const readings = days.map((day) => readSpread(spread, day));
  const changes = readings.map((reading, t) => changeBetween(spread, readings[t - 1] ?? null, reading));
  return {
    levels: readings.map((reading) => reading?.level ?? null),
    changes,
    volatility: readings.map((reading, t) => reading && volatilityThrough(changes, t)),
    estimated: days.map((day, t) => readings[t] !== null && isEstimated(spread, day)),
  };
}
