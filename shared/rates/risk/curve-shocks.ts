// The curve's past moves, each divided by the covariance that gas-curve expected of it. Multiplied by today's
// covariance, they are the scenarios of a filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper 1999).
import { leastBy } from "../../math/statistics.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { logTenor, sameTenors } from "../curves/tenor.ts";
import { withoutNegativeZero, type Years } from "../curves/units.ts";
import { GasCurveFilter } from "../models/families/gas-curve/filter.ts";
import { UNFITTED_GAS_CURVE } from "../models/families/gas-curve/model.ts";
import type { QuoteOutlook } from "../models/families/gas-curve/zero-rates.ts";
import type { FilterState } from "../models/types.ts";

export const SHOCKS_KEPT = 1000;
/** The covariances of the first days rest on too few moves to divide by. */
const WARM_UP_DAYS = 15;
/** Shocks are about 1 in size, and are rounded so that they are small to store. */
const PRECISION = 1000;

/** The hedger stores it under these keys. */
export interface CurveShocksState {
  readonly filter: FilterState | null;
  readonly days: number;
  /** A row for each day, oldest first, at the tenors that the filter follows now. */
  readonly shocks: readonly (readonly number[])[];
}

/** With gas-curve's standard parameters, so that no refit moves a book's risk, and files give what the pipeline does. */
const FILTER = new GasCurveFilter(UNFITTED_GAS_CURVE);

export class CurveShocks {
  #state: CurveShocksState;
  #outlook: QuoteOutlook | null;

  constructor(state: CurveShocksState = { filter: null, days: 0, shocks: [] }) {
    this.#state = state;
    this.#outlook = state.filter && FILTER.outlook(state.filter);
  }

  get state(): CurveShocksState {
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
    const days = this.#state.days + 1;
    let { shocks } = this.#state;
    if (before && after && days > WARM_UP_DAYS) {
      shocks = atTenors([...shocks.slice(1 - SHOCKS_KEPT), shockBetween(before, after)], before.tenors, after.tenors);
    }
    this.#state = { filter, days, shocks };
    this.#outlook = after;
  }
}

/** The u of L·u = move, by forward substitution. A tenor that is no longer followed had no shock of its own. */
function shockBetween({ tenors, rates, loadings }: QuoteOutlook, after: QuoteOutlook): number[] {
  const shock: number[] = [];
  for (const [i, row] of loadings.entries()) {
    const later = after.rates[after.tenors.indexOf(tenors[i]!)];
    let surprise = later === undefined ? 0 : later - rates[i]!;
    for (let j = 0; j < i && later !== undefined; j++) surprise -= row[j]! * shock[j]!;
    shock.push(surprise / row[i]!);
  }
  return shock.map((value) => withoutNegativeZero(Math.round(value * PRECISION) / PRECISION));
}

/** A new tenor has no past. It borrows its neighbour's shocks from other days, since shocks are uncorrelated. */
function atTenors(shocks: (readonly number[])[], from: readonly Years[], to: readonly Years[]) {
  if (sameTenors(from, to)) return shocks;
  const sources = to.map((tenor, k) => {
    const nearest = leastBy(from, (known) => Math.abs(logTenor(known) - logTenor(tenor)));
    return { column: from.indexOf(nearest), lag: nearest === tenor ? 0 : k + 1 };
  });
  return shocks.map((_, t) => sources.map(({ column, lag }) => shocks[(t + lag) % shocks.length]![column]!));
}
