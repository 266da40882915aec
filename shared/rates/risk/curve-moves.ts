// The curve's recent moves, in the terms of its quotes, with gas-curve's estimates where a quote was missing.
import type { ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { sameTenors } from "../curves/tenor.ts";
import { type BasisPoints, toBasisPoints, toPercent, withoutNegativeZero, type Years } from "../curves/units.ts";
import { GasCurveFilter } from "../models/families/gas-curve/filter.ts";
import { UNFITTED_GAS_CURVE } from "../models/families/gas-curve/model.ts";
import type { QuoteOutlook } from "../models/families/gas-curve/zero-rates.ts";
import type { FilterState } from "../models/types.ts";
import { WARM_UP_MOVES } from "./book-volatility.ts";

const MOVES_KEPT = 1000 + WARM_UP_MOVES;
/** Moves are rounded, so that they are small to store. */
const STEPS_PER_BASIS_POINT = 1000;

type Move = readonly BasisPoints[];

/** The hedger stores it under these keys. */
export interface CurveMovesState {
  readonly filter: FilterState | null;
  /** Oldest first, at the tenors that the filter follows now. */
  readonly moves: readonly Move[];
}

/** With gas-curve's standard parameters, so that no refit moves a book's risk, and files give what the pipeline does. */
const FILTER = new GasCurveFilter(UNFITTED_GAS_CURVE);

export class CurveMoves {
  #state: CurveMovesState;
  #outlook: QuoteOutlook | null;

  constructor(state: CurveMovesState = { filter: null, moves: [] }) {
    this.#state = state;
    this.#outlook = state.filter && FILTER.outlook(state.filter);
  }

  get state(): CurveMovesState {
    return this.#state;
  }

  /** For the next day. Null before the first. */
  get outlook(): QuoteOutlook | null {
    return this.#outlook;
  }

  /** Days must come in date order. */
  observe(zero: ZeroCurve): void {
    const before = this.#outlook;
    const filter = FILTER.advance(this.#state.filter, [zero]);
    const after = filter && FILTER.outlook(filter);
    let { moves } = this.#state;
    if (before && after) {
      moves = atTenors([...moves.slice(1 - MOVES_KEPT), moveBetween(before, after)], before.tenors, after.tenors);
    }
    this.#state = { filter, moves };
    this.#outlook = after;
  }
}

const rounded = (move: BasisPoints): BasisPoints =>
  withoutNegativeZero(Math.round(move * STEPS_PER_BASIS_POINT) / STEPS_PER_BASIS_POINT);

/** A tenor that is no longer followed is about to be dropped, so its move does not matter. */
function moveBetween({ tenors, rates }: QuoteOutlook, after: QuoteOutlook): Move {
  return rates.map((rate, i) => {
    const later = after.rates[after.tenors.indexOf(tenors[i]!)] ?? rate;
    return rounded(toBasisPoints(later - rate));
  });
}

/** A new tenor has no past, and is taken to have moved as its neighbours did. */
function atTenors(moves: Move[], from: readonly Years[], to: readonly Years[]): Move[] {
  if (sameTenors(from, to)) return moves;
  return moves.map((move) => {
    const changes = { tenors: from, rates: move.map(toPercent) };
    return to.map((tenor) => rounded(toBasisPoints(interpolate(changes, tenor))));
  });
}
