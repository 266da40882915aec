// A day's curve as a recursion reads it: a value and a mask for each of the model's tenors.

import { filled } from "../../math/autodiff/matrix.ts";
import type { Measurement } from "../../math/autodiff/recursion.ts";
import { sharingMask } from "../../math/autodiff/series.ts";
import { lruCache } from "../../util/cache.ts";
import { getOrCreate } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { sameTenors } from "../curves/tenor.ts";
import type { Years } from "../curves/units.ts";
import type { Model } from "./model.ts";

/** Nothing was seen, so the day only predicts. */
export const isBlank = ({ seen }: Measurement): boolean => !seen.includes(1);

/** A recursion starts from its first day's values, so that day must have some. */
export function dropLeadingBlanks(measurements: readonly Measurement[]): Measurement[] {
  const first = measurements.findIndex((measurement) => !isBlank(measurement));
  return measurements.slice(Math.max(0, first));
}

/** By their length. */
const fullMasks = new Map<number, readonly number[]>();

/** A day at the model's tenors: nothing if it has no quote there, and blank if it has too few. */
export function measurementOf(
  model: Model,
  tenors: readonly Years[],
  regressors: number,
  day: ZeroCurve,
): Measurement | undefined {
  if (sameTenors(day.tenors, tenors) && tenors.length >= Math.max(1, model.leastQuotes)) {
    const allSeen = getOrCreate(fullMasks, tenors.length, () => filled(tenors.length, 1));
    return { values: day.rates, seen: allSeen, extra: extraOf(model, tenors, regressors, day) };
  }

  const values: number[] = [];
  const seen: number[] = [];
  let quotes = 0;
  // Both lists of tenors ascend, so one pass matches them.
  let i = 0;
  for (const tenor of tenors) {
    while (day.tenors[i]! < tenor) i++;
    const isQuoted = day.tenors[i] === tenor;
    values.push(isQuoted ? day.rates[i]! : 0);
    seen.push(isQuoted ? 1 : 0);
    if (isQuoted) quotes++;
  }
  if (quotes === 0) return undefined;

  if (quotes < model.leastQuotes) {
    values.fill(0);
    seen.fill(0);
  }
  return { values, seen, extra: extraOf(model, tenors, regressors, day) };
}

function extraOf(model: Model, tenors: readonly Years[], regressors: number, day: ZeroCurve): readonly number[] {
  if (model.extra) return model.extra(day, tenors);
  return day.regressors?.length === regressors ? day.regressors : filled(regressors, 0);
}

const caches = lruCache<WeakMap<ZeroCurve, Measurement>>(16);

/** Of the days that have one. Each is remembered, since a rolling window meets the same days every week. */
export function measurementsOf(
  model: Model,
  tenors: readonly Years[],
  regressors: number,
  days: readonly ZeroCurve[],
): Measurement[] {
  const known = caches(`${model.id} ${tenors} ${regressors}`, () => new WeakMap());
  const measurements: Measurement[] = [];
  for (const day of days) {
    let measurement = known.get(day);
    if (!measurement) {
      measurement = measurementOf(model, tenors, regressors, day);
      if (!measurement) continue;
      measurement = sharingMask(measurement, measurements.at(-1));
      known.set(day, measurement);
    }
    measurements.push(measurement);
  }
  return measurements;
}
