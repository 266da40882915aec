// The score-driven (GAS) models of Koopman, Lucas and Zamojski (2017): two error laws, by five kinds of noise.
// Their equations are in score-driven-step.ts.

import { apply, diagonal, filled, identity, type Matrix, minus, solve3 } from "../../../math/autodiff/matrix.ts";
import { reciprocal } from "../../../math/autodiff/scalar.ts";
import { plain } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { firstOf, lastOf } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import {
  defineModel,
  type Model,
  type ModelDimensions,
  PAPERS,
  type StartContext,
  type TenorChange,
} from "../model.ts";
import { carryByTenor, carrySigma, drawBetween, whyNotPositive } from "../parameter-rules.ts";
import {
  anyMatrix,
  anyNumber,
  atLeast,
  composed,
  decay,
  interval,
  parameterSpace,
  persistence,
} from "../parameter-space.ts";
import { type GasParams, gasRecursion, type MovingVariances } from "./score-driven-step.ts";

interface Noise {
  /** The end of the model's id, as in the paper. */
  readonly suffix: string;
  readonly summary: string;
  readonly moving: MovingVariances;
  readonly sharedSigma?: boolean;
  readonly correlated?: boolean;
  readonly searchBreadth: number;
}

/** Each nests the one before it. */
const NOISES: readonly Noise[] = [
  { suffix: "1c", summary: "one constant noise", moving: "none", sharedSigma: true, searchBreadth: 0.02 },
  { suffix: "pc", summary: "a constant noise per tenor", moving: "none", searchBreadth: 0.05 },
  { suffix: "1tv", summary: "one moving volatility", moving: "shared", searchBreadth: 0.1 },
  { suffix: "ptv", summary: "a moving volatility per tenor", moving: "by tenor", searchBreadth: 0.1 },
  {
    suffix: "ptv-c",
    summary: "correlated moving volatilities",
    moving: "by tenor",
    correlated: true,
    searchBreadth: 0.15,
  },
];

type Variant = Noise & { readonly isStudent: boolean };

const logVarianceCount = (moving: MovingVariances, tenors: readonly Years[]) =>
  ({ none: 0, shared: 1, "by tenor": tenors.length })[moving];

/** Past ν = 1000 the gamma functions cancel badly, and an optimiser would find the rounding error. */
const MOST_DEGREES = 1000;

/** The search runs over 1/ν, in which the Gaussian limit is near. */
const degreesOfFreedom = composed(interval(1 / MOST_DEGREES, 0.499), reciprocal, (nu) => 1 / nu);

const identityLess = (transition: Matrix) => identity(3).map((row, i) => minus(row, transition[i]!));

/** Near persistence 1 the mean is barely identified, so the search runs over the intercept (Id − transition)·mean. */
function gasToFree({ isStudent, moving, sharedSigma, correlated }: Variant, params: GasParams) {
  const { nu = MOST_DEGREES, volGainCross = 0, volPersistenceCross = 0, rho = 0 } = params;
  return {
    lambda: params.lambda,
    intercept: plain(apply(identityLess(params.transition), params.mean)),
    sigma: sharedSigma ? params.sigma.slice(0, 1) : params.sigma,
    transition: params.transition,
    gain: params.gain,
    nu: isStudent ? [nu] : [],
    volGain: params.volGain ?? [],
    volPersistence: params.volPersistence ?? [],
    cross: moving === "by tenor" ? [volGainCross, volPersistenceCross] : [],
    rho: correlated ? [rho] : [],
  };
}

function gasSpace(variant: Variant, { tenors, noiseFloor }: ModelDimensions) {
  const { isStudent, moving, sharedSigma, correlated } = variant;
  const logVariances = logVarianceCount(moving, tenors);
  return parameterSpace(
    (params: GasParams) => gasToFree(variant, params),
    {
      lambda: [decay],
      intercept: filled(3, anyNumber),
      sigma: filled(sharedSigma ? 1 : tenors.length, atLeast(noiseFloor)),
      transition: anyMatrix(3),
      gain: anyMatrix(3),
      nu: isStudent ? [degreesOfFreedom] : [],
      volGain: filled(logVariances, anyNumber),
      volPersistence: filled(logVariances, persistence),
      cross: moving === "by tenor" ? [anyNumber, anyNumber] : [],
      // R is positive definite for −1/(p − 1) < ρ < 1.
      rho: correlated ? [interval(-0.99 / (tenors.length - 1), 0.9999)] : [],
    },
    ({ lambda, intercept, sigma, transition, gain, nu, volGain, volPersistence, cross, rho }) => ({
      lambda,
      mean: solve3(identityLess(transition), intercept),
      sigma: sharedSigma ? filled(tenors.length, firstOf(sigma)) : sigma,
      transition,
      gain,
      ...(isStudent && { nu: firstOf(nu) }),
      ...(moving !== "none" && { volGain, volPersistence }),
      ...(moving === "by tenor" && { volGainCross: firstOf(cross), volPersistenceCross: lastOf(cross) }),
      ...(correlated && { rho: firstOf(rho) }),
    }),
  );
}

function gasStart(variant: Variant, { twoStep, random, tenors }: StartContext): GasParams {
  const { isStudent, moving, sharedSigma, correlated } = variant;
  const { decays, mean, persistence, predictionError } = twoStep(1);
  const rho = 1 - 0.1 ** drawBetween(random, 0, 2);
  const sigma = sharedSigma ? filled(tenors.length, rootMeanSquare(predictionError)) : predictionError;
  const drawForAll = (least: number, most: number) =>
    filled(logVarianceCount(moving, tenors), drawBetween(random, least, most));
  return {
    lambda: decays,
    mean,
    // A correlation leaves each tenor less noise of its own, and larger scales make up for most of that.
    sigma: correlated ? sigma.map((s) => s * (1 - rho) ** -0.4) : sigma,
    transition: diagonal(persistence),
    gain: diagonal(filled(3, isStudent ? 0.9 : 1)),
    ...(isStudent && { nu: 15 }),
    ...(moving !== "none" && { volGain: drawForAll(0.02, 0.12), volPersistence: drawForAll(0.97, 0.995) }),
    ...(moving === "by tenor" && { volGainCross: 0, volPersistenceCross: 0 }),
    ...(correlated && { rho }),
  };
}

/** What the nested model lacks starts at its limit: Gaussian tails, no correlation, variances that move as one. */
function gasFromNested(nested: Partial<GasParams>, fresh: GasParams): GasParams {
  const params = {
    ...fresh,
    ...(fresh.nu !== undefined && { nu: MOST_DEGREES }),
    ...(fresh.rho !== undefined && { rho: 0 }),
    ...nested,
  };
  if (!fresh.volGain || nested.volGain?.length === fresh.volGain.length) return params;

  // Equal gains on all tenors' scores move every log variance alike.
  const count = fresh.volGain.length;
  const gain = (nested.volGain?.[0] ?? 0) / count;
  return {
    ...params,
    volGain: filled(count, gain),
    volPersistence: filled(count, nested.volPersistence?.[0] ?? 0.95),
    ...(count > 1 && { volGainCross: gain }),
  };
}

function gasCarryOver(params: GasParams, tenors: TenorChange): GasParams {
  const { volGain, volPersistence } = params;
  return {
    ...carrySigma(params, tenors),
    ...(volGain && { volGain: carryByTenor(volGain, tenors) }),
    ...(volPersistence && { volPersistence: carryByTenor(volPersistence, tenors) }),
  };
}

function whyInvalidGas({ sigma, lambda, nu, rho = 0 }: GasParams): string | undefined {
  const notPositive = whyNotPositive({ sigma, lambda });
  if (notPositive) return notPositive;
  // An estimate on the upper bound may be a rounding error above it.
  if (nu !== undefined && (nu <= 2 || nu > MOST_DEGREES * (1 + 1e-9))) {
    return `nu must be above 2 and at most ${MOST_DEGREES}`;
  }
  return rho < 1 && rho > -1 / (sigma.length - 1) ? undefined : "rho must lie between -1/(tenors - 1) and 1";
}

function gasModel(law: "n" | "t", noise: Noise, simpler: Noise | undefined): Model {
  const isStudent = law === "t";
  const variant = { ...noise, isStudent };
  const nests: string[] = [];
  if (simpler) nests.push(`gas-${law}-${simpler.suffix}`);
  if (isStudent) nests.push(`gas-n-${noise.suffix}`);

  return defineModel<GasParams>({
    id: `gas-${law}-${noise.suffix}`,
    family: "Score-driven",
    summary: `${isStudent ? "Student t" : "Gaussian"} errors, ${noise.summary}`,
    source: PAPERS.koopman,
    observes: "yields",
    leastQuotes: 4,
    resamplesErrors: true,
    recursion: (params, tenors) => gasRecursion(noise.moving, params, tenors),
    space: (dimensions) => gasSpace(variant, dimensions),
    defaults: { volGainCross: 0, volPersistenceCross: 0 },
    whyInvalid: whyInvalidGas,
    carryOver: gasCarryOver,
    noiseParameter: "sigma",
    leastTenors: 4,
    startParams: (context) => gasStart(variant, context),
    searchBreadth: noise.searchBreadth,
    nests,
    fromNested: gasFromNested,
  });
}

export const SCORE_DRIVEN_MODELS = [
  ...NOISES.map((noise, i) => gasModel("n", noise, NOISES[i - 1])),
  ...NOISES.map((noise, i) => gasModel("t", noise, NOISES[i - 1])),
];
