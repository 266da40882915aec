// Value at risk and expected shortfall, by filtered historical simulation (Hull and White 1998). Each past move of the
// curve is scaled from the portfolio's volatility on that day to today's, and the portfolio is revalued under it.
import { dotProduct, weightedSum } from "../../math/least-squares.ts";
import { mean, total } from "../../math/statistics.ts";
import { lastOf } from "../../util/collections.ts";
import { type BasisPoints, toPercent } from "../curves/units.ts";
import { zeroOutlook } from "../models/families/gas-curve/zero-rates.ts";
import type { Rows } from "../models/types.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { discountOf, type Leg, type Sensitivities, valueOfLegs } from "../pricing/legs.ts";
import { expectedDeviations, WARM_UP_MOVES } from "./book-volatility.ts";
import type { CurveMoves } from "./curve-moves.ts";

export interface RiskMeasure {
  /** The share of outcomes that lose no more than the value at risk. */
  readonly level: number;
  /** In observations. Moves grow with its square root. */
  readonly horizon: number;
}

/** Losses are positive. */
export interface TailRisk {
  readonly valueAtRisk: number;
  readonly expectedShortfall: number;
  /** The curves whose mean loss is the expected shortfall. */
  readonly worstCurves: readonly DiscountCurve[];
}

const LEAST_SCENARIOS = 60;
/** Of each quote, so that a portfolio whose rates have stood still has a volatility to divide by. */
const LEAST_DEVIATION: BasisPoints = 0.02;
/** The scenarios that are revalued, for each one in the tail. The others are ruled out by their sensitivities. */
const CANDIDATES_PER_TAIL = 1.5;
const SPARE_CANDIDATES = 3;

/** One day's scenarios. */
export class HistoricalSimulation {
  readonly #curve: DiscountCurve;
  readonly #moves: Rows;
  /** A row for each of the curve's zero rates: its move per unit move of each quote. */
  readonly #loadings: Rows;
  readonly #keyLoadings: Rows;
  /** Of the long rates, which have most of a portfolio's convexity, on each past day. */
  readonly #longMoves: readonly BasisPoints[];

  constructor({ zero, curve }: MarkedBook, { outlook, state }: CurveMoves) {
    if (!outlook) throw new RangeError("The day's move has not been observed.");
    const { tenors } = curve.allRates;
    this.#curve = curve;
    this.#moves = state.moves;
    this.#loadings = zeroOutlook(outlook, zero, tenors).exposures;
    this.#keyLoadings = curve.keyTenors.map((tenor) => this.#loadings[tenors.indexOf(tenor)]!);

    const squares = curve.keyTenors.map((tenor) => tenor ** 2);
    const shares = squares.map((square) => square / total(squares));
    const toLongRates = weightedSum(shares, this.#keyLoadings);
    this.#longMoves = state.moves.map((move) => dotProduct(toLongRates, move));
  }

  /** Null while there are too few past moves for this level. */
  tailRisk(legs: readonly Leg[], sensitivities: Sensitivities, { level, horizon }: RiskMeasure): TailRisk | null {
    const scenarios = this.#moves.length - WARM_UP_MOVES;
    // Of n past losses, the next passes the k-th largest with probability k / (n + 1).
    const rank = Number(((scenarios + 1) * (1 - level)).toFixed(9));
    if (rank < 1 || scenarios < LEAST_SCENARIOS) return null;

    const { scales, losses } = this.#scaledLosses(sensitivities, horizon);
    const count = Math.ceil(CANDIDATES_PER_TAIL * rank) + SPARE_CANDIDATES;
    const outcomes = largestIndices(losses, count)
      .map((k) => this.#curveAfter(this.#moves[WARM_UP_MOVES + k]!, scales[k]!))
      .map((curve) => ({ curve, loss: sensitivities.presentValue - valueOfLegs(legs, discountOf(curve)) }))
      .sort((a, b) => b.loss - a.loss);

    const tail = outcomes.slice(0, Math.floor(rank));
    const last = lastOf(tail).loss;
    const next = outcomes[tail.length]!.loss;
    return {
      valueAtRisk: Math.max(0, last + (rank - tail.length) * (next - last)),
      expectedShortfall: Math.max(0, mean(tail.map(({ loss }) => loss))),
      worstCurves: tail.map(({ curve }) => curve),
    };
  }

  /** The factor on each past move, and about what the move then loses, by the key rates and the convexity. */
  #scaledLosses({ exposure, moneyConvexity }: Sensitivities, horizon: number) {
    const lossPerBasisPoint = weightedSum(exposure, this.#keyLoadings).map((amount) => amount / 1e4);
    const pastLosses = this.#moves.map((move) => dotProduct(lossPerBasisPoint, move));
    const deviations = expectedDeviations(pastLosses, LEAST_DEVIATION * Math.hypot(...lossPerBasisPoint));
    const today = lastOf(deviations);

    const scales: number[] = [];
    const losses: number[] = [];
    for (let t = WARM_UP_MOVES; t < pastLosses.length; t++) {
      const scale = Math.sqrt(horizon) * (today > 0 ? today / deviations[t]! : 1);
      const longMove = (scale * this.#longMoves[t]!) / 1e4;
      scales.push(scale);
      losses.push(scale * pastLosses[t]! - (moneyConvexity / 2) * longMove ** 2);
    }
    return { scales, losses };
  }

  #curveAfter(move: readonly BasisPoints[], scale: number): DiscountCurve {
    return this.#curve.shifted(this.#loadings.map((row) => toPercent(scale * dotProduct(row, move))));
  }
}

/** It runs for every day of a history, so it keeps a short list and does not sort them all. */
function largestIndices(values: readonly number[], count: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (kept.length === count) {
      if (!(value > values[kept[count - 1]!]!)) continue;
      kept.pop();
    }
    let place = kept.length;
    while (place > 0 && value > values[kept[place - 1]!]!) place--;
    kept.splice(place, 0, i);
  }
  return kept;
}
