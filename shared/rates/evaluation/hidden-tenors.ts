// Leave tenors out, read them off the filtered state, and compare with linear interpolation (Kawakatsu 2020, section 5.3).

import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { type BasisPoints, toBasisPoints, type Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { fittedAt } from "../models/filtered-day.ts";
import type { Stepped } from "../models/live-step.ts";
import type { FilteredDay } from "../models/types.ts";

/** Errors of interpolation last for months, so the test allows for this many days of autocorrelation. */
const PERSISTENCE_DAYS = 60;

/** A day with nothing but hidden tenors is left out. */
export function hideTenors(zeros: readonly ZeroCurve[], hidden: readonly Years[]): ZeroCurve[] {
  const visible = zeros.map((zero) => keepTenors(zero, (tenor) => !hidden.includes(tenor)));
  return visible.filter(({ tenors }) => tenors.length > 0);
}

/** `steppedDays` has seen only what `hideTenors` leaves. Errors are in bp; beyond the quotes, interpolation is flat. */
export function hiddenTenorErrors(
  zeros: readonly ZeroCurve[],
  hidden: readonly Years[],
  steppedDays: Iterable<Stepped>,
) {
  const visibleDays = new Map(hideTenors(zeros, hidden).map((zero) => [zero.date, zero]));
  const filteredDays = new Map<IsoDate, FilteredDay>();
  for (const { day, filter } of steppedDays) {
    if (filter) filteredDays.set(day.date, day);
  }

  return hidden.map((tenor) => {
    const modelErrors: BasisPoints[] = [];
    const linearErrors: BasisPoints[] = [];
    for (const zero of zeros) {
      const actual = rateAt(zero, tenor);
      const filtered = filteredDays.get(zero.date);
      const visible = visibleDays.get(zero.date);
      if (actual === null || !filtered || !visible) continue;
      modelErrors.push(toBasisPoints(fittedAt(filtered, tenor) - actual));
      linearErrors.push(toBasisPoints(interpolate(visible, tenor) - actual));
    }
    return {
      tenor,
      days: modelErrors.length,
      ...errorSizes(modelErrors),
      linear: errorSizes(linearErrors),
      againstLinear: dieboldMariano(modelErrors.map(Math.abs), linearErrors.map(Math.abs), PERSISTENCE_DAYS),
    };
  });
}

function errorSizes(errors: readonly BasisPoints[]) {
  return { rmse: rootMeanSquare(errors), mae: mean(errors.map(Math.abs)), bias: mean(errors) };
}
