// A Kalman update followed by a penalised score step in place of state noise (Rostirolla and Portugal 2024).
// The state is the three factors, followed by log λ where the decay moves.

import {
  apply,
  blockDiagonal,
  diagonal,
  diagonalOf,
  entryAt,
  factorise,
  filled,
  identity,
  inverse,
  lowerTriangle,
  type Matrix,
  matrixScaled,
  matrixSum,
  minus,
  mirrored,
  plus,
  product,
  sandwich,
  scaled,
  topLeft,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { add, div, exp, mul, reciprocal, type Scalar, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { firstOf, lastOf } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import { boundedLogDecay, DECAY_BOUNDS, leastSquaresFactors, loadingMatrix, movingCurve } from "../loadings.ts";
import {
  type CurveRecursion,
  defineModel,
  type Model,
  type ModelDimensions,
  PAPERS,
  type StartContext,
} from "../model.ts";
import { carrySigma, isDiagonal, whyNotPositive } from "../parameter-rules.ts";
import {
  anyNumber,
  atLeast,
  decay,
  logDecayWithin,
  parameterSpace,
  persistence,
  positive,
} from "../parameter-space.ts";
import { boundedExponent, commonLoadings, countOf, kalmanUpdate } from "../state-space/gaussian.ts";
import type { Rows } from "../types.ts";

interface KgasParams {
  /** Absent where the decay moves. */
  readonly lambda?: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  /** On the factors' step, and on the log decay's. */
  readonly penalty: readonly number[];
  readonly volGain?: readonly number[];
  readonly volPersistence?: readonly number[];
}

/** The prediction for the coming day. */
interface KgasState {
  readonly mean: Vector;
  /** Its lower triangle. */
  readonly covariance: Matrix;
  /** h, which scales the noise variances by e^h. Empty where they are constant. */
  readonly logVariance: Vector;
}

const FACTORS = 3;
const LOG_DECAY = 3;
const FIRST_VARIANCE = 0.01;

function decaysOf({ lambda }: Traced<KgasParams>, state: Vector): Vector {
  return lambda ?? [exp(boundedLogDecay(state[LOG_DECAY]!))];
}

/** Z(α), and its Jacobian J. */
function curveAt(params: Traced<KgasParams>, tenors: readonly Years[], state: Vector) {
  const { rates, jacobian } = movingCurve(tenors, state.slice(0, FACTORS), decaysOf(params, state));
  return { rates, jacobian: jacobian.map((row) => row.slice(0, state.length)) };
}

/** S = blockdiag(penalty₀·M[factors], penalty₁·M[decay])⁻¹. On a blank day M = 0, and Id stands in for it. */
function scoreScaling({ lambda, penalty }: Traced<KgasParams>, information: Matrix, blank: Scalar): Matrix {
  const ofFactors = matrixSum(topLeft(information, FACTORS), matrixScaled(identity(FACTORS), blank));
  const factorBlock = matrixScaled(inverse(factorise(ofFactors)), reciprocal(firstOf(penalty)));
  if (lambda) return factorBlock;
  const ofDecay = add(entryAt(information, LOG_DECAY, LOG_DECAY), 1e-8);
  return blockDiagonal(factorBlock, [[reciprocal(mul(lastOf(penalty), ofDecay))]]);
}

function kgasStep(params: Traced<KgasParams>, tenors: readonly Years[], state: KgasState, day: Traced<Measurement>) {
  const { mean, sigma, volGain = [], volPersistence = [] } = params;
  const { values, seen } = day;
  const transition = diagonal(diagonalOf(params.transition));
  const { count, blank } = countOf(seen);

  // The usual update, from the predicted state (a, P) to the filtered one (a⁺, P⁺).
  const { rates, jacobian } = curveAt(params, tenors, state.mean);
  const variances = sigma.map(square);
  const scale = exp(state.logVariance[0] ?? 0);
  const errors = minus(values, rates);
  const update = kalmanUpdate(mirrored(state.covariance), { errors, jacobian, seen, variances, scale });
  const filteredMean = plus(state.mean, update.correction);
  const { filteredCovariance } = update;

  // J′F⁻¹ = P⁻¹P⁺·J′W gives both the information M = J′F⁻¹J and the score J′F⁻¹(y − Z(a⁺)).
  const shrinkage = product(update.predictedPrecision, filteredCovariance);
  const information = mirrored(lowerTriangle(product(shrinkage, update.information)));
  const residuals = minus(values, curveAt(params, tenors, filteredMean).rates);
  const score = apply(shrinkage, update.weigh(residuals));
  const scaling = scoreScaling(params, information, blank);

  // a ← mean + T·(a⁺ − mean) + S·score and P ← T·P⁺·T′ + S·M·P⁺·M·S′.
  const intercept = minus(mean, apply(transition, mean));
  const nextMean = plus(plus(intercept, apply(transition, filteredMean)), apply(scaling, score));
  const nextCovariance = matrixSum(
    sandwich(transition, filteredCovariance),
    sandwich(product(scaling, information), filteredCovariance),
  );

  // h ← volPersistence·h + volGain·(v′F⁻¹v/p − 1).
  const varianceScore = div(sub(update.distance, count), add(count, blank));
  const nextLogVariance = (h: Scalar) =>
    boundedExponent(add(mul(firstOf(volPersistence), h), mul(firstOf(volGain), varianceScore)));

  const next = {
    mean: nextMean.map((x, i) => (i === LOG_DECAY ? boundedLogDecay(x) : x)),
    covariance: lowerTriangle(nextCovariance),
    logVariance: state.logVariance.map(nextLogVariance),
  };
  const report = {
    factors: filteredMean.slice(0, FACTORS),
    covariance: filteredCovariance,
    decays: decaysOf(params, filteredMean),
    nextDecays: decaysOf(params, nextMean),
  };
  return { next, logLikelihood: mul(sub(1, blank), update.logLikelihood), report };
}

function kgasRecursion(params: Traced<KgasParams>, tenors: readonly Years[]): CurveRecursion<KgasState> {
  const { mean, sigma, volGain = [] } = params;
  return {
    start({ seen, values }) {
      const factors = leastSquaresFactors(loadingMatrix(tenors, decaysOf(params, mean)), seen, values);
      return {
        mean: [...factors, ...mean.slice(FACTORS)],
        covariance: lowerTriangle(diagonal(filled(mean.length, FIRST_VARIANCE))),
        logVariance: filled(volGain.length, 0),
      };
    },
    step: (state, day) => kgasStep(params, tenors, state, day),
    predict(state) {
      const { rates, jacobian } = curveAt(params, tenors, state.mean);
      const common = commonLoadings(jacobian, mirrored(state.covariance));
      const noise = scaled(sigma, exp(mul(0.5, state.logVariance[0] ?? 0)));
      return { mean: rates, common, noise, noiseSpread: 0, tailWeight: 0 };
    },
  };
}

interface Variant {
  readonly movingDecay: boolean;
  readonly movingVariance: boolean;
}

/** Near persistence 1 a factor's mean is barely identified, so the search runs over its intercept. */
function kgasSpace({ movingDecay, movingVariance }: Variant, { tenors, noiseFloor }: ModelDimensions) {
  return parameterSpace(
    (params: KgasParams) => ({
      decay: params.lambda ? firstOf(params.lambda) : lastOf(params.mean),
      intercept: params.mean.slice(0, FACTORS).map((mean, i) => mean * (1 - entryAt(params.transition, i, i))),
      sigma: params.sigma,
      persistence: diagonalOf(params.transition),
      penalty: params.penalty,
      volatility: [...(params.volGain ?? []), ...(params.volPersistence ?? [])],
    }),
    {
      decay: movingDecay ? logDecayWithin(...DECAY_BOUNDS) : decay,
      intercept: filled(FACTORS, anyNumber),
      sigma: filled(tenors.length, atLeast(noiseFloor)),
      persistence: filled(movingDecay ? FACTORS + 1 : FACTORS, persistence),
      penalty: filled(movingDecay ? 2 : 1, positive),
      volatility: movingVariance ? [anyNumber, persistence] : [],
    },
    (free) => {
      const factorMeans = free.intercept.map((intercept, i) => div(intercept, sub(1, free.persistence[i]!)));
      return {
        ...(!movingDecay && { lambda: [free.decay] }),
        mean: movingDecay ? [...factorMeans, free.decay] : factorMeans,
        sigma: free.sigma,
        transition: diagonal(free.persistence),
        penalty: free.penalty,
        ...(movingVariance && { volGain: free.volatility.slice(0, 1), volPersistence: free.volatility.slice(1) }),
      };
    },
  );
}

function kgasStart({ movingDecay, movingVariance }: Variant, { twoStep, random }: StartContext): KgasParams {
  const { decays, mean, sigma, persistence } = twoStep(1);
  const around = (usual: number) => usual * Math.exp(random?.normal() ?? 0);
  return {
    ...(!movingDecay && { lambda: decays }),
    mean: movingDecay ? [...mean, ...decays.map(Math.log)] : mean,
    sigma,
    transition: diagonal(movingDecay ? [...persistence, 0.98] : persistence),
    penalty: movingDecay ? [around(0.3), around(1.5)] : [around(0.3)],
    ...(movingVariance && { volGain: [0.05], volPersistence: [0.98] }),
  };
}

/** A variance that the nested model holds constant starts with no gain, and a decay with a heavy penalty. */
function kgasFromNested(nested: Partial<KgasParams>, fresh: KgasParams): KgasParams {
  const { lambda, mean, transition, penalty, ...others } = nested as KgasParams;
  const base = { ...fresh, ...(fresh.volGain && { volGain: [0] }), ...others };
  if (!lambda || fresh.lambda) return { ...base, ...nested };
  return {
    ...base,
    mean: [...mean, Math.log(firstOf(lambda))],
    transition: diagonal([...diagonalOf(transition), 0.99]),
    penalty: [...penalty, 10],
  };
}

function whyInvalidKgas({ sigma, lambda, transition, penalty }: KgasParams): string | undefined {
  const notDiagonal = isDiagonal(transition) ? undefined : "transition must be diagonal in this model";
  return whyNotPositive({ sigma, lambda }) ?? notDiagonal ?? whyNotPositive({ penalty });
}

function kgasModel(variant: Variant): Model {
  const { movingDecay, movingVariance } = variant;
  const states = movingDecay ? "4f" : "3f";
  const suffix = movingVariance ? "-v" : "";
  return defineModel<KgasParams>({
    id: `kgas-${states}${suffix}`,
    family: "Kalman with a score step",
    summary: `${movingDecay ? "Moving" : "Fixed"} decay, ${movingVariance ? "moving" : "constant"} variance`,
    source: PAPERS.rostirolla,
    observes: "yields",
    leastQuotes: 4,
    recursion: kgasRecursion,
    space: (dimensions) => kgasSpace(variant, dimensions),
    whyInvalid: whyInvalidKgas,
    carryOver: carrySigma,
    noiseParameter: "sigma",
    leastTenors: 4,
    startParams: (context) => kgasStart(variant, context),
    searchBreadth: 0.4,
    nests: movingVariance ? [`kgas-${states}`] : [],
    startsFrom: movingDecay ? [`kgas-3f${suffix}`] : [],
    fromNested: kgasFromNested,
  });
}

export const KALMAN_SCORE_MODELS = [
  kgasModel({ movingDecay: false, movingVariance: false }),
  kgasModel({ movingDecay: true, movingVariance: false }),
  kgasModel({ movingDecay: false, movingVariance: true }),
  kgasModel({ movingDecay: true, movingVariance: true }),
];
