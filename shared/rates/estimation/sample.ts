// Which tenors a model is fitted on, and whether the days can carry it.

import { leastBy } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { ascending } from "../curves/tenor.ts";
import { type BasisPoints, toPercent, type Years } from "../curves/units.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import type { Model } from "../models/model.ts";
import { rowsOf, type Sample } from "./likelihood.ts";

export const USUAL_MOST_TENORS = 20;
/** A tenor joins once it has this many quotes, or is quoted on half the days. */
const LEAST_HISTORY = 20;
const LEAST_DAYS = 20;
/** In order of preference. */
const BENCHMARKS: readonly Years[] = [10, 2, 5, 1, 30, 20, 3, 7, 0.25, 0.5, 15, 25, 40, 4, 12, 8, 6, 9, 1.5, 0.75];

/** The shortest, the longest, the benchmarks, and then whichever lies furthest from those chosen. */
function subsetOf(tenors: readonly Years[], count: number): Years[] {
  const preferred = [tenors[0]!, tenors.at(-1)!, ...BENCHMARKS.filter((tenor) => tenors.includes(tenor))];
  const chosen = [...new Set(preferred)].slice(0, count);
  const gap = (tenor: Years) => Math.min(...chosen.map((other) => Math.abs(Math.sqrt(tenor) - Math.sqrt(other))));
  while (chosen.length < count) chosen.push(leastBy(tenors, (tenor) => -gap(tenor)));
  return ascending(chosen);
}

function modelTenors(days: readonly ZeroCurve[], most: number, longest: Years): Years[] {
  const counts = new Map<Years, number>();
  // Most days quote the tenors of the day before, and a run of them is counted at once.
  for (let [from, to] = [0, 1]; from < days.length; to++) {
    const { tenors } = days[from]!;
    const next = days[to]?.tenors;
    if (next?.length === tenors.length && tenors.every((tenor, i) => tenor === next[i])) continue;
    for (const tenor of tenors) counts.set(tenor, (counts.get(tenor) ?? 0) + to - from);
    from = to;
  }
  const tenors = ascending(counts.keys()).filter(
    (tenor) => tenor <= longest && counts.get(tenor)! >= Math.min(LEAST_HISTORY, days.length / 2),
  );
  return tenors.length > most ? subsetOf(tenors, most) : tenors;
}

/** Throws an InputError that names what is lacking. */
export function sampleFor(
  model: Model,
  days: readonly ZeroCurve[],
  noiseFloor: BasisPoints,
  {
    mostTenors = USUAL_MOST_TENORS,
    longest = Number.POSITIVE_INFINITY,
  }: { mostTenors?: number | undefined; longest?: Years } = {},
): Sample {
  const tenors = modelTenors(days, mostTenors, longest);
  const regressors = days.at(-1)?.regressors?.length ?? 0;
  const sample = { days, tenors, regressors, noiseFloor: toPercent(noiseFloor), periodsPerYear: periodsPerYear(days) };
  if (tenors.length < model.leastTenors) {
    throw new InputError(
      `${model.id} needs ${model.leastTenors} tenors with some history, and the curve has ${tenors.length}.`,
    );
  }
  if (model.needsRegressors && regressors === 0) {
    throw new InputError(`${model.id} needs regressors known by the last day. Give them with --regressors.`);
  }
  const needed = Math.max(LEAST_DAYS, model.space(sample).coordinates.length / 2);
  const found = rowsOf(model, sample).filter(({ seen }) => seen.includes(1)).length;
  if (found < needed) {
    throw new InputError(
      `${model.id} needs ${Math.ceil(needed)} days with ${model.leastQuotes} or more quotes, and the curve has ${found}.`,
    );
  }
  if (days.every(({ rates }) => rates.every((rate, i) => rate === days[0]!.rates[i]))) {
    throw new InputError(
      `The curve never moves, so ${model.id} has nothing to estimate. Check the file, or use more days.`,
    );
  }
  return sample;
}
