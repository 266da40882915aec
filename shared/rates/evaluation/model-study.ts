// The models against known truths, on the design of Koopman, Lucas and Zamojski (2017), section 4.

import { seededRandom } from "../../math/random.ts";
import { mean, rootMeanSquare } from "../../math/statistics.ts";
import { zip } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type BasisPoints, type Percent, toBasisPoints } from "../curves/units.ts";
import type { Fit } from "../estimation/fit.ts";
import type { Stepped } from "../models/live-step.ts";
import type { FitModel } from "./compare.ts";
import { fixedFilter } from "./fixed-filter.ts";
import { calibrate, type SimulatedDay, simulateTruth, type Truth } from "./truths.ts";

const NOISE_STRUCTURES = ["1c", "pc", "1tv", "ptv", "ptv-c"];
const SCORE_DRIVEN_MODELS = NOISE_STRUCTURES.flatMap((noise) => [`gas-n-${noise}`, `gas-t-${noise}`]);

/** Those of the paper. */
export const THIRTEEN_MODELS = ["kf-1c", "kf-pc", "sv-t-1tv", ...SCORE_DRIVEN_MODELS];

const HELD_OUT_DAYS = 50;

interface ModelStudyOptions {
  readonly replications: number;
  readonly seed: number;
  readonly models: readonly string[];
  readonly truths: readonly Truth[];
}

/** Errors are from the true curve, in bp. */
interface Scores {
  readonly aicPerDay: number;
  /** Of the filtered curve, on the days that the model was fitted to. */
  readonly inSampleRmse: BasisPoints;
  /** Of one-step predictions of the days that were held out. */
  readonly outOfSampleRmse: BasisPoints;
}

/** A row for each truth and model, with its mean scores over the replications. */
export async function modelStudy(zeros: readonly ZeroCurve[], options: ModelStudyOptions, fit: FitModel) {
  const calibration = await calibrate(zeros, fit);
  const random = seededRandom(options.seed);
  const rows: ({ truth: string; model: string } & Scores)[] = [];
  for (const truth of options.truths) {
    const results = options.models.map((model) => ({ model, scores: [] as Scores[] }));
    for (let n = 0; n < options.replications; n++) {
      const sample = simulateTruth(calibration, truth, random);
      const simulated = sample.map(({ zero }) => zero);
      // Every model gets the same array, by which the fitter knows the fits of nested models on these days.
      const training = simulated.slice(0, simulated.length - HELD_OUT_DAYS);
      for (const { model, scores } of results) scores.push(scoreFit(await fit(model, training), sample));
    }
    for (const { model, scores } of results) rows.push({ truth: truth.name, model, ...meanScores(scores) });
  }
  return rows;
}

function scoreFit(fit: Fit, sample: readonly SimulatedDay[]): Scores {
  const trainingDays = sample.length - HELD_OUT_DAYS;
  if (trainingDays <= 0) throw new RangeError(`The sample is shorter than the ${HELD_OUT_DAYS} days to hold out.`);
  const zeros = sample.map(({ zero }) => zero);
  const stepped = [...fixedFilter(zeros, fit)];
  const filtered = stepped.slice(0, trainingDays).map(({ day }) => day.fitted);
  const predicted = stepped.slice(trainingDays - 1, -1).map(predictionAfter);
  return {
    aicPerDay: fit.aic / trainingDays,
    inSampleRmse: distanceFromTruth(filtered, sample.slice(0, trainingDays)),
    outOfSampleRmse: distanceFromTruth(predicted, sample.slice(trainingDays)),
  };
}

function predictionAfter({ day, filter, state }: Stepped): readonly Percent[] {
  if (!filter || !state) throw new RangeError(`The filter has no state on ${day.date}.`);
  // gas-curve expects no change.
  return filter.predictor?.(state).outlook.mean ?? day.fitted;
}

/** The root mean square over all days and tenors. */
function distanceFromTruth(curves: readonly (readonly Percent[])[], sample: readonly SimulatedDay[]): BasisPoints {
  const errors = zip(curves, sample).flatMap(([rates, { trueRates }]) =>
    rates.map((rate, i) => toBasisPoints(rate - trueRates[i]!)),
  );
  return rootMeanSquare(errors);
}

function meanScores(scores: readonly Scores[]): Scores {
  return {
    aicPerDay: mean(scores.map(({ aicPerDay }) => aicPerDay)),
    inSampleRmse: mean(scores.map(({ inSampleRmse }) => inSampleRmse)),
    outOfSampleRmse: mean(scores.map(({ outOfSampleRmse }) => outOfSampleRmse)),
  };
}
