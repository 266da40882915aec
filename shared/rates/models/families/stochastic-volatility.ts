// kf-pc with its noise covariance multiplied by e^h·ν/c: h is a latent AR(1), and c is χ² with ν degrees of freedom.
// It is the parameter-driven benchmark of Koopman, Lucas and Zamojski (2017), section 3.1.

import { blockDiagonal, lowerTriangle, mirrored, scaled, topLeft } from "../../../math/autodiff/matrix.ts";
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
import type { Years } from "../../curves/units.ts";
import { type CurveRecursion, defineModel, type Model, PAPERS } from "../model.ts";
import { atLeast, parameterSpace, persistence } from "../parameter-space.ts";
import { Runner } from "../runner.ts";
import { mixture } from "../state-space/gaussian.ts";
import {
  freeKalman,
  kalmanCoordinates,
  kalmanFault,
  kalmanStart,
  naturalKalman,
} from "../state-space/kalman-parameters.ts";
import { type KalmanParams, type KalmanState, kalmanStep } from "../state-space/kalman-step.ts";
import { particleFilter, SAMPLING, type Sampling, samplingFault } from "../state-space/particles.ts";
import { conditionally } from "./decay-particles.ts";
import { FULL } from "./kalman.ts";

interface Params extends KalmanParams, Sampling {
  readonly volPersistence: readonly number[];
  /** The standard deviation of h's innovation. */
  readonly volNoise: readonly number[];
  readonly nu: number;
}

const FIXED = { nu: 50, ...SAMPLING };

/** Gauss-Hermite nodes and weights for a standard normal. */
const NODES = [-2.8569700138728056, -1.355626179974266, 0, 1.355626179974266, 2.8569700138728056];
const WEIGHTS = [
  0.011257411327720693, 0.2220759220056126, 0.5333333333333333, 0.2220759220056126, 0.011257411327720693,
];

const scaledNoise = (params: Traced<Params>, tenors: readonly Years[], logScale: Scalar) =>
  kalmanStep(FULL, { ...params, sigma: scaled(params.sigma, exp(mul(0.5, logScale))) }, tenors);

/**
 * The particles' likelihood jumps as the parameters move, so the search climbs this smooth stand-in: the day's log
 * scale is integrated by quadrature, and the factors and h are then taken to be Gaussian again.
 */
function quadratureStep(params: Traced<Params>, tenors: readonly Years[]): CurveRecursion<KalmanState> {
  const phi = params.volPersistence[0]!;
  const noise = square(params.volNoise[0]!);
  const withVolatility = (factors: KalmanState, mean: Scalar, variance: Scalar) => ({
    mean: [...factors.mean, mean],
    covariance: blockDiagonal(mirrored(factors.covariance), [[variance]]),
  });
  const asState = ({ mean, covariance }: ReturnType<typeof mixture>) => ({
    mean,
    covariance: lowerTriangle(covariance),
    shockVariances: [],
  });
  const split = ({ mean, covariance }: KalmanState) => ({
    factors: { mean: mean.slice(0, 3), covariance: topLeft(covariance, 3), shockVariances: [] },
    h: mean[3]!,
    variance: covariance[3]![3]!,
    // log(ν/c) has about mean 1/ν and variance 2/ν.
    centre: add(mean[3]!, reciprocal(params.nu)),
    spread: sqrt(add(covariance[3]![3]!, div(2, params.nu))),
  });

  return {
    start: (day) =>
      asState(withVolatility(scaledNoise(params, tenors, 0).start(day), 0, div(noise, sub(1, square(phi))))),
    step(state, day) {
      const { factors, h, variance, centre, spread } = split(state);
      const steps = NODES.map((node) => scaledNoise(params, tenors, add(centre, mul(node, spread))).step(factors, day));
      const highest = steps.map((step) => step.logLikelihood).reduce(max);
      const masses = steps.map((step, k) => mul(WEIGHTS[k]!, exp(sub(step.logLikelihood, highest))));
      const pull = div(variance, spread);
      const left = add(mul(square(phi), sub(variance, square(pull))), noise);
      const parts = steps.map(({ next }, k) => withVolatility(next, mul(phi, add(h, mul(pull, NODES[k]!))), left));
      const next = asState(mixture(parts, scaled(masses, reciprocal(sum(masses)))));
      return { next, logLikelihood: add(highest, log(sum(masses))), report: steps[2]!.report };
    },
    predict(state) {
      const { factors, centre, spread } = split(state);
      return { ...scaledNoise(params, tenors, centre).predict(factors), noiseSpread: spread };
    },
  };
}

const conditional = {
  id: "sv-t-1tv given",
  recursion: (params: Traced<Params>, tenors: readonly Years[]) =>
    conditionally(([logScale]) => scaledNoise(params, tenors, logScale!)),
};

export const STOCHASTIC_VOLATILITY: Model = defineModel<Params>({
  id: "sv-t-1tv",
  family: "Stochastic volatility",
  summary: "Student t noise with one latent volatility",
  source: PAPERS.koopman,
  observes: "yields",
  leastQuotes: 1,
  leastTenors: 4,
  defaults: FIXED,
  recursion: quadratureStep,
  open(parameters) {
    const { volPersistence, volNoise, nu } = parameters.params as unknown as Params;
    return particleFilter(parameters, {
      model: STOCHASTIC_VOLATILITY,
      latents: [{ mean: 0, persistence: volPersistence[0]!, variance: volNoise[0]! ** 2 }],
      conditional: new Runner(conditional, parameters, 1),
      given: ([h], random) => [h! + Math.log(nu / random.chiSquared(nu))],
      movesDecays: false,
    });
  },
  fault(params) {
    if (params.nu <= 2 || Math.abs(params.volPersistence[0]!) >= 1) {
      return "nu must be above 2, and volPersistence between -1 and 1";
    }
    return kalmanFault(FULL, params) ?? samplingFault(params);
  },
  space: (setting) =>
    parameterSpace(
      (params: Params) => ({
        ...freeKalman(FULL, params),
        volPersistence: params.volPersistence,
        volNoise: params.volNoise,
      }),
      { ...kalmanCoordinates(FULL, setting), volPersistence: [persistence], volNoise: [atLeast(1e-5, 0.1)] },
      (free) => ({
        ...naturalKalman(FULL, setting, free),
        volPersistence: free.volPersistence,
        volNoise: free.volNoise,
        ...FIXED,
      }),
    ),
  start: (clues) => ({
    ...kalmanStart(FULL, clues, clues.sketch(1)),
    volPersistence: [0.97],
    volNoise: [0.2],
    ...FIXED,
  }),
  breadth: 0.15,
  nests: ["kf-pc"],
  widen: (nested, fresh) => ({ ...fresh, ...nested }),
});
