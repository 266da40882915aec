// The twelve processes that generate the data of Koopman, Lucas and Zamojski (2017), section 4, calibrated to a curve.

import { apply, cholesky, minus, plus } from "../../math/autodiff/matrix.ts";
import { plain } from "../../math/autodiff/tree.ts";
import type { Random } from "../../math/random.ts";
import { rootMeanSquare } from "../../math/statistics.ts";
import { firstOf, zip } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { nelsonSiegel } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import { predictorOf } from "../forecasting/predictor.ts";
import { variancesOf } from "../models/predictive.ts";
import type { KalmanParams } from "../models/state-space/kalman-step.ts";
import type { FilteredDay } from "../models/types.ts";
import type { FitModel } from "./compare.ts";
import { fixedFilter } from "./fixed-filter.ts";

export interface Truth {
  readonly name: string;
  /** The factors and volatilities follow the paths filtered from the base curve, or are drawn. */
  readonly paths: "filtered" | "drawn";
  /** Of the noise: fixed, one path for all tenors, or a path for each. */
  readonly volatility: "constant" | "shared" | "own";
  /** Of the noise's t distribution. Null for the normal. */
  readonly degrees: number | null;
  /** Of the noise between any two tenors. */
  readonly correlation: number;
}

const distributionName = (degrees: number | null): string => (degrees ? `t${degrees}` : "n");

function deterministicTruths(degrees: number | null): Truth[] {
  const prefix = `det-${distributionName(degrees)}`;
  return [
    { name: `${prefix}-ptv-c`, paths: "filtered", volatility: "own", degrees, correlation: 0.35 },
    { name: `${prefix}-ptv`, paths: "filtered", volatility: "own", degrees, correlation: 0 },
    { name: `${prefix}-1tv`, paths: "filtered", volatility: "shared", degrees, correlation: 0 },
  ];
}

function stochasticTruths(degrees: number | null): Truth[] {
  const prefix = `sto-${distributionName(degrees)}`;
  return [
    { name: `${prefix}-1tv`, paths: "drawn", volatility: "shared", degrees, correlation: 0 },
    { name: `${prefix}-1c`, paths: "drawn", volatility: "constant", degrees, correlation: 0 },
  ];
}

export const TRUTHS: readonly Truth[] = [
  ...[30, null].flatMap(deterministicTruths),
  ...[30, 50, null].flatMap(stochasticTruths),
];

/** The autoregression of a drawn log variance. */
const LOG_VARIANCE = { persistence: 0.98, noise: 0.15 };

type FixedDecayParams = KalmanParams & { readonly lambda: readonly number[] };

/** What the truths take from the base curve. */
export interface Calibration {
  readonly tenors: readonly Years[];
  /** The dynamics of drawn factors. */
  readonly kalman: FixedDecayParams;
  /** The filtered paths. `deviations` are those of the next day's prediction errors, by tenor. */
  readonly days: readonly (FilteredDay & { readonly deviations: readonly Percent[] })[];
  /** Each tenor's root mean square of those. */
  readonly usualDeviations: readonly Percent[];
}

export interface SimulatedDay {
  /** The curve without its noise. */
  readonly trueRates: readonly Percent[];
  readonly zero: ZeroCurve;
}

export async function calibrate(zeros: readonly ZeroCurve[], fit: FitModel): Promise<Calibration> {
  const kalman = await fit("kf-pc", zeros);
  const scoreDriven = await fit("gas-t-ptv", zeros);
  const days = [...fixedFilter(zeros, scoreDriven)].flatMap(({ day, filter, state }) => {
    if (!filter || !state) return [];
    return { ...day, deviations: variancesOf(predictorOf(filter, state).outlook).map(Math.sqrt) };
  });
  const { tenors } = scoreDriven;
  const usualDeviations = tenors.map((_, i) => rootMeanSquare(days.map(({ deviations }) => deviations[i]!)));
  return { tenors, kalman: kalman.params as unknown as FixedDecayParams, days, usualDeviations };
}

/** Factors and a log variance are drawn under every truth, though only some use them. */
export function simulateTruth(calibration: Calibration, truth: Truth, random: Random): SimulatedDay[] {
  const { tenors, kalman, days, usualDeviations } = calibration;
  const shockLoadings = cholesky(kalman.stateCov);
  const usualSize = rootMeanSquare(usualDeviations);
  const isDrawn = truth.paths === "drawn";
  let drawnFactors = firstOf(days).factors;
  let logVariance = 0;

  return days.map((day) => {
    const expected = plus(kalman.mean, apply(kalman.transition, minus(drawnFactors, kalman.mean)));
    const shocks = drawnFactors.map(() => random.normal());
    drawnFactors = plain(plus(expected, apply(shockLoadings, shocks)));
    logVariance = LOG_VARIANCE.persistence * logVariance + LOG_VARIANCE.noise * random.normal();

    const { factors, decays } = isDrawn ? { factors: drawnFactors, decays: kalman.lambda } : day;
    const trueRates = tenors.map((tenor) => nelsonSiegel(tenor, factors, decays));
    const sharedScale = isDrawn ? Math.exp(logVariance / 2) : rootMeanSquare(day.deviations) / usualSize;
    const deviationsByVolatility = {
      constant: usualDeviations.map(() => usualSize),
      shared: usualDeviations.map((deviation) => deviation * sharedScale),
      own: day.deviations,
    };
    const rates = addNoise(trueRates, deviationsByVolatility[truth.volatility], truth, random);
    return { trueRates, zero: { kind: "zero", date: day.date, tenors, rates } };
  });
}

/** Multivariate t or normal noise, with one common shock for the correlation. */
function addNoise(
  rates: readonly Percent[],
  deviations: readonly Percent[],
  { degrees, correlation }: Truth,
  random: Random,
): Percent[] {
  const tailScale = degrees ? Math.sqrt(degrees / random.chiSquared(degrees)) : 1;
  const commonShock = Math.sqrt(correlation) * random.normal();
  return zip(rates, deviations).map(([rate, deviation]) => {
    const shock = commonShock + Math.sqrt(1 - correlation) * random.normal();
    return rate + tailScale * deviation * shock;
  });
}
