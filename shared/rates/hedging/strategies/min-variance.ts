// The strategies that regress the book's returns on the instruments', with no model of the curve.
import { mean } from "../../../math/statistics.ts";
import {
  addReturns,
  blend,
  covarianceOfExposures,
  type EwmaCovariance,
  emptyCovariance,
} from "../../risk/ewma-covariance.ts";
import type { QuadraticProgramme } from "../quadratic-programme.ts";
import { holdLongest } from "./duration-matching.ts";
import { type HedgeInputs, LEAST_RETURN_DAYS, type Strategy } from "./strategy.ts";

/** As a share of the instruments' mean variance. */
export const SHRINKAGE = 0.01;

/** Chosen on the US Treasury curve, at no larger a gross position than min-variance's. */
const ADAPTIVE = { halfLife: 20, share: 0.5, shrinkage: 0.03 };

export const minVariance: Strategy = {
  leastInstruments: 1,
  programme: (inputs) => ridgeRegression(inputs, inputs.day.history.covariance, SHRINKAGE),
};

/** min-variance on a blend of its covariance and that of the last weeks, each scaled to the same volatility. */
export const adaptive: Strategy<EwmaCovariance> = {
  leastInstruments: 1,
  update(recent = emptyCovariance(), { day: { dailyPnl } }) {
    if (dailyPnl && dailyPnl.returns.tenors.length > 0) addReturns(recent, dailyPnl.returns, ADAPTIVE.halfLife);
    return recent;
  },
  programme(inputs, recent = emptyCovariance()) {
    const covariance = blend(recent, inputs.day.history.covariance, ADAPTIVE.share);
    return ridgeRegression(inputs, covariance, ADAPTIVE.shrinkage);
  },
};

/** a = (C + κ·Id)⁻¹(c + κ·u). C is the instruments' covariance, c theirs with the book, and u the `longest` hedge. */
function ridgeRegression(inputs: HedgeInputs, covariance: EwmaCovariance, shrinkage: number): QuadraticProgramme {
  const { day, instruments } = inputs;
  const prior = holdLongest(inputs);
  if (day.history.days < LEAST_RETURN_DAYS) return prior;

  const exposures = instruments.map(({ perUnit }) => perUnit.exposure.map((amount) => amount / perUnit.moneyDuration));
  const bookExposure = day.target.exposure.map((amount) => amount / day.size);
  const joint = covarianceOfExposures(covariance, day.curve.keyTenors, [...exposures, bookExposure]);
  const bookIndex = instruments.length;
  const rows = joint.slice(0, bookIndex);
  const kappa = shrinkage * mean(rows.map((row, i) => row[i]!));
  const hasVariance = kappa > 0;
  if (!hasVariance) return prior;

  return {
    hessian: rows.map((row, i) => row.slice(0, bookIndex).map((entry, j) => entry + (i === j ? kappa : 0))),
    linearTerm: rows.map((row, i) => row[bookIndex]! + kappa * prior.linearTerm[i]!),
    equalities: [],
  };
}
