// Value at risk and expected shortfall: a portfolio revalued under each of the curve's past shocks, at today's volatility.
import { dotProduct, weightedSum } from "../../math/least-squares.ts";
import { mean } from "../../math/statistics.ts";
import { getOrCreate, lastOf } from "../../util/collections.ts";
import { zeroOutlook } from "../models/families/gas-curve/zero-rates.ts";
import type { Rows } from "../models/types.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { discountOf, type Leg, type Sensitivities, valueOfLegs } from "../pricing/legs.ts";
import type { CurveShocks } from "./curve-shocks.ts";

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

const LEAST_SHOCKS = 60;
/** So many times as many scenarios as lie in the tail are revalued. The others cannot reach it, by their sensitivities. */
const CANDIDATES_PER_TAIL = 1.5;
const SPARE_CANDIDATES = 3;

/** One day's scenarios. */
export class HistoricalSimulation {
  readonly #curve: DiscountCurve;
  readonly #shocks: Rows;
  /** A row for each of the curve's zero rates: its move, in percent, per unit of each shock. */
  readonly #loadings: Rows;
  readonly #keyLoadings: Rows;
  readonly #curves = new Map<string, DiscountCurve>();

  constructor({ zero, curve }: MarkedBook, { outlook, state }: CurveShocks) {
    if (!outlook) throw new RangeError("The day's shock has not been observed.");
    const { tenors } = curve.allRates;
    const { exposures } = zeroOutlook(outlook, zero, tenors);
    this.#curve = curve;
    this.#shocks = state.shocks;
    this.#loadings = exposures.map((exposure) => weightedSum(exposure, outlook.loadings));
    this.#keyLoadings = curve.keyTenors.map((tenor) => this.#loadings[tenors.indexOf(tenor)]!);
  }

  /** Null while there are too few shocks for this level. */
  tailRisk(legs: readonly Leg[], sensitivities: Sensitivities, { level, horizon }: RiskMeasure): TailRisk | null {
    // Of n past losses, the next passes the k-th largest with probability k / (n + 1).
    const rank = Number(((this.#shocks.length + 1) * (1 - level)).toFixed(9));
    if (rank < 1 || this.#shocks.length < LEAST_SHOCKS) return null;

    const count = Math.ceil(CANDIDATES_PER_TAIL * rank) + SPARE_CANDIDATES;
    const outcomes = largestIndices(this.#approximateLosses(sensitivities, horizon), count)
      .map((t) => this.#curveAfter(t, horizon))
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

  /** By the key rates, and by the convexity to a move of the long rates, which have most of it. */
  #approximateLosses({ exposure, moneyConvexity }: Sensitivities, horizon: number): number[] {
    const scale = Math.sqrt(horizon) / 100;
    const linear = weightedSum(exposure, this.#keyLoadings);
    const squares = this.#curve.keyTenors.map((tenor) => tenor ** 2);
    const longMove = weightedSum(squares, this.#keyLoadings);
    const convexity = (moneyConvexity / 2) * (scale / squares.reduce((sum, square) => sum + square)) ** 2 || 0;
    return this.#shocks.map(
      (shock) => scale * dotProduct(linear, shock) - convexity * dotProduct(longMove, shock) ** 2,
    );
  }

  #curveAfter(t: number, horizon: number): DiscountCurve {
    return getOrCreate(this.#curves, `${t} ${horizon}`, () => {
      const moves = this.#loadings.map((row) => Math.sqrt(horizon) * dotProduct(row, this.#shocks[t]!));
      return this.#curve.shifted(moves);
    });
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
