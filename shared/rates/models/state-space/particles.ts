// A Rao-Blackwellised particle filter. Each particle samples what is not linear and Gaussian, and carries its own
// Kalman filter of the factors.

import {
  blockDiagonal,
  diagonal,
  filled,
  lowerTriangle,
  mirrored,
  times,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { leaves, plain } from "../../../math/autodiff/tree.ts";
import { type Random, seededRandom } from "../../../math/random.ts";
import { total } from "../../../math/statistics.ts";
import { firstOf, zip } from "../../../util/collections.ts";
import { dayNumber, type IsoDate } from "../../dates/dates.ts";
import { filteredDay, staticDay } from "../filtered-day.ts";
import { measurementOf } from "../measurements.ts";
import type { CurveRecursion, Model, Report } from "../model.ts";
import { volatilityOf } from "../predictive.ts";
import { recursionFilter } from "../recursion-filter.ts";
import type { Runner } from "../runner.ts";
import type { Filter, FilterState, ParameterSet } from "../types.ts";
import { type Gaussian, mixture } from "./gaussian.ts";
import type { Autoregression } from "./kalman-parameters.ts";
import type { KalmanState } from "./kalman-step.ts";

export interface Sampling {
  readonly particles: number;
  readonly seed: number;
}

export const DEFAULT_SAMPLING: Sampling = { particles: 250, seed: 1 };

const MOST_PARTICLES = 20_000;
/** Sets the streams of neighbouring seeds further apart than any two dates. */
const SEED_STRIDE = 1_000_003;
/** For a particle whose filter overflowed. It is finite, so that weights can be normalised if all did. */
const LEAST_LOG_WEIGHT = -1e300;

export function whyInvalidSampling({ particles, seed }: Sampling): string | undefined {
  const isValid = Number.isInteger(particles) && particles >= 2 && particles <= MOST_PARTICLES;
  if (isValid && Number.isInteger(seed)) return undefined;
  return `particles must be a whole number from 2 to ${MOST_PARTICLES}, and seed a whole number`;
}

/** A Kalman recursion whose parameters depend on the day's extras, which is how a particle's values reach it. */
export function conditionalRecursion(
  given: (extra: Vector) => CurveRecursion<KalmanState>,
): CurveRecursion<KalmanState> {
  return {
    start: (day) => given(day.extra).start(day),
    step: (state, day) => given(day.extra).step(state, day),
    // Predictions come from the Gaussian approximation.
    predict: () => ({ mean: [], common: [], noise: [], noiseSpread: 0, tailWeight: 0 }),
  };
}

export interface ParticleModel extends Sampling {
  /** Its recursion is the Gaussian approximation, with the latent values last in its state. */
  readonly model: Model;
  /** What each particle samples. */
  readonly latents: readonly Autoregression[];
  /** Runs a `conditionalRecursion`. */
  readonly conditional: Runner;
  /** The extras of the conditional filter, from a particle's latent values. */
  extraFor(latent: readonly number[], random: Random): readonly number[];
  /** Whether the latent values are log decays. */
  readonly movesDecays: boolean;
}

interface Particle {
  readonly latent: readonly number[];
  /** The conditional filter's predicted state. */
  readonly kalman: FilterState;
}

/** A particle after a day, before resampling. */
interface Propagated {
  readonly latent: readonly number[];
  readonly kalman: Float64Array;
  /** The day's log-likelihood, given the particle. */
  readonly logWeight: number;
}

/** A filter's state lists the particles, each as its latent values and then its Kalman state. */
function particleAt({ particles, latents }: ParticleModel, state: FilterState, n: number): Particle {
  const size = state.length / particles;
  const kalmanAt = n * size + latents.length;
  return { latent: state.slice(n * size, kalmanAt), kalman: state.slice(kalmanAt, (n + 1) * size) };
}

/** E[x(t+1)] = mean + persistence·(x(t) − mean). */
const expectedAfter = (latents: readonly Autoregression[], latent: readonly number[]) =>
  latents.map(({ mean, persistence }, k) => mean + persistence * (latent[k]! - mean));

/** A step of each AR(1) or, on the first day, a draw from its stationary distribution. */
function drawLatent(latents: readonly Autoregression[], before: Particle | null, random: Random): number[] {
  if (!before) {
    return latents.map(
      ({ mean, persistence, variance }) => mean + Math.sqrt(variance / (1 - persistence ** 2)) * random.normal(),
    );
  }
  const expected = expectedAfter(latents, before.latent);
  return latents.map(({ variance }, k) => expected[k]! + Math.sqrt(variance) * random.normal());
}

/** The weights, which sum to 1, and the day's log-likelihood: the log of the particles' mean likelihood. */
function normalise(propagated: readonly Propagated[]): { weights: number[]; logLikelihood: number } {
  const highest = Math.max(...propagated.map(({ logWeight }) => logWeight));
  const relative = propagated.map(({ logWeight }) => Math.exp(logWeight - highest));
  const sum = total(relative);
  return {
    weights: relative.map((weight) => weight / sum),
    logLikelihood: highest + Math.log(sum / propagated.length),
  };
}

/** Systematic resampling: one uniform draw places all the picks. */
function resample(propagated: readonly Propagated[], weights: readonly number[], offset: number): FilterState {
  const count = weights.length;
  const state: number[] = [];
  let chosen = 0;
  let cumulative = firstOf(weights);
  for (let n = 0; n < count; n++) {
    while (cumulative < (n + offset) / count && chosen < count - 1) {
      chosen++;
      cumulative += weights[chosen]!;
    }
    const { latent, kalman } = propagated[chosen]!;
    // Adding 0 turns −0 into 0, as JSON would.
    for (const x of latent) state.push(x + 0);
    for (const x of kalman) state.push(x);
  }
  return state;
}

/** One day: draw, weigh, resample. Reports are slow, so `reports` is empty unless they are asked for. */
function stepParticles(
  design: ParticleModel,
  state: FilterState | null,
  date: IsoDate,
  measurement: Measurement,
  { withReports }: { withReports: boolean },
) {
  // The draws depend on the seed and the date only, so a replay gives the same numbers.
  const random = seededRandom(Math.imul(design.seed, SEED_STRIDE) + dayNumber(date));
  const reports: Report[] = [];
  const propagated = times(design.particles, (n): Propagated => {
    const before = state && particleAt(design, state, n);
    const latent = drawLatent(design.latents, before, random);
    const extra = design.extraFor(latent, random);

    const kernel = design.conditional.load(before?.kalman ?? null, { ...measurement, extra });
    if (withReports) reports.push(kernel.report());
    const logLikelihood = kernel.step();
    const logWeight = Number.isFinite(logLikelihood) ? logLikelihood : LEAST_LOG_WEIGHT;
    return { latent, kalman: kernel.state.slice(), logWeight };
  });

  const { weights, logLikelihood } = normalise(propagated);
  const next = resample(propagated, weights, random.uniform());
  return { propagated, reports, weights, logLikelihood, next };
}

/** The weighted mean and covariance of the particles' filtered curves. */
function combinedReport(
  { latents, movesDecays }: ParticleModel,
  { propagated, reports, weights }: ReturnType<typeof stepParticles>,
): Report {
  // A particle knows its own log decays exactly.
  const decayCount = movesDecays ? latents.length : 0;
  const decayCovariance = diagonal(filled(decayCount, 0));
  const parts = zip(propagated, reports).map(([{ latent }, report]) => ({
    mean: [...report.factors, ...latent.slice(0, decayCount)],
    covariance: blockDiagonal(report.covariance, decayCovariance),
  }));

  // A particle without weight may have overflowed, and 0·NaN would spoil the sums.
  const liveParts = parts.filter((_, n) => weights[n]! > 0);
  const liveWeights = weights.filter((weight) => weight > 0);
  const { mean, covariance } = plain(mixture(liveParts, liveWeights));

  const first = firstOf(reports);
  const factors = mean.slice(0, first.factors.length);
  if (!movesDecays) return { factors, covariance, decays: first.decays, nextDecays: first.decays };
  const logDecays = mean.slice(factors.length);
  const nextDecays = expectedAfter(latents, logDecays).map(Math.exp);
  return { factors, covariance, decays: logDecays.map(Math.exp), nextDecays };
}

/** The Gaussian with the particles' predicted moments, as a state of the approximation. */
function gaussianState(design: ParticleModel, state: FilterState): FilterState {
  const { particles, latents, conditional } = design;
  const latentCovariance = diagonal(latents.map(({ variance }) => variance));
  const parts = times(particles, (n): Gaussian => {
    const { latent, kalman } = particleAt(design, state, n);
    const { mean, covariance } = conditional.shaped<KalmanState>(kalman);
    return {
      mean: [...mean, ...expectedAfter(latents, latent)],
      covariance: blockDiagonal(mirrored(covariance), latentCovariance),
    };
  });
  const { mean, covariance } = mixture(parts, filled(particles, 1 / particles));
  return leaves<number>({ mean, covariance: lowerTriangle(covariance) });
}

export function particleFilter(parameters: ParameterSet, design: ParticleModel): Filter {
  const { tenors } = parameters;
  const approximation = recursionFilter(design.model, parameters);
  const predictor = (state: FilterState) => approximation.predictor(gaussianState(design, state));

  return {
    parameters,
    predictor,
    step(state, zero) {
      const measurement = measurementOf(design.model, tenors, 0, zero);
      if (!measurement) return { state, day: staticDay(zero, tenors) };

      const stepped = stepParticles(design, state, zero.date, measurement, { withReports: true });
      const volatility = volatilityOf(predictor(stepped.next).outlook);
      const report = combinedReport(design, stepped);
      return { state: stepped.next, day: filteredDay(zero, tenors, report, stepped.logLikelihood, volatility) };
    },
    advance(start, days) {
      let state = start;
      for (const zero of days) {
        const measurement = measurementOf(design.model, tenors, 0, zero);
        if (measurement) state = stepParticles(design, state, zero.date, measurement, { withReports: false }).next;
      }
      return state;
    },
  };
}
