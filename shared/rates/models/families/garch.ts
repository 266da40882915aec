// kf-pc with common shocks whose variances follow GARCH recursions (Lips 2012).
// m and V are a shock's filtered mean and variance, and e² = m² + V is its expected square.

import { diagonalOf, dot, filled, times } from "../../../math/autodiff/matrix.ts";
import { add, div, exp, ifPositive, log, mul, sqrt, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { mean } from "../../../math/statistics.ts";
import { loadings } from "../../curves/nelson-siegel.ts";
import { defineModel, type Model, type ModelDimensions, PAPERS, type StartContext } from "../model.ts";
import { carryByTenor, carrySigma } from "../parameter-rules.ts";
import {
  anyNumber,
  atLeast,
  interval,
  NEARLY_ONE,
  parameterSpace,
  persistence,
  share,
  type Transform,
} from "../parameter-space.ts";
import {
  kalmanFromFree,
  kalmanStart,
  kalmanToFree,
  kalmanTransforms,
  whyInvalidKalman,
} from "../state-space/kalman-parameters.ts";
import type { KalmanParams, Shock, VarianceRule } from "../state-space/kalman-step.ts";
import { kalmanModel, LINKED_FACTORS } from "./kalman.ts";

/** The scale of a shock's loading and ω cannot both be estimated, so ω is fixed. */
const OMEGA = 1e-4;

/** h ← ω + (α + ψ·[m < 0])·e² + β·h + φ′z. */
const quadratic: VarianceRule = {
  first: ({ omega, alpha, beta, psi = 0 }) => div(omega, sub(1, add(alpha, beta, mul(psi, 0.5)))),
  next({ omega, alpha, beta, psi = 0, phi = [] }, h, { mean, variance }, regressors) {
    const response = add(alpha, ifPositive(sub(0, mean), psi, 0));
    const expectedSquare = add(square(mean), variance);
    return add(omega, mul(response, expectedSquare), mul(beta, h), dot(phi, regressors));
  },
};

/** log h ← ω + α·m/√h + ψ·(√(e²/h) − √(2/π)) + β·log h. */
const exponential: VarianceRule = {
  first: ({ omega, beta }) => exp(div(omega, sub(1, beta))),
  next({ omega, alpha, beta, psi = 0 }, h, { mean, variance }) {
    const expectedSquare = add(square(mean), variance);
    const excessSize = sub(sqrt(div(expectedSquare, h)), Math.sqrt(2 / Math.PI));
    return exp(add(omega, div(mul(alpha, mean), sqrt(h)), mul(psi, excessSize), mul(beta, log(h))));
  },
};

type Kind = "plain" | "threshold" | "exponential" | "regressors";

interface Variant {
  readonly kind: Kind;
  readonly shockCount: number;
  readonly enter: "quotes" | "factors";
}

interface GarchParams extends KalmanParams {
  readonly shocks: readonly Shock[];
}

/**
 * `dynamics` is β, α and ψ in the exponential rule. In the others it is the persistence α + β + ψ/2, the share of it
 * that is not β, and ψ/2's share of that. Bounds on those keep h positive and stationary.
 */
function shockToFree(kind: Kind, { loading, alpha, beta, psi = 0, phi = [] }: Shock) {
  if (kind === "exponential") return { loading, dynamics: [beta, alpha, psi], phi };
  const response = alpha + psi / 2;
  const dynamics = [response + beta, response / (response + beta) || 0];
  if (kind === "threshold") dynamics.push(psi / 2 / response || 0);
  return { loading, dynamics, phi };
}

function dynamicsTransforms(kind: Kind): Transform[] {
  if (kind === "exponential") return [persistence, anyNumber, anyNumber];
  return [interval(0, NEARLY_ONE), ...filled(kind === "threshold" ? 2 : 1, share)];
}

function shockFromFree(kind: Kind, { loading, dynamics, phi }: Traced<ReturnType<typeof shockToFree>>): Traced<Shock> {
  if (kind === "exponential") {
    const [beta = 0, alpha = 0, psi = 0] = dynamics;
    return { loading, omega: 0, alpha, beta, psi };
  }
  const [totalPersistence = 0, responseShare = 0, thresholdShare = 0] = dynamics;
  const response = mul(totalPersistence, responseShare);
  return {
    loading,
    omega: OMEGA,
    alpha: mul(response, sub(1, thresholdShare)),
    beta: sub(totalPersistence, response),
    ...(kind === "threshold" && { psi: mul(2, response, thresholdShare) }),
    ...(kind === "regressors" && { phi }),
  };
}

function garchSpace({ kind, shockCount, enter }: Variant, dimensions: ModelDimensions) {
  const shockTransforms = {
    loading: filled(enter === "factors" ? 3 : dimensions.tenors.length, anyNumber),
    dynamics: dynamicsTransforms(kind),
    phi: filled(dimensions.regressors, atLeast(1e-12, 1e-4)),
  };
  return parameterSpace(
    (params: GarchParams) => ({
      ...kalmanToFree(LINKED_FACTORS, params),
      shocks: params.shocks.map((shock) => shockToFree(kind, shock)),
    }),
    { ...kalmanTransforms(LINKED_FACTORS, dimensions), shocks: filled(shockCount, shockTransforms) },
    (free) => ({
      ...kalmanFromFree(LINKED_FACTORS, dimensions, free),
      shocks: free.shocks.map((shock) => shockFromFree(kind, shock)),
    }),
  );
}

/** A shock's parameters but for its loading, and about the standard deviation that they give it. */
function startDynamics(kind: Kind, { random, regressors, days }: StartContext) {
  const response = random ? 0.1 + 0.6 * random.uniform() : 0.3;
  if (kind === "exponential") return { deviation: 1, dynamics: { omega: 0, alpha: 0, beta: 0.92, psi: 2 * response } };

  // At its mean, each regressor adds as much variance as ω.
  const regressorMean = (k: number) => mean(days.map((day) => day.regressors?.[k] ?? 0));
  const dynamics = {
    omega: OMEGA,
    alpha: response,
    beta: 0.97 - response,
    ...(kind === "threshold" && { psi: 0.02 }),
    ...(kind === "regressors" && { phi: times(regressors, (k) => OMEGA / (regressorMean(k) || 1)) }),
  };
  return { deviation: Math.sqrt(OMEGA / 0.03), dynamics };
}

/** A shock in the quotes starts as one more curvature of a two-step fit; one in the factors, as part of their noise. */
function garchStart({ kind, shockCount, enter }: Variant, context: StartContext): GarchParams {
  const { tenors, random } = context;
  const estimate = context.twoStep(enter === "factors" ? 1 : 1 + shockCount);
  const { deviation, dynamics } = startDynamics(kind, context);

  function typicalMove(k: number): number[] {
    if (enter === "factors") {
      return diagonalOf(estimate.stateCov).map((variance) => 0.5 * (random?.normal() ?? 1) * Math.sqrt(variance));
    }
    return tenors.map((tenor) => loadings(tenor, estimate.decays)[3 + k]! * estimate.size[3 + k]!);
  }

  const shocks = times(shockCount, (k): Shock => ({ loading: typicalMove(k).map((x) => x / deviation), ...dynamics }));
  return { ...kalmanStart(LINKED_FACTORS, context, estimate), shocks };
}

function shockFromNested(kind: Kind, nested: Shock | undefined, fresh: Shock): Shock {
  // A shock that the nested model lacks is all but switched off.
  if (!nested) return { ...fresh, loading: fresh.loading.map((x) => x * 1e-5) };
  // h is about 1 in the exponential rule, and about 10·ω in the quadratic one.
  if (kind === "exponential") return { ...fresh, loading: nested.loading.map((x) => x * Math.sqrt(10 * OMEGA)) };
  return { ...nested, ...(kind === "threshold" && { psi: 0 }), ...(fresh.phi && { phi: fresh.phi.map(() => 0) }) };
}

function whyInvalidShock(kind: Kind, { omega, alpha, beta, psi = 0, phi = [] }: Shock): string | undefined {
  if (kind === "exponential") return Math.abs(beta) < 1 ? undefined : "a shock's beta must lie between -1 and 1";
  if (omega <= 0 || [alpha, beta, psi, ...phi].some((x) => x < 0)) {
    return "a shock's omega must be positive, and its alpha, beta, psi and phi at least 0";
  }
  return alpha + beta + psi / 2 < 1 ? undefined : "a shock's alpha + beta + psi/2 must be below 1";
}

type Description = Pick<Model, "id" | "summary" | "nests" | "startsFrom" | "searchBreadth">;

function garchModel({ kind = "plain", shockCount = 1, enter = "quotes" }: Partial<Variant>, description: Description) {
  const variant = { kind, shockCount, enter };
  const rule = kind === "exponential" ? exponential : quadratic;
  return defineModel<GarchParams>({
    ...kalmanModel({ ...LINKED_FACTORS, shocks: { rule, enter } }, { ...description, source: PAPERS.lips }),
    family: "GARCH",
    needsRegressors: kind === "regressors",
    space: (dimensions) => garchSpace(variant, dimensions),
    whyInvalid: (params) =>
      whyInvalidKalman(LINKED_FACTORS, params) ??
      params.shocks.map((shock) => whyInvalidShock(kind, shock)).find(Boolean),
    regressorCount: (params) => params.shocks?.[0]?.phi?.length ?? 0,
    carryOver: (params, tenors) => ({
      ...carrySigma(params, tenors),
      shocks: params.shocks.map((shock) => ({ ...shock, loading: carryByTenor(shock.loading, tenors) })),
    }),
    startParams: (context) => garchStart(variant, context),
    fromNested: (nested, fresh) => ({
      ...fresh,
      ...nested,
      shocks: fresh.shocks.map((shock, k) => shockFromNested(kind, nested.shocks?.[k], shock)),
    }),
  });
}

export const GARCH_MODELS = [
  garchModel(
    { kind: "plain" },
    { id: "kf-garch", summary: "A common GARCH shock in the quotes", nests: ["kf-pc"], searchBreadth: 0.6 },
  ),
  garchModel(
    { shockCount: 2 },
    { id: "kf-2garch", summary: "Two common GARCH shocks", nests: ["kf-garch"], searchBreadth: 0.8 },
  ),
  garchModel(
    { kind: "threshold" },
    { id: "kf-tgarch", summary: "A threshold GARCH shock", nests: ["kf-garch"], searchBreadth: 0.2 },
  ),
  garchModel(
    { kind: "exponential" },
    {
      id: "kf-egarch",
      summary: "An exponential GARCH shock",
      nests: ["kf-pc"],
      startsFrom: ["kf-garch"],
      searchBreadth: 0.3,
    },
  ),
  garchModel(
    { enter: "factors" },
    { id: "kf-factor-garch", summary: "A GARCH shock in the factors", nests: ["kf-pc"], searchBreadth: 0.5 },
  ),
  garchModel(
    { kind: "regressors" },
    { id: "kf-garchx", summary: "A GARCH shock driven by regressors", nests: ["kf-garch"], searchBreadth: 0.2 },
  ),
];
