// Leave tenors out, read them off the filtered state, and compare with linear interpolation (Kawakatsu 2020, section 5.3).

import { dieboldMariano } from "../../math/diebold-mariano.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../curves/curve.ts";
import { interpolate } from "../curves/interpolation.ts";
import { toBasisPoints, type Years } from "../curves/units.ts";
import type { Stepped } from "../estimation/rolling.ts";
import { fittedAt } from "../models/filtered-day.ts";

/** A day with nothing but hidden tenors is left out. */
export const hiding = (zeros: readonly ZeroCurve[], hidden: readonly Years[]): ZeroCurve[] =>
  zeros.map((zero) => keepTenors(zero, (tenor) => !hidden.includes(tenor))).filter(({ tenors }) => tenors.length > 0);

/** `stepped` has seen only what `hiding` leaves. Errors are in bp; beyond the quotes, interpolation copies the last. */
export function recovery(zeros: readonly ZeroCurve[], hidden: readonly Years[], stepped: Iterable<Stepped>) {
  const filtered = new Map(Array.from(stepped, ({ day, filter }) => [day.date, filter && day]));
  const visible = new Map(hiding(zeros, hidden).map((zero) => [zero.date, zero]));
  return hidden.map((tenor) => {
    const scored = zeros.filter((zero) => filtered.get(zero.date) && zero.tenors.includes(tenor));
    const errorsOf = (guess: (date: string) => number) =>
      scored.map((zero) => toBasisPoints(guess(zero.date) - rateAt(zero, tenor)!));
    const own = errorsOf((date) => fittedAt(filtered.get(date)!, tenor));
    const linear = errorsOf((date) => interpolate(visible.get(date)!, tenor));
    const sizes = (errors: number[]) => ({
      rmse: rootMeanSquare(errors),
      mae: mean(errors.map(Math.abs)),
      bias: mean(errors),
    });
    return {
      tenor,
      days: scored.length,
      ...sizes(own),
      linear: sizes(linear),
      againstLinear: dieboldMariano(own.map(Math.abs), linear.map(Math.abs), 60),
    };
  });
}
