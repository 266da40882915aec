// The benchmarks' day. Each predicts anchor + Λ·factors, with a Gaussian error so that it can be scored.
//
//   two-step      The anchor is 0, and the factors are an AR(1) of each day's least-squares fit.
//   random-walk   The anchor is the last quotes, and the factors are 0.
//   static        The anchor is the last static fit, which arrives as the day's extras. The factors are 0.

import {
  apply,
  diagonal,
  diagonalOf,
  factorise,
  filled,
  gram,
  inverse,
  lowerTriangle,
  type Matrix,
  matrixScaled,
  matrixSum,
  minus,
  mirrored,
  plus,
  sandwich,
  scaled,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { add, div, ifPositive, mul, type Scalar, sqrt, square, sub, sum } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { USUAL_DECAY } from "../../curves/nelson-siegel.ts";
import type { Years } from "../../curves/units.ts";
import { leastSquaresFactors, loadingMatrix } from "../loadings.ts";
import type { CurveRecursion } from "../model.ts";
import { commonLoadings, countOf, kalmanUpdate } from "../state-space/gaussian.ts";
import type { Rows } from "../types.ts";

export type BenchmarkRule = "two-step" | "random-walk" | "static";

export interface BenchmarkParams {
  /** Of the two-step rule's factors. */
  readonly mean?: readonly number[];
  readonly transition?: Rows;
  readonly stateCov: Rows;
  readonly sigma: readonly number[];
}

/** The prediction for the coming day. */
interface BenchmarkState {
  readonly anchor: Vector;
  /** By tenor, the days over which its own noise has added up. Only a random walk's exceeds 1. */
  readonly age: Vector;
  readonly factors: Vector;
  /** Its lower triangle. */
  readonly covariance: Matrix;
}

/** A tenor that has never been quoted is taken to be this many days stale. */
const UNKNOWN_AGE = 100;

function firstState(rule: BenchmarkRule, loadings: Matrix, stateCov: Matrix, day: Traced<Measurement>): BenchmarkState {
  const { values, seen, extra } = day;
  const fit = leastSquaresFactors(loadings, seen, values);
  const state = {
    anchor: filled(values.length, 0),
    age: filled(values.length, 1),
    factors: filled(fit.length, 0),
    covariance: lowerTriangle(stateCov),
  };
  if (rule === "two-step") return { ...state, factors: fit };
  if (rule === "static") return { ...state, anchor: extra };
  return {
    ...state,
    anchor: apply(loadings, fit).map((fitted, i) => ifPositive(seen[i]!, values[i]!, fitted)),
    age: seen.map((isSeen) => ifPositive(isSeen, 1, UNKNOWN_AGE)),
  };
}

/** In a random walk, a tenor without a quote moves as the Kalman update says that the curve has. */
function nextAnchor(rule: BenchmarkRule, anchor: Vector, curveMove: Vector, day: Traced<Measurement>): Vector {
  const { values, seen, extra } = day;
  if (rule === "two-step") return filled(anchor.length, 0);
  if (rule === "static") return anchor.map((old, i) => ifPositive(countOf(seen).blank, old, extra[i]!));
  return plus(anchor, curveMove).map((moved, i) => ifPositive(seen[i]!, values[i]!, moved));
}

function nextAge(rule: BenchmarkRule, ages: Vector, seen: Vector): Vector {
  if (rule !== "random-walk") return filled(ages.length, 1);
  return ages.map((age, i) => add(1, mul(age, sub(1, seen[i]!))));
}

/** mean(σ²)·(Λ′Λ)⁻¹ over the tenors that were seen, or over all on a blank day. */
function leastSquaresCovariance(loadings: Matrix, sigma: Vector, seen: Vector, blank: Scalar): Matrix {
  const used = seen.map((isSeen) => add(isSeen, blank));
  const unscaled = inverse(factorise(gram(loadings, used)));
  return matrixScaled(unscaled, div(sum(sigma.map(square)), sigma.length));
}

export function benchmarkRecursion(
  rule: BenchmarkRule,
  params: Traced<BenchmarkParams>,
  tenors: readonly Years[],
): CurveRecursion<BenchmarkState> {
  const { stateCov, sigma, mean = [0, 0, 0] } = params;
  const transition = diagonal(params.transition ? diagonalOf(params.transition) : [1, 1, 1]);
  const decays = [USUAL_DECAY];
  const loadings = loadingMatrix(tenors, decays);
  const expectedRates = ({ anchor, factors }: BenchmarkState) => plus(anchor, apply(loadings, factors));
  const noiseVariances = ({ age }: BenchmarkState) => sigma.map((s, i) => mul(square(s), age[i]!));

  return {
    start: (day) => firstState(rule, loadings, stateCov, day),

    step(state, day) {
      const { values, seen } = day;
      const { blank } = countOf(seen);
      const predictedCovariance = mirrored(state.covariance);
      const errors = minus(values, expectedRates(state));
      const variances = noiseVariances(state);
      const update = kalmanUpdate(predictedCovariance, { errors, jacobian: loadings, seen, variances });

      // On a blank day the fit is 0, so the predicted factors stand, and their uncertainty is carried on.
      const fit = leastSquaresFactors(loadings, seen, values, blank);
      const factors = rule === "two-step" ? plus(fit, scaled(state.factors, blank)) : state.factors;
      const next = {
        anchor: nextAnchor(rule, state.anchor, apply(loadings, update.correction), day),
        age: nextAge(rule, state.age, seen),
        factors: plus(mean, apply(transition, minus(factors, mean))),
        covariance: lowerTriangle(matrixSum(stateCov, matrixScaled(sandwich(transition, predictedCovariance), blank))),
      };

      const covariance = leastSquaresCovariance(loadings, sigma, seen, blank);
      return { next, logLikelihood: update.logLikelihood, report: { factors, covariance, decays, nextDecays: decays } };
    },

    predict: (state) => ({
      mean: expectedRates(state),
      common: commonLoadings(loadings, mirrored(state.covariance)),
      noise: noiseVariances(state).map(sqrt),
      noiseSpread: 0,
      tailWeight: 0,
    }),
  };
}
