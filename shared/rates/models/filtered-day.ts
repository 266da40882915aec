import { dotProduct } from "../../math/least-squares.ts";
import { rootMeanSquare } from "../../math/statistics.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { Report } from "./model.ts";
import { staticFit } from "./static-fit.ts";
import type { CurveEstimate, FilteredDay } from "./types.ts";

/** A zero rate, and its derivatives by what the estimate's covariance describes. */
export function linearised({ factors, decays, covariance }: CurveEstimate, tenor: Years) {
  const gradient = loadings(tenor, decays);
  const rate: Percent = dotProduct(gradient, factors);
  for (let k = 0; gradient.length < covariance.length; k++) {
    const x = decays[k]! * tenor;
    const curvature = gradient[2 + k]!;
    gradient.push(factors[2 + k]! * (x * Math.exp(-x) - curvature) - (k === 0 ? factors[1]! * curvature : 0));
  }
  return { rate, gradient };
}

export function deviationAlong({ covariance }: CurveEstimate, gradient: readonly number[]): number {
  return Math.sqrt(
    Math.max(
      0,
      covariance.reduce((sum, row, i) => sum + gradient[i]! * dotProduct(row, gradient), 0),
    ),
  );
}

export function filteredDay(
  zero: ZeroCurve,
  tenors: readonly Years[],
  report: Report,
  logLikelihood: number,
  volatility: Percent | null,
): FilteredDay {
  const points = tenors.map((tenor) => linearised(report, tenor));
  const { factors, decays, nextDecays, covariance } = report;
  return {
    date: zero.date,
    logLikelihood,
    factors,
    decays,
    nextDecays,
    covariance,
    volatility,
    tenors,
    fitted: points.map(({ rate }) => rate),
    uncertainty: points.map(({ gradient }) => deviationAlong(report, gradient)),
    residuals: tenors.map((tenor, i) => {
      const rate = rateAt(zero, tenor);
      return rate === null ? null : rate - points[i]!.rate;
    }),
  };
}

/** A day on its own, as before the first fit. */
export function staticDay(zero: ZeroCurve, tenors = zero.tenors): FilteredDay {
  const estimate = staticFit(zero, 1);
  return filteredDay(zero, tenors, { ...estimate, nextDecays: estimate.decays }, 0, null);
}

/** The filtered zero rate at any tenor. */
export const fittedAt = (day: Pick<FilteredDay, keyof CurveEstimate | "tenors" | "fitted">, tenor: Years): Percent =>
  day.fitted[day.tenors.indexOf(tenor)] ?? linearised(day, tenor).rate;

type Quoted = Pick<FilteredDay, "tenors" | "fitted" | "residuals">;

/** The root mean square change of the zero rates that both days quote. */
export function moveBetween(before: Quoted, after: Quoted): Percent | null {
  const quoteAt = ({ tenors, fitted, residuals }: Quoted, tenor: Years) =>
    fitted[tenors.indexOf(tenor)]! + (residuals[tenors.indexOf(tenor)] ?? Number.NaN);
  const changes = after.tenors.map((tenor) => quoteAt(after, tenor) - quoteAt(before, tenor)).filter(Number.isFinite);
  return changes.length > 0 ? rootMeanSquare(changes) : null;
}
