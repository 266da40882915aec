// kf-pc with its noise covariance multiplied by e^h·ν/c: h is a latent AR(1), and c is χ² with ν degrees of freedom.
// It is the parameter-driven benchmark of Koopman, Lucas and Zamojski (2017), section 3.1.

import { blockDiagonal, entryAt, lowerTriangle, mirrored, scaled, topLeft } from "../../../math/autodiff/matrix.ts";
import {
  add,
  div,
  exp,
  log,
  max,
  mul,
  reciprocal,
  type Scalar,
  sqrt,
  square,
  sub,
  sum,
} from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { firstOf, lastOf, zip } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import { type CurveRecursion, defineModel, type Model, type ModelDimensions, PAPERS, paramsOf } from "../model.ts";
import { carrySigma, whyNotPositive } from "../parameter-rules.ts";
import { atLeast, parameterSpace, persistence } from "../parameter-space.ts";
import { Runner } from "../runner.ts";
import { type Gaussian, mixture } from "../state-space/gaussian.ts";
import {
  kalmanFromFree,
  kalmanStart,
  kalmanToFree,
  kalmanTransforms,
  whyInvalidKalman,
} from "../state-space/kalman-parameters.ts";
import { type KalmanParams, type KalmanState, kalmanStep } from "../state-space/kalman-step.ts";
import {
  conditionalRecursion,
  DEFAULT_SAMPLING,
  particleFilter,
  type Sampling,
  whyInvalidSampling,
} from "../state-space/particles.ts";
import type { Filter, ParameterSet } from "../types.ts";
import { LINKED_FACTORS } from "./kalman.ts";

interface VolatilityParams extends KalmanParams, Sampling {
  readonly volPersistence: readonly number[];
  /** The standard deviation of h's innovation. */
  readonly volNoise: readonly number[];
  readonly nu: number;
}

const NOT_ESTIMATED = { nu: 50, ...DEFAULT_SAMPLING };

/** Gauss-Hermite nodes and weights for a standard normal. */
const NODES = [-2.8569700138728056, -1.355626179974266, 0, 1.355626179974266, 2.8569700138728056];
const WEIGHTS = [
  0.011257411327720693, 0.2220759220056126, 0.5333333333333333, 0.2220759220056126, 0.011257411327720693,
];
const CENTRE_NODE = 2;

/** In the approximation's state, h follows the three factors. */
const H = 3;

/** kf-pc with its noise variances multiplied by exp(logScale). */
const givenScale = (params: Traced<VolatilityParams>, tenors: readonly Years[], logScale: Scalar) =>
  kalmanStep(LINKED_FACTORS, { ...params, sigma: scaled(params.sigma, exp(mul(0.5, logScale))) }, tenors);

/** The factors and h together, independent of each other. */
const withVolatility = (factors: KalmanState, mean: Scalar, variance: Scalar): Gaussian => ({
  mean: [...factors.mean, mean],
  covariance: blockDiagonal(mirrored(factors.covariance), [[variance]]),
});

const asState = ({ mean, covariance }: Gaussian): KalmanState => ({
  mean,
  covariance: lowerTriangle(covariance),
  shockVariances: [],
});

/** The predicted factors, the predicted h, and the moments of the day's log scale h + log(ν/c). */
function splitState({ mean, covariance }: KalmanState, nu: Scalar) {
  const h = lastOf(mean);
  const hVariance = entryAt(covariance, H, H);
  return {
    factors: { mean: mean.slice(0, H), covariance: topLeft(covariance, H), shockVariances: [] },
    h,
    hVariance,
    // log(ν/c) has about mean 1/ν and variance 2/ν.
    scaleMean: add(h, reciprocal(nu)),
    scaleDeviation: sqrt(add(hVariance, div(2, nu))),
  };
}

/**
 * The particles' likelihood jumps as the parameters move, so the search uses this smooth approximation: the day's log
 * scale is integrated by quadrature, and the factors and h are then taken to be Gaussian again.
 */
function quadratureRecursion(params: Traced<VolatilityParams>, tenors: readonly Years[]): CurveRecursion<KalmanState> {
  const phi = firstOf(params.volPersistence);
  const innovationVariance = square(firstOf(params.volNoise));

  return {
    start(day) {
      const factors = givenScale(params, tenors, 0).start(day);
      const stationaryVariance = div(innovationVariance, sub(1, square(phi)));
      return asState(withVolatility(factors, 0, stationaryVariance));
    },

    step(state, day) {
      const { factors, h, hVariance, scaleMean, scaleDeviation } = splitState(state, params.nu);
      const steps = NODES.map((node) => {
        const logScale = add(scaleMean, mul(node, scaleDeviation));
        return givenScale(params, tenors, logScale).step(factors, day);
      });

      // Each node's weight times its likelihood, relative to the highest so that none overflows.
      const highest = steps.map((step) => step.logLikelihood).reduce(max);
      const masses = zip(WEIGHTS, steps).map(([weight, step]) => mul(weight, exp(sub(step.logLikelihood, highest))));

      // Given a node x, h has mean h + slope·x and variance V − slope². It then takes its AR(1) step.
      const slope = div(hVariance, scaleDeviation);
      const nextVariance = add(mul(square(phi), sub(hVariance, square(slope))), innovationVariance);
      const parts = zip(NODES, steps).map(([node, step]) =>
        withVolatility(step.next, mul(phi, add(h, mul(slope, node))), nextVariance),
      );

      const totalMass = sum(masses);
      const next = asState(mixture(parts, scaled(masses, reciprocal(totalMass))));
      return { next, logLikelihood: add(highest, log(totalMass)), report: steps[CENTRE_NODE]!.report };
    },

    predict(state) {
      const { factors, scaleMean, scaleDeviation } = splitState(state, params.nu);
      return { ...givenScale(params, tenors, scaleMean).predict(factors), noiseSpread: scaleDeviation };
    },
  };
}

const conditional = {
  id: "sv-t-1tv given",
  recursion: (params: Traced<VolatilityParams>, tenors: readonly Years[]) =>
    conditionalRecursion((extra) => givenScale(params, tenors, firstOf(extra))),
};

function openParticles(parameters: ParameterSet): Filter {
  const { volPersistence, volNoise, nu, particles, seed } = paramsOf<VolatilityParams>(parameters);
  return particleFilter(parameters, {
    model: STOCHASTIC_VOLATILITY,
    particles,
    seed,
    latents: [{ mean: 0, persistence: firstOf(volPersistence), variance: firstOf(volNoise) ** 2 }],
    conditional: new Runner(conditional, parameters, 1),
    extraFor: (latent, random) => [firstOf(latent) + Math.log(nu / random.chiSquared(nu))],
    movesDecays: false,
  });
}

function volatilitySpace(dimensions: ModelDimensions) {
  return parameterSpace(
    (params: VolatilityParams) => ({
      ...kalmanToFree(LINKED_FACTORS, params),
      volPersistence: params.volPersistence,
      volNoise: params.volNoise,
    }),
    { ...kalmanTransforms(LINKED_FACTORS, dimensions), volPersistence: [persistence], volNoise: [atLeast(1e-5, 0.1)] },
    (free) => ({
      ...kalmanFromFree(LINKED_FACTORS, dimensions, free),
      volPersistence: free.volPersistence,
      volNoise: free.volNoise,
      ...NOT_ESTIMATED,
    }),
  );
}

function whyInvalidVolatility(params: VolatilityParams): string | undefined {
  const { sigma, lambda, nu, volPersistence } = params;
  const notPositive = whyNotPositive({ sigma, lambda });
  if (notPositive) return notPositive;
  if (nu <= 2 || Math.abs(firstOf(volPersistence)) >= 1) {
    return "nu must be above 2, and volPersistence between -1 and 1";
  }
  return whyInvalidKalman(LINKED_FACTORS, params) ?? whyInvalidSampling(params);
}

export const STOCHASTIC_VOLATILITY: Model = defineModel<VolatilityParams>({
  id: "sv-t-1tv",
  family: "Stochastic volatility",
  summary: "Student t noise with one latent volatility",
  source: PAPERS.koopman,
  observes: "yields",
  leastQuotes: 1,
  recursion: quadratureRecursion,
  open: openParticles,
  isApproximation: true,
  space: volatilitySpace,
  defaults: NOT_ESTIMATED,
  whyInvalid: whyInvalidVolatility,
  carryOver: carrySigma,
  noiseParameter: "sigma",
  leastTenors: 4,
  startParams: (context) => ({
    ...kalmanStart(LINKED_FACTORS, context, context.twoStep(1)),
    volPersistence: [0.97],
    volNoise: [0.2],
    ...NOT_ESTIMATED,
  }),
  searchBreadth: 0.15,
  nests: ["kf-pc"],
  fromNested: (nested, fresh) => ({ ...fresh, ...nested }),
});
