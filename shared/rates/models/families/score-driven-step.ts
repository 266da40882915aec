// y = Λ·f + e, where f and the log variances h of e move by their scaled scores (Koopman, Lucas and Zamojski 2017).
// The scale matrix of e is Σ = D·R·D, with Dᵢᵢ = σᵢ·exp(hᵢ/2) and one correlation ρ throughout R.

import {
  apply,
  dot,
  entryAt,
  entrywise,
  factorise,
  filled,
  gram,
  inverse,
  type Matrix,
  matrixScaled,
  minus,
  plus,
  scaled,
  solve,
  symmetric,
  transpose,
  type Vector,
  weightedSums,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import {
  add,
  div,
  exp,
  log,
  mul,
  reciprocal,
  type Scalar,
  sqrt,
  square,
  sub,
  sum,
  tracedLogGamma,
} from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { firstOf } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import { leastSquaresFactors, loadingMatrix } from "../loadings.ts";
import type { CurveRecursion } from "../model.ts";
import { boundedExponent, countOf, LOG_2PI } from "../state-space/gaussian.ts";
import type { Rows } from "../types.ts";

export interface GasParams {
  readonly lambda: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  readonly gain: Rows;
  /** Student's degrees of freedom. Absent where e is Gaussian. */
  readonly nu?: number;
  /** One for each h. */
  readonly volGain?: readonly number[];
  readonly volPersistence?: readonly number[];
  /** The effect of every other tenor's score, and of its h. */
  readonly volGainCross?: number;
  readonly volPersistenceCross?: number;
  readonly rho?: number;
}

/** Which log variances move: none, one that all tenors share, or one for each tenor. */
export type MovingVariances = "none" | "shared" | "by tenor";

/** The prediction for the coming day. */
interface GasState {
  readonly factors: Vector;
  readonly logVariances: Vector;
}

/** The log variances as a part that all tenors share, plus each tenor's own. */
interface LogVariances {
  readonly shared: Scalar;
  readonly own: Vector;
}

function splitLogVariances(moving: MovingVariances, h: Vector, tenorCount: number): LogVariances {
  return { shared: moving === "shared" ? firstOf(h) : 0, own: moving === "by tenor" ? h : filled(tenorCount, 0) };
}

/** The day's prediction errors e, in the forms that the density and the scores need. */
function standardise(
  { sigma, rho = 0 }: Traced<GasParams>,
  loadings: Matrix,
  predictedFactors: Vector,
  { shared, own }: LogVariances,
  { values, seen }: Traced<Measurement>,
) {
  const { count, blank } = countOf(seen);
  // On a blank day the errors are 0, and the matrices are those of a full day so that they can be inverted.
  const used = seen.map((isSeen) => add(isSeen, blank));
  const p = sum(used);

  // z = D⁻¹e, but for the shared variance.
  const inverseScales = sigma.map((s, i) => mul(div(used[i]!, s), exp(mul(-0.5, own[i]!))));
  const z = entrywise(entrywise(inverseScales, seen), minus(values, apply(loadings, predictedFactors)));

  // R⁻¹ = a·(Id − b·11′), and the distance is k = e′Σ⁻¹e.
  const a = reciprocal(sub(1, rho));
  const b = div(rho, add(1, mul(sub(p, 1), rho)));
  const commonPart = (i: number) => (b === 0 ? 0 : mul(mul(b, seen[i]!), sum(z)));
  const decorrelated = z.map((entry, i) => mul(a, sub(entry, commonPart(i))));
  const distance = mul(exp(sub(0, shared)), dot(z, decorrelated));

  // log det Σ = Σ (log σᵢ² + hᵢ) + log det R, and det R = (1 − ρ)^(p − 1)·(1 + (p − 1)·ρ).
  const logDetR = add(mul(sub(p, 1), log(sub(1, rho))), log(add(1, mul(sub(p, 1), rho))));
  const constantPart = add(dot(seen, sigma.map(square).map(log)), mul(sub(1, blank), logDetR));
  const logDeterminant = add(constantPart, mul(count, shared), dot(seen, own));

  return { seen, count, p, inverseScales, z, a, b, decorrelated, distance, logDeterminant };
}

type Errors = ReturnType<typeof standardise>;

/** The log density of e, with the weights w = (ν + p)/(ν + k) and g = (ν + p)/(ν + p + 2) of the scores. */
function density(nu: Scalar | undefined, { count, distance, logDeterminant }: Errors) {
  if (nu === undefined) {
    return { w: 1, g: 1, logDensity: mul(-0.5, add(mul(count, LOG_2PI), logDeterminant, distance)) };
  }
  // log Γ((ν + p)/2) − log Γ(ν/2) − (p/2)·log νπ − ½·log det Σ − ((ν + p)/2)·log(1 + k/ν).
  const exponent = mul(0.5, add(nu, count));
  const logGammaRatio = sub(tracedLogGamma(exponent), tracedLogGamma(mul(0.5, nu)));
  const constant = sub(logGammaRatio, mul(0.5, count, log(mul(nu, Math.PI))));
  return {
    w: div(add(nu, count), add(nu, distance)),
    g: div(add(nu, count), add(nu, count, 2)),
    logDensity: sub(constant, add(mul(0.5, logDeterminant), mul(exponent, log(add(1, div(distance, nu)))))),
  };
}

type Weights = ReturnType<typeof density>;

/** d = (Λ′Σ⁻¹Λ)⁻¹Λ′Σ⁻¹e, in which the shared variance cancels, and the information Λ′Σ⁻¹Λ without that variance. */
function factorCorrection(loadings: Matrix, { inverseScales, a, b, decorrelated }: Errors) {
  const uncorrelated = gram(loadings, inverseScales.map(square));
  const totals = apply(transpose(loadings), inverseScales);
  const entry = (i: number, j: number) => mul(a, sub(entryAt(uncorrelated, i, j), mul(b, totals[i]!, totals[j]!)));
  const information = factorise(symmetric(totals.length, entry));
  return { information, correction: solve(information, weightedSums(loadings, inverseScales, decorrelated)) };
}

/** ∇/I for one shared h: ∇ = (wk − p)/2 and I = pν/(2(ν + p + 2)), or p/2 if Gaussian. */
function sharedVarianceScore({ nu }: Traced<GasParams>, { count, p, distance }: Errors, { w }: Weights): Scalar {
  const information = nu === undefined ? mul(p, 0.5) : div(mul(p, nu), mul(2, add(nu, p, 2)));
  return div(mul(0.5, sub(mul(w, distance), count)), information);
}

/** I⁻¹∇ for an h at each tenor: ∇ᵢ = (w·eᵢ(Σ⁻¹e)ᵢ − 1)/2 and I = g(Id + R∘R⁻¹)/4 + (g − 1)11′/4. */
function tenorVarianceScores({ rho = 0 }: Traced<GasParams>, errors: Errors, { w, g }: Weights): Vector {
  const { seen, p, z, a, b, decorrelated } = errors;
  const gradient = z.map((entry, i) => mul(0.5, sub(mul(w, entry, decorrelated[i]!), seen[i]!)));

  // I = own·Id + common·11′, inverted by Sherman and Morrison's formula.
  const own = mul(g, 0.25, add(1, mul(a, sub(1, b)), mul(a, b, rho)));
  const common = mul(0.25, sub(sub(g, 1), mul(g, a, b, rho)));
  const commonPart = mul(div(common, add(own, mul(p, common))), sum(gradient));
  return gradient.map((entry, i) => mul(div(seen[i]!, own), sub(entry, commonPart)));
}

function varianceScores(moving: MovingVariances, params: Traced<GasParams>, errors: Errors, weights: Weights): Vector {
  if (moving === "none") return [];
  if (moving === "shared") return [sharedVarianceScore(params, errors, weights)];
  return tenorVarianceScores(params, errors, weights);
}

/** A matrix with `own` on its diagonal and `cross` everywhere else, times x. */
const applyPooled = (own: Vector, cross: Scalar, x: Vector): Vector =>
  x.map((entry, i) => add(mul(sub(own[i]!, cross), entry), mul(cross, sum(x))));

/** h ← volPersistence·h + volGain·I⁻¹∇. */
function nextLogVariances(params: Traced<GasParams>, h: Vector, scores: Vector): Vector {
  const { volPersistence = [], volPersistenceCross = 0, volGain = [], volGainCross = 0 } = params;
  const carried = applyPooled(volPersistence, volPersistenceCross, h);
  return plus(carried, applyPooled(volGain, volGainCross, scores)).map(boundedExponent);
}

/** D·√R, where R's symmetric root is √(1 − ρ)·Id + c·11′. */
function scaleRoot({ sigma, rho = 0 }: Traced<GasParams>, { shared, own }: LogVariances): Matrix {
  const size = sigma.length;
  const scales = sigma.map((s, i) => mul(s, exp(mul(0.5, add(shared, own[i]!)))));
  const c = div(sub(sqrt(add(1, mul(size - 1, rho))), sqrt(sub(1, rho))), size);
  const root = symmetric(size, (i, j) => add(c, i === j ? sqrt(sub(1, rho)) : 0));
  return root.map((row, i) => scaled(row, scales[i]!));
}

export function gasRecursion(
  moving: MovingVariances,
  params: Traced<GasParams>,
  tenors: readonly Years[],
): CurveRecursion<GasState> {
  const { lambda, mean, transition, gain, nu, volGain = [] } = params;
  const loadings = loadingMatrix(tenors, lambda);
  const intercept = minus(mean, apply(transition, mean));

  return {
    start: ({ seen, values }) => ({
      factors: leastSquaresFactors(loadings, seen, values),
      logVariances: filled(volGain.length, 0),
    }),

    step(predicted, day) {
      const logVariances = splitLogVariances(moving, predicted.logVariances, tenors.length);
      const errors = standardise(params, loadings, predicted.factors, logVariances, day);
      const weights = density(nu, errors);
      const { information, correction } = factorCorrection(loadings, errors);
      const scores = varianceScores(moving, params, errors, weights);

      // f ← mean + transition·(f − mean) + gain·(w/g)·d.
      const reverted = plus(intercept, apply(transition, predicted.factors));
      const next = {
        factors: plus(reverted, apply(gain, scaled(correction, div(weights.w, weights.g)))),
        logVariances: nextLogVariances(params, predicted.logVariances, scores),
      };

      const covariance = matrixScaled(inverse(information), div(exp(logVariances.shared), weights.g));
      const filteredFactors = plus(predicted.factors, correction);
      const report = { factors: filteredFactors, decays: lambda, nextDecays: lambda, covariance };
      return { next, logLikelihood: weights.logDensity, report };
    },

    predict: ({ factors, logVariances }) => ({
      mean: apply(loadings, factors),
      common: scaleRoot(params, splitLogVariances(moving, logVariances, tenors.length)),
      noise: filled(tenors.length, 0),
      noiseSpread: 0,
      tailWeight: nu === undefined ? 0 : reciprocal(nu),
    }),
  };
}
