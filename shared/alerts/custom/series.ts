// Follows one spread from day to day. It keeps what the market did and nothing of a rule, so limits may be edited.
import type { Spread } from "../../rates/curves/spread.ts";
import { type BasisPoints, toBasisPoints } from "../../rates/curves/units.ts";
import { type Reading, readSpread, withoutFloatError } from "../../rates/reading/spread-reading.ts";
import { weightOf } from "../market/moves.ts";
import type { MeasuredDay } from "../rule.ts";

/** In observations, as are the counts below. */
const HALF_LIFE = 60;
const WARM_UP = 20;
/** A quote that has been away for this long is taken to have been discontinued. */
const PATIENCE = 20;
/** A new curve may lack a quote on its first day by chance. */
const FIRST_PATIENCE = 2;
/** Quotes are often rounded to 1 bp, and one tick after a flat month is no event. */
const LEAST_DEVIATION: BasisPoints = 0.5;

export interface SeriesMemory {
  readonly last: Reading | null;
  /** Days in a row without a reading. */
  readonly missed: number;
  readonly moves: number;
  /** Of one observation's move about zero, in bp². */
  readonly variance: number;
}

export const NEW_SERIES: SeriesMemory = { last: null, missed: 0, moves: 0, variance: 0 };

/** Two readings that rest on the same quotes. */
export interface Step {
  readonly from: Reading;
  readonly to: Reading;
  /** Null after a day without a reading, since that is more than one observation's move. */
  readonly change: BasisPoints | null;
  /** The standard deviation that the earlier moves give this one. Null until there are enough of them. */
  readonly deviation: BasisPoints | null;
}

/** Whether readings have been missing for longer than a gap in the quotes explains. */
export const isUnreadable = ({ last, missed }: SeriesMemory): boolean => missed > (last ? PATIENCE : FIRST_PATIENCE);

const restsOnSameQuotes = (a: Reading, b: Reading) => a.sources.join() === b.sources.join();

export function followSpread(
  before: SeriesMemory,
  spread: Spread,
  { accepted, move }: Pick<MeasuredDay, "accepted" | "move">,
): { memory: SeriesMemory; step?: Step } {
  const from = before.missed < PATIENCE ? before.last : null;
  // The curve is not read in place of a missing quote: the difference between the two would pass for a move.
  const lacksQuote = from?.sources.some((tenor) => !accepted?.quotes.tenors.includes(tenor));
  const to = accepted && !lacksQuote ? readSpread(spread, accepted) : null;
  if (!to) return { memory: { ...before, missed: before.missed + 1 } };

  const memory = { ...before, last: to, missed: 0 };
  if (!from || !restsOnSameQuotes(from, to)) return { memory };
  if (before.missed > 0) return { memory, step: { from, to, change: null, deviation: null } };

  const difference = to.level - from.level;
  const change = withoutFloatError(spread.unit === "bp" ? difference : toBasisPoints(difference));
  const span = move?.span ?? 1;
  const deviation = before.moves < WARM_UP ? null : Math.max(LEAST_DEVIATION, Math.sqrt(span * before.variance));

  const moves = before.moves + 1;
  const variance = before.variance + weightOf(HALF_LIFE, moves) * (change ** 2 / span - before.variance);
  return { memory: { ...memory, moves, variance }, step: { from, to, change, deviation } };
}
