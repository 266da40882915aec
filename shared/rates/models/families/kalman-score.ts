// A Kalman update followed by a penalised score step in place of state noise (Rostirolla and Portugal 2024).

import {
  apply,
  blockDiagonal,
  cholesky,
  diagonal,
  diagonalOf,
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
import { add, clamp, div, exp, mul, reciprocal, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import type { Years } from "../../curves/units.ts";
import { boundedLogDecay, DECAY_BOUNDS, leastSquaresFactors, loadingMatrix, movingCurve } from "../loadings.ts";
import { type CurveRecursion, defineModel, type ModelDimensions, PAPERS, type StartContext } from "../model.ts";
import {
  anyNumber,
  atLeast,
  decay,
  logDecayWithin,
  parameterSpace,
  persistence,
  positive,
} from "../parameter-space.ts";
import { countOf, kalmanUpdate, regular } from "../state-space/gaussian.ts";
import { isDiagonal } from "../state-space/kalman-parameters.ts";
import type { Rows } from "../types.ts";

interface KgasParams {
  readonly lambda?: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  readonly penalty: readonly number[];
  readonly volGain?: readonly number[];
  readonly volPersistence?: readonly number[];
}

function kgasStep(
  { lambda, mean, sigma, penalty, volGain = [], volPersistence = [], ...params }: Traced<KgasParams>,
  tenors: readonly Years[],
): CurveRecursion<{ mean: Vector; covariance: Matrix; logVariance: Vector }> {
  const transition = diagonal(diagonalOf(params.transition));
  const decaysOf = (state: Vector) => lambda ?? [exp(boundedLogDecay(state[3]!))];
  function curveAt(state: Vector) {
    const { rates, jacobian } = movingCurve(tenors, state.slice(0, 3), decaysOf(state));
    return { rates, jacobian: jacobian.map((row) => row.slice(0, mean.length)) };
  }

  return {
    start: ({ seen, values }) => ({
      mean: [...leastSquaresFactors(loadingMatrix(tenors, decaysOf(mean)), seen, values), ...mean.slice(3)],
      covariance: lowerTriangle(diagonal(filled(mean.length, 0.01))),
      logVariance: scaled(volGain, 0),
    }),

    step(state, { values, seen }) {
      const { count, blank } = countOf(seen);
      const { rates, jacobian } = curveAt(state.mean);
      const noise = { variances: sigma.map(square), scale: exp(state.logVariance[0] ?? 0) };
      const update = kalmanUpdate(mirrored(state.covariance), {
        errors: minus(values, rates),
        jacobian,
        seen,
        ...noise,
      });
      const filtered = plus(state.mean, update.shift);

      // J′F⁻¹ = P⁻¹P⁺·J′W, which gives both M = J′F⁻¹J and the score at the updated state.
      const discount = product(update.precision, update.covariance);
      const m = mirrored(lowerTriangle(product(discount, update.information)));
      const score = apply(discount, update.weigh(minus(values, curveAt(filtered).rates)));
      const factorBlock = inverse(factorise(matrixSum(topLeft(m, 3), matrixScaled(identity(3), blank))));
      const s = blockDiagonal(
        matrixScaled(factorBlock, reciprocal(penalty[0]!)),
        lambda ? [] : [[reciprocal(mul(penalty[1]!, add(m[3]![3]!, 1e-8)))]],
      );

      const moved = plus(plus(minus(mean, apply(transition, mean)), apply(transition, filtered)), apply(s, score));
      const spread = matrixSum(sandwich(transition, update.covariance), sandwich(product(s, m), update.covariance));
      const surprise = div(sub(update.distance, count), add(count, blank));
      const next = {
        mean: moved.map((x, i) => (i < 3 ? x : boundedLogDecay(x))),
        covariance: lowerTriangle(spread),
        logVariance: state.logVariance.map((h) =>
          clamp(add(mul(volPersistence[0]!, h), mul(volGain[0]!, surprise)), -15, 15),
        ),
      };
      const decays = { decays: decaysOf(filtered), nextDecays: decaysOf(moved) };
      const report = { factors: filtered.slice(0, 3), covariance: update.covariance, ...decays };
      return { next, logLikelihood: mul(sub(1, blank), update.logLikelihood), report };
    },

    predict(state) {
      const { rates, jacobian } = curveAt(state.mean);
      const common = product(jacobian, cholesky(regular(mirrored(state.covariance))));
      const noise = scaled(sigma, exp(mul(0.5, state.logVariance[0] ?? 0)));
      return { mean: rates, common, noise, noiseSpread: 0, tailWeight: 0 };
    },
  };
}

interface Variant {
  readonly movingDecay: boolean;
  readonly movingVariance: boolean;
}

const kgasSpace = ({ movingDecay, movingVariance }: Variant, { tenors, noiseFloor }: ModelDimensions) =>
  parameterSpace(
    (params: KgasParams) => ({
      decay: params.lambda?.[0] ?? params.mean[3]!,
      intercept: params.mean.slice(0, 3).map((m, i) => m * (1 - params.transition[i]![i]!)),
      sigma: params.sigma,
      persistence: diagonalOf(params.transition),
      penalty: params.penalty,
      volatility: [...(params.volGain ?? []), ...(params.volPersistence ?? [])],
    }),
    {
      decay: movingDecay ? logDecayWithin(...DECAY_BOUNDS) : decay,
      intercept: filled(3, anyNumber),
      sigma: filled(tenors.length, atLeast(noiseFloor)),
      persistence: filled(movingDecay ? 4 : 3, persistence),
      penalty: filled(movingDecay ? 2 : 1, positive),
      volatility: movingVariance ? [anyNumber, persistence] : [],
    },
    (free) => ({
      ...(!movingDecay && { lambda: [free.decay] }),
      mean: [
        ...free.intercept.map((c, i) => div(c, sub(1, free.persistence[i]!))),
        ...(movingDecay ? [free.decay] : []),
      ],
      sigma: free.sigma,
      transition: diagonal(free.persistence),
      penalty: free.penalty,
      ...(movingVariance && { volGain: free.volatility.slice(0, 1), volPersistence: free.volatility.slice(1) }),
    }),
  );

function kgasStart({ movingDecay, movingVariance }: Variant, clues: StartContext): KgasParams {
  const { decays, mean, sigma, persistence } = clues.sketch(1);
  const around = (usual: number) => usual * Math.exp(clues.random?.normal() ?? 0);
  return {
    ...(!movingDecay && { lambda: decays }),
    mean: [...mean, ...(movingDecay ? decays.map(Math.log) : [])],
    sigma,
    transition: diagonal([...persistence, ...(movingDecay ? [0.98] : [])]),
    penalty: [around(0.3), ...(movingDecay ? [around(1.5)] : [])],
    ...(movingVariance && { volGain: [0.05], volPersistence: [0.98] }),
  };
}

function widen(nested: Partial<KgasParams>, fresh: KgasParams): KgasParams {
  const { lambda, mean, transition, penalty, ...rest } = nested as KgasParams;
  const known = { ...fresh, ...(fresh.volGain && { volGain: [0] }), ...rest };
  if (!lambda || fresh.lambda) return { ...known, ...nested };
  const persistences = [...diagonalOf(transition), 0.99];
  return {
    ...known,
    mean: [...mean, Math.log(lambda[0]!)],
    transition: diagonal(persistences),
    penalty: [...penalty, 10],
  };
}

export const KALMAN_SCORE_MODELS = [false, true].flatMap((movingVariance) =>
  [false, true].map((movingDecay) => {
    const variant = { movingDecay, movingVariance };
    const states = movingDecay ? "4f" : "3f";
    const suffix = movingVariance ? "-v" : "";
    return defineModel<KgasParams>({
      id: `kgas-${states}${suffix}`,
      family: "Kalman with a score step",
      summary: `${movingDecay ? "Moving" : "Fixed"} decay, ${movingVariance ? "moving" : "constant"} variance`,
      source: PAPERS.rostirolla,
      observes: "yields",
      leastQuotes: 4,
      leastTenors: 4,
      recursion: kgasStep,
      fault({ transition, penalty }) {
        if (!isDiagonal(transition)) return "transition must be diagonal in this model";
        return penalty.every((x) => x > 0) ? undefined : "penalty must be positive";
      },
      space: (setting) => kgasSpace(variant, setting),
      start: (clues) => kgasStart(variant, clues),
      breadth: 0.4,
      nests: movingVariance ? [`kgas-${states}`] : [],
      borrows: movingDecay ? [`kgas-3f${suffix}`] : [],
      widen,
    });
  }),
);
