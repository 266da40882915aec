// Finds days that are wrong as a whole. A large move of the whole curve is no such sign: markets do that.

import { total } from "../../../math/statistics.ts";
import type { Percent } from "../units.ts";
import type { GuardMemory, HeldRun } from "./memory.ts";
import { isKnown, type KnownQuote, moveSizeOf, type Quote } from "./quotes.ts";

export interface Held {
  readonly kind: "held";
  readonly reason: string;
  readonly memory: GuardMemory | null;
}

/** `new level`: a run of held days has lasted long enough to be believed. */
type DayVerdict = Held | { readonly kind: "new level" } | { readonly kind: "usual" };

/** A curve of bills alone can really be all 0.00, if its rates were no further from zero than this. */
const NEAR_ZERO: Percent = 0.1;
/** Near zero, any ratio can be real. The moves must add up to this much. */
const LEAST_HUNDREDFOLD_MOVE: Percent = 0.25;
const LEAST_TENFOLD_MOVE: Percent = 0.5;
/** A jump that could be real is believed after this many days at the new level. */
const PATIENCE_DAYS = 2;
/** With a history this short, the history may be what is wrong. */
const SHORT_HISTORY_DAYS = 10;

/** Thresholds on the base-10 logarithm of a rate over its past. */
const LOG_RATIO = {
  /** About 7 times. */
  nearlyTenfold: 0.85,
  /** About 32 times. */
  nearerHundredfold: 1.5,
  /** A rate within about 30% of its rescaled past keeps the curve's shape. */
  shapeTolerance: 0.12,
};

/** Most of a day's quotes are 10^power times their past. */
interface Rescaling {
  readonly power: number;
  /** The curve has its old shape at the new scale, which a real move would not give it. */
  readonly keepsShape: boolean;
}

const logRatio = (quote: KnownQuote) => Math.log10(Math.abs(quote.rate / quote.past.rate));
const totalMove = (quotes: readonly KnownQuote[]) => total(quotes.map(moveSizeOf));

function findRescaling(quotes: readonly Quote[]): Rescaling | undefined {
  const comparable = quotes.filter(isKnown).filter((quote) => quote.rate !== 0 && quote.past.rate !== 0);
  const isMajority = (some: readonly Quote[]) => some.length > comparable.length / 2;
  const jumped = comparable.filter((quote) => Math.abs(logRatio(quote)) > LOG_RATIO.nearlyTenfold);
  if (!isMajority(jumped)) return undefined;

  const logRatios = comparable.map(logRatio).sort((a, b) => a - b);
  const power = Math.round(logRatios[Math.floor(logRatios.length / 2)]!);
  const rescaled = comparable.filter((quote) => Math.abs(logRatio(quote) - power) < LOG_RATIO.shapeTolerance);
  const keepsShape = rescaled.length > (2 * comparable.length) / 3;

  if (Math.abs(power) === 1) {
    const isLarge = totalMove(rescaled) >= Math.max(1, LEAST_TENFOLD_MOVE * rescaled.length);
    // One or two rates can fall tenfold for real, and have no shape to keep.
    return keepsShape && isLarge ? { power, keepsShape: comparable.length > 2 } : undefined;
  }
  const far = comparable.filter((quote) => Math.sign(power) * logRatio(quote) > LOG_RATIO.nearerHundredfold);
  return isMajority(far) && totalMove(far) >= LEAST_HUNDREDFOLD_MOVE ? { power, keepsShape } : undefined;
}

function likelyCause(power: number): string {
  if (power === 2) return "basis points in place of percent, or percent in place of decimals";
  if (power === -2) return "decimals in place of percent, or percent in place of basis points";
  return Math.abs(power) === 1 ? "a slipped decimal point" : "another unit";
}

/** See `HeldRun.patience`. */
function patienceWith({ keepsShape }: Rescaling, memory: GuardMemory): number | null {
  if (!keepsShape) return PATIENCE_DAYS;
  return memory.days < SHORT_HISTORY_DAYS ? memory.days : null;
}

/** The run that today continues, if it is off in the same direction, or else a new one. */
function runOf(rescaling: Rescaling, memory: GuardMemory): HeldRun {
  const { power } = rescaling;
  if (memory.run && Math.sign(memory.run.power) === Math.sign(power)) return memory.run;
  return { power, days: 0, patience: patienceWith(rescaling, memory) };
}

function isBlank(quotes: readonly Quote[]): boolean {
  const wasNearZero = ({ past }: Quote) => past !== undefined && Math.abs(past.rate) <= NEAR_ZERO;
  return quotes.every((quote) => quote.rate === 0) && !quotes.every(wasNearZero);
}

export function judgeDay(quotes: readonly Quote[], memory: GuardMemory | null): DayVerdict {
  if (isBlank(quotes)) {
    return { kind: "held", memory, reason: "every rate is zero: likely a holiday or missing quotes written as 0" };
  }
  const rescaling = findRescaling(quotes);
  if (!rescaling || !memory) return { kind: "usual" };

  const run = runOf(rescaling, memory);
  if (run.days === run.patience) return { kind: "new level" };

  const { power } = rescaling;
  const times = `${10 ** Math.abs(power)} times ${power > 0 ? "larger" : "smaller"}`;
  return {
    kind: "held",
    memory: { ...memory, run: { ...run, days: run.days + 1 } },
    reason: `the rates are about ${times} than on ${memory.date}: likely ${likelyCause(power)}`,
  };
}
