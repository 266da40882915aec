// Runs a recursion that observes excess returns. A return takes two curves, so the filter also carries yesterday's.

import { filled } from "../../math/autodiff/matrix.ts";
import type { Measurement } from "../../math/autodiff/recursion.ts";
import { sharingMask } from "../../math/autodiff/series.ts";
import { floats } from "../../math/floats.ts";
import { total } from "../../math/statistics.ts";
import { lruCache } from "../../util/cache.ts";
import { firstOf } from "../../util/collections.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { excessReturn } from "../curves/excess-return.ts";
import type { Years } from "../curves/units.ts";
import { filteredDay } from "./filtered-day.ts";
import { dropLeadingBlanks } from "./measurements.ts";
import type { Model, ModelDimensions } from "./model.ts";
import { quotedDay } from "./quoted-day.ts";
import { Runner } from "./runner.ts";
import { fitAtDecays, leastQuotesForFit } from "./static-fit.ts";
import type { Filter, FilterState, ParameterSet } from "./types.ts";

/** A day with fewer returns is blank. */
export const LEAST_RETURNS = 4;

const NO_EXTRA: readonly number[] = [];

type Quotes = Pick<ZeroCurve, "tenors" | "rates">;

const atTenors = (day: ZeroCurve, tenors: readonly Years[]) => keepTenors(day, (tenor) => tenors.includes(tenor));

/** A tenor counts only if both days quote it. */
function returnsBetween(before: Quotes, today: ZeroCurve, tenors: readonly Years[], periodsPerYear: number) {
  const values = floats(tenors.length).fill(0);
  const seen = filled(tenors.length, 0);
  for (const [i, tenor] of tenors.entries()) {
    const rate = rateAt(today, tenor);
    if (rate === null || tenor === 0 || !before.tenors.includes(tenor)) continue;
    values[i] = excessReturn(before, tenor, rate, 1 / periodsPerYear);
    seen[i] = 1;
  }
  if (total(seen) < LEAST_RETURNS) return { values: values.fill(0), seen: seen.fill(0), extra: NO_EXTRA };
  return { values, seen, extra: NO_EXTRA };
}

/** The first day must have `leastAtFirst` quotes. After it, any quote will do. */
const isStep = (quotes: number, before: Quotes | undefined, leastAtFirst: number) =>
  quotes >= (before ? 1 : leastAtFirst);

/** A day at a model's tenors, with its returns since the day that last came before it. */
interface KnownDay {
  readonly today: ZeroCurve;
  readonly quotes: number;
  before: Quotes | undefined;
  returns: Measurement | undefined;
}

const caches = lruCache<WeakMap<ZeroCurve, KnownDay>>(8);

/**
 * The returns from each quoted day to the next, and the last such day. The first must have `leastAtFirst` quotes. Each
 * day's returns are remembered, since a rolling window meets the same days every week.
 */
function returnsOver(
  days: readonly ZeroCurve[],
  { tenors, periodsPerYear }: Pick<ModelDimensions, "tenors" | "periodsPerYear">,
  leastAtFirst: number,
  first?: Quotes,
) {
  const cache = caches(`${tenors} ${periodsPerYear}`, () => new WeakMap());
  const measurements: Measurement[] = [];
  let before = first;
  for (const day of days) {
    let known = cache.get(day);
    if (!known) {
      const today = atTenors(day, tenors);
      known = { today, quotes: today.rates.length, before: undefined, returns: undefined };
      cache.set(day, known);
    }
    if (!isStep(known.quotes, before, leastAtFirst)) continue;
    if (before) {
      if (known.before !== before) {
        known.returns = sharingMask(returnsBetween(before, known.today, tenors, periodsPerYear), measurements.at(-1));
      }
      known.before = before;
      measurements.push(known.returns!);
    }
    before = known.today;
  }
  return { measurements, last: before };
}

/** The returns from each quoted day to the next. */
export function returnMeasurements(days: readonly ZeroCurve[], dimensions: ModelDimensions) {
  return dropLeadingBlanks(returnsOver(days, dimensions, 1).measurements);
}

interface ReturnsState {
  readonly before: Quotes;
  /** The recursion's own state, which is null until it has seen a return. */
  readonly recursion: FilterState | null;
}

/** The number of yesterday's quotes, their tenors, their rates, and then the recursion's state. */
function pack({ before, recursion }: ReturnsState): FilterState {
  return [before.tenors.length, ...before.tenors, ...before.rates, ...(recursion ?? [])];
}

function unpack(state: FilterState): ReturnsState {
  const count = firstOf(state);
  const ratesAt = 1 + count;
  const recursionAt = ratesAt + count;
  return {
    before: { tenors: state.slice(1, ratesAt), rates: state.slice(ratesAt, recursionAt) },
    recursion: state.length > recursionAt ? state.slice(recursionAt) : null,
  };
}

/** `firstDecays` are shown until the recursion has started. */
export function returnsFilter(
  model: Model,
  parameters: ParameterSet,
  firstDecays: readonly number[],
  periodsPerYear: number,
): Filter {
  const { tenors } = parameters;
  const runner = new Runner(model, parameters);
  return {
    parameters,
    step(state, zero) {
      const today = atTenors(zero, tenors);
      const past = state && unpack(state);
      const stepped = past && runner.step(past.recursion, returnsBetween(past.before, today, tenors, periodsPerYear));

      // These models have no curve of their own, so the day shows the least-squares fit at their decay.
      const { decays = firstDecays, nextDecays = firstDecays } = stepped?.report ?? {};
      const logLikelihood = stepped?.logLikelihood ?? 0;
      const canFit = today.rates.length >= leastQuotesForFit(decays.length);
      const day = canFit
        ? filteredDay(zero, tenors, { ...fitAtDecays(today, decays), nextDecays }, logLikelihood, null)
        : { ...quotedDay(zero), decays, nextDecays, logLikelihood };

      // The first day must be able to give a return.
      if (!isStep(today.rates.length, past?.before, LEAST_RETURNS)) return { state, day };
      return { state: pack({ before: today, recursion: stepped?.state ?? null }), day };
    },
    advance(state, days) {
      const past = state && unpack(state);
      const { measurements, last } = returnsOver(days, { tenors, periodsPerYear }, LEAST_RETURNS, past?.before);
      if (!last) return null;
      return pack({ before: last, recursion: runner.advance(past?.recursion ?? null, measurements) });
    },
  };
}
