// How far a position may move: its own past moves, each rescaled from the volatility of its time to today's.
// That is the filtered historical simulation of Barone-Adesi, Giannopoulos and Vosper (1999).

import { quantile, rootMeanSquare } from "../../math/statistics.ts";
import { getOrCreate } from "../../util/collections.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { PositionHistory } from "./position-history.ts";

/** The volatility estimates of the first days rest on too few moves to divide by. */
const WARM_UP_DAYS = 15;
/** The history must hold this many moves of a length. Longer moves borrow the shape of the longest that it does. */
const LEAST_SPANS = 20;
/** The time in which volatility loses all but 1/e of its distance from its average. */
const REVERSION: Years = 0.25;

export interface MoveBand {
  /** The size that the band's share of the moves stay within. */
  readonly halfWidth: Percent;
  readonly deviation: Percent;
}

export class MoveBands {
  readonly #history: PositionHistory;
  /** After each day, the mean of the variances so far. */
  readonly #meanVariances: readonly number[];
  readonly #persistence: number;
  readonly #movesBySpan = new Map<number, number[]>();
  readonly #widthsBySpan = new Map<string, MoveBand>();

  constructor(history: PositionHistory, periodsPerYear: number) {
    let squares = 0;
    this.#history = history;
    this.#meanVariances = history.deviations.map((deviation, t) => {
      squares += deviation ** 2;
      return squares / (t + 1);
    });
    this.#persistence = Math.exp(-1 / (REVERSION * periodsPerYear));
  }

  /** Of one day's move, over the whole history. */
  get usualDeviation(): Percent {
    return rootMeanSquare(this.#history.deviations);
  }

  /** The standard deviation of the move over the next `span` observations. */
  expected(span: number): Percent {
    return this.#expectedAfter(span)(this.#history.values.length - 1);
  }

  /** Each past move over `span` observations, divided by the standard deviation that was expected of it. */
  standardisedMoves(span: number): number[] {
    const { values } = this.#history;
    return getOrCreate(this.#movesBySpan, span, () => {
      const expectedAfter = this.#expectedAfter(span);
      const moves: number[] = [];
      for (let t = WARM_UP_DAYS; t + span < values.length; t++) {
        moves.push((values[t + span]! - values[t]!) / expectedAfter(t));
      }
      return moves;
    });
  }

  /** About today's value, for the move over `horizon` observations. */
  band(horizon: number, level: number): MoveBand {
    const span = Math.min(horizon, Math.ceil(this.#history.values.length / LEAST_SPANS));
    const standardised = getOrCreate(this.#widthsBySpan, `${span} ${level}`, () => {
      const moves = this.standardisedMoves(span);
      // A rate that has never moved still gets a positive deviation.
      return { halfWidth: quantile(moves.map(Math.abs), level), deviation: rootMeanSquare(moves) || 1 };
    });
    const scale = this.expected(horizon);
    return { halfWidth: scale * standardised.halfWidth, deviation: scale * standardised.deviation };
  }

  /** The same, as it was expected after each day. */
  #expectedAfter(span: number): (t: number) => Percent {
    const { deviations } = this.#history;
    const daysAsToday = (1 - this.#persistence ** span) / (1 - this.#persistence);
    return (t) => Math.sqrt(daysAsToday * deviations[t]! ** 2 + (span - daysAsToday) * this.#meanVariances[t]!);
  }
}
