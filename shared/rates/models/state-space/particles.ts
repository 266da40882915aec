// A particle for what is not linear and Gaussian, and one Kalman filter of the factors per particle.

import { blockDiagonal, diagonal, filled, lowerTriangle, mirrored, times } from "../../../math/autodiff/matrix.ts";
import { leaves, plain } from "../../../math/autodiff/tree.ts";
import { type Random, seededRandom } from "../../../math/random.ts";
import { total } from "../../../math/statistics.ts";
import type { ZeroCurve } from "../../curves/curve.ts";
import { dayNumber } from "../../dates/dates.ts";
import { filteredDay, staticDay } from "../filtered-day.ts";
import type { Model, Report } from "../model.ts";
import { type Runner, rowOf, tracedFilter, volatilityOf } from "../runner.ts";
import type { Filter, FilterState, ParameterSet } from "../types.ts";
import { type Gaussian, mixture } from "./gaussian.ts";
import type { KalmanState } from "./kalman-step.ts";

export interface Sampling {
  readonly particles: number;
  readonly seed: number;
}

export const SAMPLING: Sampling = { particles: 250, seed: 1 };

export const samplingFault = ({ particles, seed }: Sampling): string | undefined =>
  Number.isInteger(particles) && particles >= 2 && particles <= 20_000 && Number.isInteger(seed)
    ? undefined
    : "particles must be a whole number from 2 to 20000, and seed a whole number";

/** A Gaussian AR(1) that each particle samples. */
export interface Latent {
  readonly mean: number;
  readonly persistence: number;
  readonly variance: number;
}

export interface ParticleModel {
  /** Its recursion is the Gaussian approximation, with the latent values last in its state. */
  readonly model: Model;
  readonly latents: readonly Latent[];
  /** The Kalman filter given a particle, which reads `given` as its extras. */
  readonly conditional: Runner;
  given(latent: readonly number[], random: Random): number[];
  /** Whether the latent values are log decays. */
  readonly movesDecays: boolean;
}

/** Systematic resampling: one uniform draw places all the picks. */
function resample(weights: readonly number[], offset: number): number[] {
  let chosen = 0;
  let reached = weights[0]!;
  return weights.map((_, n) => {
    while (reached < (n + offset) / weights.length && chosen < weights.length - 1) reached += weights[++chosen]!;
    return chosen;
  });
}

/** The state lists the particles, each as its latent values and then its Kalman state. */
export function particleFilter(parameters: ParameterSet, design: ParticleModel): Filter {
  const { model, latents, conditional } = design;
  const { tenors } = parameters;
  const { particles, seed } = parameters.params as unknown as Sampling;
  const approximation = tracedFilter(model, parameters);
  const expected = (latent: readonly number[]) =>
    latents.map(({ mean, persistence }, k) => mean + persistence * (latent[k]! - mean));
  const particleAt = (state: FilterState, n: number) => {
    const size = state.length / particles;
    return {
      latent: state.slice(n * size, n * size + latents.length),
      kalman: state.slice(n * size + latents.length, (n + 1) * size),
    };
  };

  function move(state: FilterState | null, zero: ZeroCurve, withReports: boolean) {
    const row = rowOf(model, tenors, 0, zero);
    if (!row) return undefined;
    // The draws depend on the seed and the date only, so a replay gives the same numbers.
    const random = seededRandom(Math.imul(seed, 1_000_003) + dayNumber(zero.date));
    const moved = times(particles, (n) => {
      const before = state && particleAt(state, n);
      const latent = (before ? expected(before.latent) : latents.map(({ mean }) => mean)).map((centre, k) => {
        const { variance, persistence } = latents[k]!;
        return centre + Math.sqrt(before ? variance : variance / (1 - persistence ** 2)) * random.normal();
      });
      const kernel = conditional.facing(before?.kalman ?? null, { ...row, extra: design.given(latent, random) });
      const report = withReports ? kernel.report() : undefined;
      const logWeight = kernel.step();
      return {
        latent,
        report,
        logWeight: Number.isFinite(logWeight) ? logWeight : -1e300,
        kalman: kernel.state.slice(),
      };
    });
    const highest = Math.max(...moved.map(({ logWeight }) => logWeight));
    const relative = moved.map(({ logWeight }) => Math.exp(logWeight - highest));
    const sum = total(relative);
    const weights = relative.map((weight) => weight / sum);
    const next: number[] = [];
    for (const n of resample(weights, random.uniform())) {
      for (const x of moved[n]!.latent) next.push(x + 0);
      for (const x of moved[n]!.kalman) next.push(x);
    }
    return { moved, weights, state: next, logLikelihood: highest + Math.log(sum / particles) };
  }

  /** The Gaussian with the particles' moments, as the approximation's state. */
  function collapse(state: FilterState): FilterState {
    const noise = diagonal(latents.map(({ variance }) => variance));
    const parts = times(particles, (n): Gaussian => {
      const { latent, kalman } = particleAt(state, n);
      const { mean, covariance } = conditional.shaped<KalmanState>(kalman);
      return { mean: [...mean, ...expected(latent)], covariance: blockDiagonal(mirrored(covariance), noise) };
    });
    const { mean, covariance } = mixture(parts, filled(particles, 1 / particles));
    return leaves<number>({ mean, covariance: lowerTriangle(covariance) });
  }

  function summary({ moved, weights }: NonNullable<ReturnType<typeof move>>): Report {
    const still = design.movesDecays ? diagonal(filled(latents.length, 0)) : [];
    const parts = moved.map(({ latent, report }) => ({
      mean: [...report!.factors, ...latent.slice(0, still.length)],
      covariance: blockDiagonal(report!.covariance, still),
    }));
    const { mean, covariance } = plain(
      mixture(
        parts.filter((_, n) => weights[n]! > 0),
        weights.filter((weight) => weight > 0),
      ),
    );
    const { factors, decays } = moved[0]!.report!;
    const logDecays = mean.slice(factors.length);
    const moving = design.movesDecays && {
      decays: logDecays.map(Math.exp),
      nextDecays: expected(logDecays).map(Math.exp),
    };
    return { factors: mean.slice(0, factors.length), covariance, decays, nextDecays: decays, ...moving };
  }

  const predictor = (state: FilterState) => approximation.predictor(collapse(state));
  return {
    parameters,
    predictor,
    step(state, zero) {
      const today = move(state, zero, true);
      if (!today) return { state, day: staticDay(zero, tenors) };
      const volatility = volatilityOf(predictor(today.state).outlook);
      return { state: today.state, day: filteredDay(zero, tenors, summary(today), today.logLikelihood, volatility) };
    },
    advance: (state, days) => days.reduce((before, zero) => move(before, zero, false)?.state ?? before, state),
  };
}
