// The moving-decay models with particles for the log decays (Kawakatsu 2020, appendix A.3).
import { topLeft, type Vector } from "../../../math/autodiff/matrix.ts";
import { exp } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { type CurveRecursion, defineModel, type Model, PAPERS } from "../model.ts";
import { Runner } from "../runner.ts";
import { type KalmanParams, type KalmanState, kalmanStep } from "../state-space/kalman-step.ts";
import { particleFilter, SAMPLING, type Sampling, samplingFault } from "../state-space/particles.ts";
import { independent, kalmanModel } from "./kalman.ts";

type Params = KalmanParams & Sampling;

/** A recursion whose parameters change each day with its extras. */
export const conditionally = (given: (extra: Vector) => CurveRecursion<KalmanState>): CurveRecursion<KalmanState> => ({
  start: (day) => given(day.extra).start(day),
  step: (state, day) => given(day.extra).step(state, day),
  predict: () => ({ mean: [], common: [], noise: [], noiseSpread: 0, tailWeight: 0 }),
});

function decayParticles(curvatures: 1 | 2, suffix: string): Model {
  const size = 2 + curvatures;
  const extended = kalmanModel(independent(curvatures, "extended"), {
    id: `pf-${suffix}`,
    summary: `Particles for ${curvatures === 1 ? "one moving decay" : "two moving decays"}, at the ekf's parameters`,
    source: PAPERS.kawakatsu,
    search: "nested",
  });
  const conditional = {
    id: `pf-${suffix} given`,
    recursion: ({ mean, sigma, transition, stateCov }: Traced<Params>, tenors: readonly number[]) => {
      const factors = {
        mean: mean.slice(0, size),
        sigma,
        transition: topLeft(transition, size),
        stateCov: topLeft(stateCov, size),
      };
      return conditionally((logDecays) =>
        kalmanStep(independent(curvatures, "fixed"), { ...factors, lambda: logDecays.map(exp) }, tenors),
      );
    },
  };
  const model: Model = defineModel<Params>({
    ...extended,
    borrows: [`ekf-${suffix}`],
    defaults: SAMPLING,
    fault: (params) => extended.fault!(params) ?? samplingFault(params),
    start: (clues) => ({ ...extended.start(clues), ...SAMPLING }),
    widen: (nested, fresh) => ({ ...fresh, ...nested }),
    space(setting) {
      const { coordinates, encode, decode } = extended.space(setting);
      return { coordinates, encode, decode: (point) => ({ ...decode(point), ...SAMPLING }) };
    },
    open(parameters) {
      const { mean, transition, stateCov } = parameters.params as unknown as Params;
      const latents = mean.map((m, i) => ({ mean: m, persistence: transition[i]![i]!, variance: stateCov[i]![i]! }));
      return particleFilter(parameters, {
        model,
        latents: latents.slice(size),
        conditional: new Runner(conditional, parameters, curvatures),
        given: (latent) => [...latent],
        movesDecays: true,
      });
    },
  });
  return model;
}

export const PARTICLE_MODELS = [decayParticles(1, "ns"), decayParticles(2, "nss")];
