// The least risk for a price on the gross position and on trading. It has min-variance's moments and shrinkage.
import { dotProduct } from "../../../math/least-squares.ts";
import { leastBy, mean, total } from "../../../math/statistics.ts";
import { firstOf } from "../../../util/collections.ts";
import { interpolate } from "../../curves/interpolation.ts";
import { type DayNumber, dayNumber } from "../../dates/dates.ts";
import type { MarkedInstrument } from "../../portfolio/marked-instrument.ts";
import { durationOf, type Valuation } from "../../pricing/valuation.ts";
import {
  addReturns,
  covarianceOfExposures,
  type EwmaCovariance,
  emptyCovariance,
  type Returns,
} from "../../risk/ewma-covariance.ts";
import { HALF_LIFE, type RiskDay } from "../../risk/return-history.ts";
import { hedgedFlows } from "../hedge-goal.ts";
import type { Objective } from "../trade-search/problem.ts";
import { SHRINKAGE } from "./min-variance.ts";
import { type EstimationInputs, LEAST_RETURN_DAYS, type Strategy } from "./strategy.ts";

/** Of a book that minimises its monthly error. The hedger stores it under these keys. */
export interface MonthlyMoments {
  /** The daily returns of the last month, oldest first. */
  recent: { readonly day: DayNumber; readonly returns: Returns }[];
  /** Of their sums. */
  readonly covariance: EwmaCovariance;
}

const MONTH_DAYS = 30;

export const efficient: Strategy<MonthlyMoments | undefined> = { leastInstruments: 1, update: updateMonthlyMoments };

function updateMonthlyMoments(known: MonthlyMoments | undefined, { day, errorHorizon }: EstimationInputs) {
  if (errorHorizon !== "month") return undefined;
  const moments: MonthlyMoments = known ?? { recent: [], covariance: emptyCovariance() };
  const returns = day.dailyPnl?.returns;
  if (!returns || returns.tenors.length === 0) return moments;
  const today = dayNumber(day.date);
  moments.recent = [...moments.recent.filter((past) => past.day > today - MONTH_DAYS), { day: today, returns }];
  const sums = returns.tenors.map((tenor) => total(moments.recent.map((past) => interpolate(past.returns, tenor))));
  addReturns(moments.covariance, { tenors: returns.tenors, rates: sums }, HALF_LIFE);
  return moments;
}

export interface EfficientInputs {
  readonly day: RiskDay;
  readonly covariance: EwmaCovariance;
  /** One for each unknown. */
  readonly instruments: readonly MarkedInstrument[];
  /** The sign of the hedge. */
  readonly direction: number;
  readonly goal: Valuation;
  /** The part of it that the positions held do not match. */
  readonly unmatched: Valuation;
}

/**
 * ½·(e′Ce + κ·|h − u|²) / l′Cl, in exposures to the key rates: e is the error's, h the hedge's, l that of the book's
 * larger side, and u what the hedge is shrunk toward. Shrinking exposures, and not positions, gives no reward for
 * splitting one swap into two.
 */
export function efficientObjective(inputs: EfficientInputs): Objective {
  const { day, instruments, direction, goal, unmatched } = inputs;
  const perBook = ({ exposure }: Valuation) => exposure.map((amount) => amount / day.size);
  const loadings = instruments.map(({ perUnit }) =>
    perUnit.exposure.map((amount) => (direction * amount) / perUnit.presentValue),
  );
  const error = perBook(unmatched).map((amount) => -amount);
  const prior = priorExposure(goal, instruments);
  const offPrior = error.map((amount, k) => amount + (goal.exposure[k]! - prior[k]!) / day.size);

  const ofHoldings = perBook(day.target).map((amount, k) => amount - day.liability.exposure[k]! / day.size);
  const moments = momentsOf(inputs, [...loadings, error, perBook(hedgedFlows(day)), ofHoldings]);
  const errorIndex = instruments.length;
  const sideVariances = [errorIndex + 1, errorIndex + 2].map((i) => moments[i]![i]!);
  const unitVariances = instruments.map(({ perUnit }, i) => moments[i]![i]! / durationOf(perUnit) ** 2);
  const meanVariance = mean(unitVariances.filter((_, i) => instruments[i]!.isEligible));
  // A book whose flows are short, or offset each other, is measured against a year of duration.
  const scale = Math.max(...sideVariances, meanVariance * sizeMultiple(day) ** 2);
  const kappa = SHRINKAGE * meanVariance;
  return {
    hessian: loadings.map((one, i) =>
      loadings.map((other, j) => (moments[i]![j]! + kappa * dotProduct(one, other)) / scale),
    ),
    gradient: loadings.map((one, i) => (moments[i]![errorIndex]! + kappa * dotProduct(one, offPrior)) / scale),
    equalities: [],
  };
}

/** Prices are per share of the book's larger side, so that a small liability does not make trading cheap. */
export function sizeMultiple({ securities, size }: RiskDay): number {
  return securities ? Math.max(1, Math.abs(securities.value - securities.cash) / size) : 1;
}

/** Until there are enough returns, or while no rate has moved, all rates are taken to move together. */
function momentsOf({ day, covariance }: EfficientInputs, exposures: readonly number[][]): number[][] {
  if (day.history.days >= LEAST_RETURN_DAYS) {
    const moments = covarianceOfExposures(covariance, day.curve.keyTenors, exposures);
    if (firstOf(firstOf(moments)) > 0) return moments;
  }
  const durations = exposures.map(total);
  return durations.map((one) => durations.map((other) => one * other));
}

/** The goal's own exposures, with those past the longest instrument moved into that instrument. */
function priorExposure(goal: Valuation, instruments: readonly MarkedInstrument[]): number[] {
  const eligible = instruments.filter(({ isEligible }) => isEligible);
  const { exposure, moneyDuration } = leastBy(eligible, ({ tenor }) => -tenor).perUnit;
  const lastKey = exposure.findLastIndex((amount) => Math.abs(amount) > 1e-6 * moneyDuration);
  // `slice` would box these numbers, and V8 would then box those of every array that is summed.
  const beyond = total(goal.exposure.map((amount, k) => (k > lastKey ? amount : 0)));
  return goal.exposure.map((amount, k) => (k <= lastKey ? amount : 0) + (beyond * exposure[k]!) / moneyDuration);
}
