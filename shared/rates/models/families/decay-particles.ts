// The moving-decay models with particles for the log decays (Kawakatsu 2020, appendix A.3).

import { topLeft } from "../../../math/autodiff/matrix.ts";
import { exp } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import type { Years } from "../../curves/units.ts";
import { defineModel, type Model, PAPERS, paramsOf } from "../model.ts";
import { carrySigma } from "../parameter-rules.ts";
import { Runner } from "../runner.ts";
import { autoregressionsOf, whyInvalidKalman } from "../state-space/kalman-parameters.ts";
import { type KalmanParams, kalmanStep } from "../state-space/kalman-step.ts";
import {
  conditionalRecursion,
  DEFAULT_SAMPLING,
  particleFilter,
  type Sampling,
  whyInvalidSampling,
} from "../state-space/particles.ts";
import type { Filter, ParameterSet } from "../types.ts";
import { independentFactors, kalmanModel } from "./kalman.ts";

type ParticleParams = KalmanParams & Sampling;

/** The Kalman filter of the factors alone, at the log decays that it reads as the day's extras. */
function givenDecays(curvatures: 1 | 2, params: Traced<ParticleParams>, tenors: readonly Years[]) {
  const factorCount = 2 + curvatures;
  const ofFactors = {
    mean: params.mean.slice(0, factorCount),
    sigma: params.sigma,
    transition: topLeft(params.transition, factorCount),
    stateCov: topLeft(params.stateCov, factorCount),
  };
  return conditionalRecursion((logDecays) =>
    kalmanStep(independentFactors(curvatures, "fixed"), { ...ofFactors, lambda: logDecays.map(exp) }, tenors),
  );
}

function openParticles(model: Model, curvatures: 1 | 2, parameters: ParameterSet): Filter {
  const params = paramsOf<ParticleParams>(parameters);
  const conditional = {
    id: `${model.id} given`,
    recursion: (traced: Traced<ParticleParams>, tenors: readonly Years[]) => givenDecays(curvatures, traced, tenors),
  };
  return particleFilter(parameters, {
    model,
    particles: params.particles,
    seed: params.seed,
    latents: autoregressionsOf(params).slice(2 + curvatures),
    conditional: new Runner(conditional, parameters, curvatures),
    extraFor: (logDecays) => logDecays,
    movesDecays: true,
  });
}

function particleModel(curvatures: 1 | 2, curve: "ns" | "nss"): Model {
  const variant = independentFactors(curvatures, "extended");
  const extended = kalmanModel(variant, {
    id: `pf-${curve}`,
    summary: `Particles for ${curvatures === 1 ? "one moving decay" : "two moving decays"}, at the ekf's parameters`,
    source: PAPERS.kawakatsu,
    search: "nested",
  });
  const model: Model = defineModel<ParticleParams>({
    ...extended,
    open: (parameters) => openParticles(model, curvatures, parameters),
    isApproximation: true,
    smootherTransition: undefined,
    space(dimensions) {
      const space = extended.space(dimensions);
      return { ...space, constrain: (point) => ({ ...space.constrain(point), ...DEFAULT_SAMPLING }) };
    },
    defaults: DEFAULT_SAMPLING,
    whyInvalid: (params) => whyInvalidKalman(variant, params) ?? whyInvalidSampling(params),
    carryOver: carrySigma,
    startParams: (context) => ({ ...extended.startParams(context), ...DEFAULT_SAMPLING }),
    startsFrom: [`ekf-${curve}`],
    fromNested: (nested, fresh) => ({ ...fresh, ...nested }),
  });
  return model;
}

export const PARTICLE_MODELS = [particleModel(1, "ns"), particleModel(2, "nss")];
