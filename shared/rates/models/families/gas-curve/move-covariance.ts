// The score-driven covariance Q of the day's move v. docs/equations.md has the equations.
//
// The likelihood reads only Q's diagonal and the entries beside it, and those depend on no others. So a fit costs time
// in proportion to the tenors, though the live filter carries the whole matrix.

import {
  entryAt,
  lowerTriangle,
  type Matrix,
  mirrored,
  symmetric,
  type Vector,
} from "../../../../math/autodiff/matrix.ts";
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
  tracedLogGamma,
} from "../../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../../math/autodiff/tree.ts";
import type { Percent } from "../../../curves/units.ts";

export interface GasCurveParams {
  /** The gains of the two moment matrices. */
  readonly slow: number;
  readonly fast: number;
  /** The fast matrix's share of the covariance. */
  readonly share: number;
  /** The weight of a correlation that falls with the distance between tenors. */
  readonly shrink: number;
  /** Of the log scale: the gain on its score, and the share of it that is lost each day. */
  readonly gain: number;
  readonly fade: number;
  /** Student's degrees of freedom. */
  readonly nu: number;
}

/** The matrices are lower triangles. */
export interface Moments {
  readonly slow: Matrix;
  readonly fast: Matrix;
  readonly logScale: Scalar;
  /** 1/t, the least gain. It makes the first days' moments plain averages. */
  readonly leastGain: Scalar;
}

/** A day's move at every tenor. Where `isKnown` is 0 it has been interpolated. */
export interface Move {
  readonly changes: Vector;
  readonly isKnown: Vector;
}

/** The moments start as if from two moves of this size. */
const FIRST_DEVIATION: Percent = 0.05;
const FIRST_GAIN = 1 / 3;
/** Keeps the covariance invertible where a rate never moves. */
const LEAST_DEVIATION: Percent = 0.0002;
/** In `logTenor`: the distance over which the assumed correlation falls to 1/e. */
const CORRELATION_LENGTH = 4;
/** A sum of squared standardised moves that is only rounding. */
const NO_MOVE = 1e-12;
const MOST_LOG_SCALE = 5;
/** So many variances can be multiplied without underflow, which saves their logarithms. */
const FACTORS_PER_LOGARITHM = 12;

/** Kᵢⱼ = exp(−(uᵢ − uⱼ)/4) for i ≥ j, where u ascends. */
function assumedCorrelation(positions: Vector): Matrix {
  const entry = (i: number, j: number) => exp(div(sub(positions[j]!, positions[i]!), CORRELATION_LENGTH));
  return symmetric(positions.length, (i, j) => (i === j ? 1 : entry(i, j)));
}

export function firstMoments(positions: Vector): Moments {
  const correlation = lowerTriangle(assumedCorrelation(positions));
  const moments = correlation.map((row) => row.map((entry) => mul(entry, FIRST_DEVIATION ** 2)));
  return { slow: moments, fast: moments, logScale: 0, leastGain: FIRST_GAIN };
}

const toward = (from: Scalar, to: Scalar, share: Scalar) => add(from, mul(share, sub(to, from)));

/** Q = eᵃ·((1 − shrink)·H + shrink·D·K·D), where H mixes the two moments and D² is its diagonal. */
export function moveCovariance(params: Traced<GasCurveParams>, positions: Vector, moments: Moments): Matrix {
  const correlation = assumedCorrelation(positions);
  const mixed = moments.slow.map((row, i) =>
    row.map((slow, j) => toward(slow, entryAt(moments.fast, i, j), params.share)),
  );
  const variances = mixed.map((row, i) => add(row[i]!, LEAST_DEVIATION ** 2));
  const deviations = variances.map(sqrt);
  const scale = exp(moments.logScale);

  const lower = mixed.map((row, i) =>
    row.map((moment, j) => {
      if (i === j) return mul(scale, variances[i]!);
      const assumed = mul(deviations[i]!, deviations[j]!, entryAt(correlation, i, j));
      return mul(scale, toward(moment, assumed, params.shrink));
    }),
  );
  return mirrored(lower);
}

/** One term of the composite likelihood. Its square is 0 and its variance 1 where it is not known. */
interface Term {
  readonly isKnown: Scalar;
  readonly variance: Scalar;
  /** Of the standardised move. */
  readonly square: Scalar;
}

function termOf(change: Scalar, variance: Scalar, isKnown: Scalar): Term {
  return { isKnown, variance: ifPositive(isKnown, variance, 1), square: div(square(mul(isKnown, change)), variance) };
}

/** Each tenor's move, and each difference between neighbours. */
function termsOf(covariance: Matrix, { changes, isKnown }: Move): Term[] {
  const q = (i: number, j: number) => entryAt(covariance, i, j);
  const ofTenors = changes.map((change, i) => termOf(change, q(i, i), isKnown[i]!));
  const ofSpreads = changes.slice(1).map((change, i) => {
    const variance = sub(add(q(i, i), q(i + 1, i + 1)), mul(2, q(i + 1, i)));
    return termOf(sub(change, changes[i]!), variance, mul(isKnown[i]!, isKnown[i + 1]!));
  });
  return [...ofTenors, ...ofSpreads];
}

export function sumOfLogs(values: Vector): Scalar {
  const logs: Scalar[] = [];
  for (let i = 0; i < values.length; i += FACTORS_PER_LOGARITHM) {
    logs.push(log(mul(...values.slice(i, i + FACTORS_PER_LOGARITHM))));
  }
  return sum(logs);
}

/** The constant of a Student t log density of unit variance, in so many dimensions. */
export function studentConstant(nu: Scalar, dimensions: Scalar): Scalar {
  const gammas = sub(tracedLogGamma(mul(0.5, add(nu, dimensions))), tracedLogGamma(mul(0.5, nu)));
  return sub(gammas, mul(0.5, dimensions, log(mul(Math.PI, sub(nu, 2)))));
}

/**
 * The sum of the terms' Student t log densities, and their mean score by the log scale. The joint density is not
 * used: on a published curve that is itself a fit, it would chase the directions that have no variance.
 */
function compositeScore(nu: Scalar, terms: readonly Term[]) {
  const count = sum(terms.map(({ isKnown }) => isKnown));
  const kernels = terms.map((term) => add(1, div(term.square, sub(nu, 2))));
  const logVariances = sumOfLogs(terms.map(({ variance }) => variance));
  const penalty = add(logVariances, mul(add(nu, 1), sumOfLogs(kernels)));
  const logLikelihood = sub(mul(count, studentConstant(nu, 1)), mul(0.5, penalty));

  // A term's weight is w = (ν + 1)/(ν − 2 + z²), and its score is w·z² − 1.
  const weighted = mul(div(add(nu, 1), sub(nu, 2)), sum(terms.map((term, k) => div(term.square, kernels[k]!))));
  const squares = sum(terms.map((term) => term.square));
  return {
    logLikelihood,
    score: div(sub(weighted, count), max(count, 1)),
    /** The mean weight, by which the day's move enters the moments. */
    weight: div(weighted, max(squares, NO_MOVE)),
    /** A day that repeats the last one is a holiday or a stale feed, and says nothing of volatility. */
    hasMove: sub(squares, NO_MOVE),
  };
}

export function updateMoments(params: Traced<GasCurveParams>, moments: Moments, covariance: Matrix, move: Move) {
  const { logLikelihood, score, weight, hasMove } = compositeScore(params.nu, termsOf(covariance, move));
  const weighted = move.changes.map((change) => mul(weight, change));

  function updated(moment: Matrix, gain: Scalar): Matrix {
    const share = ifPositive(hasMove, max(gain, moments.leastGain), 0);
    return moment.map((row, i) => row.map((entry, j) => toward(entry, mul(weighted[i]!, move.changes[j]!), share)));
  }

  const logScale = add(mul(sub(1, params.fade), moments.logScale), mul(params.gain, score));
  const next: Moments = {
    slow: updated(moments.slow, params.slow),
    fast: updated(moments.fast, params.fast),
    logScale: ifPositive(hasMove, clamp(logScale, -MOST_LOG_SCALE, MOST_LOG_SCALE), moments.logScale),
    leastGain: ifPositive(hasMove, div(moments.leastGain, add(1, moments.leastGain)), moments.leastGain),
  };
  return { next, logLikelihood: ifPositive(hasMove, logLikelihood, 0) };
}
