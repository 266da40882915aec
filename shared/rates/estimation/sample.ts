// Which tenors a model is fitted on, and whether the days can carry it.

import type { Measurement } from "../../math/autodiff/recursion.ts";
import { firstOf, getOrCreate } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { ascending, sameTenors } from "../curves/tenor.ts";
import { subsetOf, USUAL_MOST_TENORS } from "../curves/tenor-subset.ts";
import { type BasisPoints, toPercent, type Years } from "../curves/units.ts";
import { periodsPerYear } from "../dates/frequency.ts";
import { dropLeadingBlanks, isBlank, measurementsOf } from "../models/measurements.ts";
import type { Model, ModelDimensions } from "../models/model.ts";

export interface Sample extends ModelDimensions {
  readonly days: readonly ZeroCurve[];
}

export interface TenorLimits {
  readonly mostTenors?: number | undefined;
  readonly longestTenor?: Years;
}

/** A tenor joins once it has this many quotes, or is quoted on half the days. */
const LEAST_HISTORY = 20;
const LEAST_DAYS = 20;

/** On how many days each tenor is quoted. Most days have the tenors of the day before, so a run is counted at once. */
function quoteCounts(days: readonly ZeroCurve[]): Map<Years, number> {
  const counts = new Map<Years, number>();
  let run = 0;
  for (let t = 0; t < days.length; t++) {
    const { tenors } = days[t]!;
    run++;
    const next = days[t + 1];
    if (next && sameTenors(tenors, next.tenors)) continue;
    for (const tenor of tenors) counts.set(tenor, (counts.get(tenor) ?? 0) + run);
    run = 0;
  }
  return counts;
}

function modelTenors(days: readonly ZeroCurve[], limits: TenorLimits): readonly Years[] {
  const { mostTenors = USUAL_MOST_TENORS, longestTenor = Number.POSITIVE_INFINITY } = limits;
  const leastQuotes = Math.min(LEAST_HISTORY, days.length / 2);
  const eligible = [...quoteCounts(days)].filter(([tenor, count]) => tenor <= longestTenor && count >= leastQuotes);
  const tenors = ascending(eligible.map(([tenor]) => tenor));
  return subsetOf(tenors, mostTenors);
}

/** What the model observes, from the first day that can start it. */
function measure(model: Model, sample: Sample): readonly Measurement[] {
  if (model.measurements) return model.measurements(sample.days, sample);
  const regressors = model.needsRegressors ? sample.regressors : 0;
  return dropLeadingBlanks(measurementsOf(model, sample.tenors, regressors, sample.days));
}

const measured = new WeakMap<Sample, Map<Model, readonly Measurement[]>>();

/** `measure`, remembered, since the check of a sample and its likelihood both need it. */
export function sampleMeasurements(model: Model, sample: Sample): readonly Measurement[] {
  const byModel = getOrCreate(measured, sample, () => new Map());
  return getOrCreate(byModel, model, () => measure(model, sample));
}

function checkSample(model: Model, sample: Sample): void {
  const { days, tenors, regressors } = sample;
  if (tenors.length < model.leastTenors) {
    throw new InputError(
      `${model.id} needs ${model.leastTenors} tenors with some history, and the curve has ${tenors.length}.`,
    );
  }
  if (model.needsRegressors && regressors === 0) {
    throw new InputError(`${model.id} needs regressors known by the last day. Give them with --regressors.`);
  }

  const freeParameters = model.space(sample).transforms.length;
  const needed = model.leastDays ?? Math.ceil(Math.max(LEAST_DAYS, freeParameters / 2));
  const usable = sampleMeasurements(model, sample).filter((measurement) => !isBlank(measurement)).length;
  if (usable < needed) {
    throw new InputError(
      `${model.id} needs ${needed} days with ${model.leastQuotes} or more quotes, and the curve has ${usable}.`,
    );
  }

  const firstRates = firstOf(days).rates;
  const hasMovesToEstimate = !model.fitsEachDayAlone;
  if (hasMovesToEstimate && days.every(({ rates }) => rates.every((rate, i) => rate === firstRates[i]))) {
    throw new InputError(
      `The curve never moves, so ${model.id} has nothing to estimate. Check the file, or use more days.`,
    );
  }
}

/** Throws an InputError that names what is lacking. */
export function sampleFor(
  model: Model,
  days: readonly ZeroCurve[],
  noiseFloor: BasisPoints,
  limits: TenorLimits = {},
): Sample {
  const sample = {
    days,
    tenors: modelTenors(days, limits),
    regressors: days.at(-1)?.regressors?.length ?? 0,
    noiseFloor: toPercent(noiseFloor),
    periodsPerYear: periodsPerYear(days),
  };
  checkSample(model, sample);
  return sample;
}
