// Finds days that are wrong as a whole. A large move of the whole curve is no such sign: markets do that.
import type { Percent } from "../units.ts";
import { type GuardMemory, isKnown, type KnownQuote, moveOf, type Quote } from "./memory.ts";

export interface Hold {
  readonly reason: string;
  readonly memory: GuardMemory | null;
}

/** Bills alone can all be 0.00, coming from no further than this. */
const NEAR_ZERO: Percent = 0.1;
/** Near zero, any ratio can be real. The moves must add up to this much. */
const LEAST_HUNDREDFOLD_MOVE: Percent = 0.25;
const LEAST_TENFOLD_MOVE: Percent = 0.5;
/** A jump that could be real is believed after this many days at the new level. */
const PATIENCE_DAYS = 2;
/** With a history this short, the history may be what is wrong. */
const SHORT_HISTORY_DAYS = 10;

const logRatio = (quote: KnownQuote) => Math.log10(Math.abs(quote.rate / quote.past.rate));
const totalMove = (quotes: readonly KnownQuote[]) => quotes.reduce((sum, quote) => sum + Math.abs(moveOf(quote)), 0);

/** The power of ten by which most quotes differ from their past, and whether they keep the curve's shape. */
function rescaling(quotes: readonly Quote[]): { power: number; isCopy: boolean } | undefined {
  const voters = quotes.filter(isKnown).filter((quote) => quote.rate !== 0 && quote.past.rate !== 0);
  if (voters.filter((quote) => Math.abs(logRatio(quote)) > 0.85).length <= voters.length / 2) return undefined;
  const power = Math.round(voters.map(logRatio).sort((a, b) => a - b)[voters.length >> 1]!);
  const copies = voters.filter((quote) => Math.abs(logRatio(quote) - power) < 0.12);
  const isCopy = copies.length > (2 * voters.length) / 3;

  if (Math.abs(power) === 1) {
    const isLarge = totalMove(copies) >= Math.max(1, LEAST_TENFOLD_MOVE * copies.length);
    // One or two rates can fall tenfold for real, and have no shape to keep.
    return isCopy && isLarge ? { power, isCopy: voters.length > 2 } : undefined;
  }
  const far = voters.filter((quote) => Math.sign(power) * logRatio(quote) > 1.5);
  return far.length > voters.length / 2 && totalMove(far) >= LEAST_HUNDREDFOLD_MOVE ? { power, isCopy } : undefined;
}

function likelyCause(power: number): string {
  if (power === 2) return "basis points in place of percent, or percent in place of decimals";
  if (power === -2) return "decimals in place of percent, or percent in place of basis points";
  return Math.abs(power) === 1 ? "a slipped decimal point" : "another unit";
}

/** How many days in a row are held before the new level is believed. Null: all, until one is released. */
function patienceWith(isCopy: boolean, memory: GuardMemory): number | null {
  if (!isCopy) return PATIENCE_DAYS;
  return memory.days < SHORT_HISTORY_DAYS ? memory.days : null;
}

function isBlank(quotes: readonly Quote[]): boolean {
  const wasNearZero = ({ past }: Quote) => past !== undefined && Math.abs(past.rate) <= NEAR_ZERO;
  return quotes.every((quote) => quote.rate === 0) && !quotes.every(wasNearZero);
}

/** A hold, `"new level"` when a run of held days has lasted long enough to be believed, or nothing for a usual day. */
export function judgeDay(quotes: readonly Quote[], memory: GuardMemory | null): Hold | "new level" | undefined {
  if (isBlank(quotes)) {
    return { memory, reason: "every rate is zero: likely a holiday or missing quotes written as 0" };
  }
  const found = rescaling(quotes);
  if (!found || !memory) return undefined;

  const { power, isCopy } = found;
  const goesOn = memory.run && Math.sign(memory.run.power) === Math.sign(power);
  const run = goesOn ? memory.run! : { power, days: 0, patience: patienceWith(isCopy, memory) };
  if (run.days === run.patience) return "new level";
  const times = `${10 ** Math.abs(power)} times ${power > 0 ? "larger" : "smaller"}`;
  return {
    memory: { ...memory, run: { ...run, days: run.days + 1 } },
    reason: `the rates are about ${times} than on ${memory.date}: likely ${likelyCause(power)}`,
  };
}
