// Finds single quotes that are far off both their own past and their neighbours.

import { leastBy } from "../../../math/statistics.ts";
import type { Percent, Years } from "../units.ts";
import type { TenorPast } from "./memory.ts";
import {
  interpolateBetween,
  isKnown,
  type KnownQuote,
  logDistance,
  moveOf,
  moveSizeOf,
  type Quote,
  rateOf,
} from "./quotes.ts";

export interface BadQuote {
  readonly quote: Quote;
  readonly expected: Percent;
  readonly cause: string;
  /** The error as a multiple of what is tolerated. */
  readonly excess: number;
}

/**
 * An error is tolerated up to the larger of `points` and `noises` times the tenor's usual noise. Less is tolerated
 * where the number itself shows how the mistake was made.
 */
interface Tolerance {
  readonly points: Percent;
  readonly noises: number;
}

const TYPO: Tolerance = { points: 0.6, noises: 4 };
const REPEATED: Tolerance = { points: 0.2, noises: 12 };
const UNEXPLAINED: Tolerance = { points: 0.6, noises: 20 };

/** Bills do move alone, on a debt ceiling or a flight to safety, so they are allowed more. */
const BILLS = { upTo: 0.5 as Years, allowance: 2 };
/** How far a tenor with no past may lie beyond what its neighbours suggest. */
const NEW_TENOR_POINTS = { typo: 1 as Percent, unexplained: 3 as Percent };

/** What a misplaced decimal point multiplies a rate by. */
const SLIP_FACTORS = [10, 100, 1000, 0.1, 0.01, 0.001];
const CAUSES = {
  slipped: "a slipped decimal point",
  zero: "a zero in place of a missing quote",
  sign: "a wrong sign",
  repeated: "a neighbour's value repeated",
  unexplained: "a bad tick",
};

/** The typing mistake that would turn something near `expected` into `rate`, and the rate without it. */
function findTypo(rate: Percent, expected: Percent): { cause: string; corrected: Percent } | undefined {
  if (rate === 0) return { cause: CAUSES.zero, corrected: expected };
  const isNear = (corrected: Percent) => Math.abs(corrected - expected) <= 0.05 + 0.25 * Math.abs(expected);
  const slip = SLIP_FACTORS.find((factor) => isNear(rate / factor));
  if (slip) return { cause: CAUSES.slipped, corrected: rate / slip };
  return isNear(-rate) ? { cause: CAUSES.sign, corrected: -rate } : undefined;
}

/** Noise grows like a random walk's spread over the days that have passed. The fixed bound grows far more slowly. */
function toleratedError({ points, noises }: Tolerance, past: TenorPast, weekdays: number): Percent {
  return Math.max(points * weekdays ** 0.125, noises * past.noise * Math.sqrt(weekdays));
}

/** Grows with the days on which the tenor had no accepted quote, so that a real and lasting jump is believed. */
function allowanceOf({ tenor, past }: KnownQuote): number {
  return Math.sqrt(1 + past.missed) * (tenor <= BILLS.upTo ? BILLS.allowance : 1);
}

/** Judges a quote by its move, against the moves of the nearest quotes on either side. */
function judgeMove(quotes: readonly KnownQuote[], i: number, weekdays: number): BadQuote | undefined {
  const quote = quotes[i]!;
  // No tolerance is smaller than this one, so most quotes need no further look.
  if (moveSizeOf(quote) <= REPEATED.points) return undefined;

  const { tenor, rate, past } = quote;
  const shorter = quotes[i - 1];
  const longer = quotes[i + 1];
  const movedWithNeighbours = past.rate + interpolateBetween(tenor, shorter, longer, moveOf);
  const moveError = Math.min(Math.abs(rate - movedWithNeighbours), moveSizeOf(quote));
  const neighboursLevel = interpolateBetween(tenor, shorter, longer, rateOf);
  const levelError = Math.abs(rate - neighboursLevel);

  // On a day when the market moves, each tenor may move more. The calmer neighbour counts, as the other may be bad.
  const neighbours = [shorter, longer].filter((neighbour) => neighbour !== undefined);
  const marketMove = moveOf(leastBy(neighbours, moveSizeOf));
  const expected = past.rate + marketMove;
  const verdict = (cause: string, error: Percent, tolerance: Tolerance, allowance: number) => {
    const excess = error / (allowance * toleratedError(tolerance, past, weekdays) + Math.abs(marketMove));
    return excess > 1 ? { quote, expected, cause, excess } : undefined;
  };

  // If the quote sits far better among its neighbours than its correction would, the typo was in the past.
  const typo = findTypo(rate, expected);
  if (typo && levelError >= Math.abs(typo.corrected - neighboursLevel) / 4) {
    return verdict(typo.cause, moveError, TYPO, 1);
  }
  if (neighbours.some((neighbour) => neighbour.rate === rate)) {
    return verdict(CAUSES.repeated, moveError, REPEATED, allowanceOf(quote));
  }
  return verdict(CAUSES.unexplained, Math.min(moveError, levelError), UNEXPLAINED, allowanceOf(quote));
}

/** The rate that the two nearest quotes suggest, and the leeway that the slope between them gives. */
function levelFromNeighbours(quotes: readonly Quote[], i: number): { expected: Percent; leeway: Percent } {
  const { tenor } = quotes[i]!;
  const shorter = quotes[i - 1];
  const longer = quotes[i + 1];
  if (shorter && longer) {
    const expected = interpolateBetween(tenor, shorter, longer, rateOf);
    return { expected, leeway: 0.5 * Math.abs(shorter.rate - longer.rate) };
  }

  // At an end of the curve the slope may carry on, and the further out the quote lies, the more it adds.
  const inwards = longer ? 1 : -1;
  const nearest = quotes[i + inwards]!;
  const second = quotes[i + 2 * inwards]!;
  const reach = 2 * Math.max(1, logDistance(nearest.tenor, tenor) / logDistance(second.tenor, nearest.tenor));
  return { expected: nearest.rate, leeway: reach * Math.abs(nearest.rate - second.rate) };
}

/** Judges a quote that has no past by its level. */
function judgeLevel(quotes: readonly Quote[], i: number): BadQuote | undefined {
  const quote = quotes[i]!;
  if (quote.past) return undefined;

  const { expected, leeway } = levelFromNeighbours(quotes, i);
  const typo = findTypo(quote.rate, expected);
  const points = typo ? NEW_TENOR_POINTS.typo : NEW_TENOR_POINTS.unexplained;
  const excess = Math.abs(quote.rate - expected) / (points + leeway);
  return excess > 1 ? { quote, expected, cause: typo?.cause ?? CAUSES.unexplained, excess } : undefined;
}

/**
 * Takes out the worst quote and judges the rest again, so that a bad quote does not make its neighbours look bad.
 * It stops when only `leastKept` are left, since a quote can be judged only against others.
 */
function removeWorstFirst<Q extends Quote>(
  quotes: readonly Q[],
  leastKept: number,
  judge: (quotes: readonly Q[], i: number) => BadQuote | undefined,
): BadQuote[] {
  const kept = [...quotes];
  const bad: BadQuote[] = [];
  while (kept.length > leastKept) {
    let worst: BadQuote | undefined;
    for (let i = 0; i < kept.length; i++) {
      const found = judge(kept, i);
      if (found && found.excess > (worst?.excess ?? 0)) worst = found;
    }
    if (!worst) break;
    bad.push(worst);
    kept.splice(kept.indexOf(worst.quote as Q), 1);
  }
  return bad;
}

/** `weekdays` have passed since the last accepted day. At least one quote is always left. */
export function findBadQuotes(quotes: readonly Quote[], weekdays: number): BadQuote[] {
  const known = quotes.filter(isKnown);
  const badMoves = removeWorstFirst(known, 1, (kept, i) => judgeMove(kept, i, weekdays));
  if (known.length === quotes.length) return badMoves;

  const rest = quotes.filter((quote) => !badMoves.some((found) => found.quote === quote));
  const badLevels = removeWorstFirst(rest, 3, judgeLevel);
  return [...badMoves, ...badLevels];
}
