// One day of gas-curve: a Kalman filter whose state is the rate at each tenor, and whose quotes are exact.

import {
  cholesky,
  diagonalOf,
  entryAt,
  filled,
  lowerTriangle,
  type Matrix,
  matrixSum,
  minus,
  type Vector,
} from "../../../../math/autodiff/matrix.ts";
import type { Measurement, Recursion } from "../../../../math/autodiff/recursion.ts";
import {
  add,
  clamp,
  div,
  exp,
  ifPositive,
  log,
  max,
  mul,
  type Scalar,
  sqrt,
  square,
  sub,
  sum,
} from "../../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../../math/autodiff/tree.ts";
import { bandWidth } from "../../../../math/distributions.ts";
import {
  firstMoments,
  type GasCurveParams,
  type Moments,
  type Move,
  moveCovariance,
  studentConstant,
  sumOfLogs,
  updateMoments,
} from "./move-covariance.ts";

export interface GasCurveState {
  /** The filtered rates, x. */
  readonly rates: Vector;
  /** The lower triangle of their covariance P. It is 0 wherever the last day had a quote. */
  readonly errors: Matrix;
  /** The last day as it was seen. Moves are measured from it and not from x, so that the moments do not rest on P. */
  readonly last: { readonly values: Vector; readonly seen: Vector };
  readonly moments: Moments;
  /** The logarithm of a factor on the variances of filled rates. See `recalibrated`. */
  readonly calibration: Scalar;
}

export interface GasCurveReport {
  readonly rates: readonly number[];
  /** Of the rates' errors. */
  readonly variances: readonly number[];
  /** The joint Student t log density of the day's quotes. */
  readonly logDensity: number;
}

export interface GasCurvePrediction {
  readonly volatility: number;
  readonly rates: readonly number[];
  /** L, where L·L′ = P + Q is the covariance of the next day's rates about today's. */
  readonly loadings: readonly (readonly number[])[];
}

const CALIBRATED_LEVEL = 0.8;
const CALIBRATION_GAIN = 0.1;
const MOST_CALIBRATION = 3;

/** For each tenor, the nearest known change at or before it in this order. `exists` is 0 until there is one. */
function nearestKnown({ changes, isKnown }: Move, positions: Vector, order: readonly number[]) {
  const nearest: { change: Scalar; position: Scalar; exists: Scalar }[] = [];
  let found: (typeof nearest)[number] = { change: 0, position: 0, exists: 0 };
  for (const i of order) {
    const known = isKnown[i]!;
    found = {
      change: ifPositive(known, changes[i]!, found.change),
      position: ifPositive(known, positions[i]!, found.position),
      exists: max(known, found.exists),
    };
    nearest[i] = found;
  }
  return nearest;
}

/** Only a tenor that both days quote has a move. The others' are interpolated, so that the moments stay a covariance. */
function moveSince(last: GasCurveState["last"], { values, seen }: Traced<Measurement>, positions: Vector): Move {
  const isKnown = seen.map((isSeen, i) => mul(isSeen, last.seen[i]!));
  const known = { changes: values.map((value, i) => sub(value, last.values[i]!)), isKnown };
  const order = [...positions.keys()];
  const shorter = nearestKnown(known, positions, order);
  const longer = nearestKnown(known, positions, order.toReversed());

  const changes = positions.map((position, i) => {
    const left = shorter[i]!;
    const right = longer[i]!;
    const share = div(sub(position, left.position), max(sub(right.position, left.position), 1e-12));
    const between = add(left.change, mul(share, sub(right.change, left.change)));
    return ifPositive(left.exists, ifPositive(right.exists, between, left.change), right.change);
  });
  return { changes, isKnown };
}

/**
 * The Kalman update, as a sweep over the quoted tenors (Goodnight 1979). With F their covariance and v their surprise,
 * it leaves −F⁻¹ and F⁻¹·v at those tenors, and the conditional covariance and error at the others.
 */
function conditionOnQuotes(predicted: Vector, covariance: Matrix, { values, seen }: Traced<Measurement>) {
  let swept: Matrix = lowerTriangle(covariance);
  let surprises = minus(values, predicted);
  const squares: Scalar[] = [];
  const pivots: Scalar[] = [];
  for (const [k, isSeen] of seen.entries()) {
    const column = seen.map((_, i) => entryAt(swept, Math.max(i, k), Math.min(i, k)));
    const precision = div(isSeen, column[k]!);
    const gains = column.map((entry) => mul(entry, precision));
    const surprise = surprises[k]!;
    const sweptColumn = gains.with(k, sub(0, precision)).map((entry, i) => ifPositive(isSeen, entry, column[i]!));

    swept = swept.map((row, i) =>
      row.map((entry, j) => {
        if (i === k) return sweptColumn[j]!;
        return j === k ? sweptColumn[i]! : sub(entry, mul(gains[i]!, column[j]!));
      }),
    );
    surprises = surprises.map((other, i) =>
      i === k ? ifPositive(isSeen, mul(surprise, precision), surprise) : sub(other, mul(gains[i]!, surprise)),
    );
    squares.push(mul(square(surprise), precision));
    pivots.push(ifPositive(isSeen, column[k]!, 1));
  }

  const isMissing = seen.map((isSeen) => sub(1, isSeen));
  return {
    rates: values.map((value, i) => ifPositive(seen[i]!, value, sub(value, surprises[i]!))),
    errors: swept.map((row, i) => row.map((entry, j) => mul(entry, mul(isMissing[i]!, isMissing[j]!)))),
    /** v′·F⁻¹·v. */
    distance: sum(squares),
    logDeterminant: sumOfLogs(pivots),
    /** For each quote, the squared standardised error with which it would have been filled. */
    leftOut: diagonalOf(swept).map((entry, i) => mul(seen[i]!, div(square(surprises[i]!), sub(0, entry)))),
  };
}

/**
 * The factor rises while more than a fifth of the quotes would have been filled outside their 80% band, and falls
 * otherwise (Robbins and Monro 1951).
 */
function recalibrated(calibration: Scalar, leftOut: Vector, quotes: Scalar, factor: Scalar): Scalar {
  const limit = mul(factor, bandWidth(CALIBRATED_LEVEL) ** 2);
  const misses = sum(leftOut.map((squared) => ifPositive(sub(squared, limit), 1, 0)));
  const excess = sub(div(misses, max(quotes, 1)), 1 - CALIBRATED_LEVEL);
  const moved = clamp(add(calibration, mul(CALIBRATION_GAIN, excess)), -MOST_CALIBRATION, MOST_CALIBRATION);
  return ifPositive(sum(leftOut), moved, calibration);
}

/** `positions` are the tenors' `logTenor`. They may be symbols, so that one kernel serves any curve of this size. */
export function gasCurveRecursion(
  params: Traced<GasCurveParams>,
  positions: Vector,
): Recursion<GasCurveState, Traced<GasCurveReport>, Traced<GasCurvePrediction>> {
  const { nu } = params;
  const zeros = filled(positions.length, 0);

  return {
    start: ({ values }) => ({
      rates: values,
      errors: lowerTriangle(filled(positions.length, zeros)),
      last: { values, seen: zeros },
      moments: firstMoments(positions),
      calibration: 0,
    }),

    step(state, day) {
      const covariance = moveCovariance(params, positions, state.moments);
      const move = moveSince(state.last, day, positions);
      const { next: moments, logLikelihood } = updateMoments(params, state.moments, covariance, move);

      // The curve takes the whole of a move, since a large one is real. Only the moments discount it.
      const update = conditionOnQuotes(state.rates, matrixSum(state.errors, covariance), day);
      const { rates, errors, distance, logDeterminant, leftOut } = update;

      const quotes = sum(day.seen);
      const tail = mul(add(nu, quotes), log(add(1, div(distance, sub(nu, 2)))));
      const logDensity = sub(studentConstant(nu, quotes), mul(0.5, add(logDeterminant, tail)));
      // Under Student's t, a surprise in the quotes widens what is expected of the rest.
      const widening = div(add(sub(nu, 2), distance), add(sub(nu, 2), quotes));
      const factor = mul(widening, exp(state.calibration));
      const variances = diagonalOf(errors).map((variance) => mul(variance, factor));
      const calibration = recalibrated(state.calibration, leftOut, quotes, factor);

      const last = { values: day.values, seen: day.seen };
      const next = { rates, errors, last, moments, calibration };
      return { next, logLikelihood, report: { rates, variances, logDensity } };
    },

    predict(state) {
      const covariance = moveCovariance(params, positions, state.moments);
      const volatility = sqrt(div(sum(diagonalOf(covariance)), positions.length));
      return { rates: state.rates, loadings: cholesky(matrixSum(state.errors, covariance)), volatility };
    },
  };
}
