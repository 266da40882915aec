// Forecasts by drawing an observation, feeding it back to the filter, and drawing the next.

import { dotProduct } from "../../math/least-squares.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { mean, quantileOfSorted, variance } from "../../math/statistics.ts";
import { firstOf } from "../../util/collections.ts";
import type { Percent } from "../curves/units.ts";
import type { PredictiveDistribution, Predictor } from "../models/types.ts";
import type { ForecastRequest, ForecastStep, Path } from "./types.ts";

/** A score-driven fit is often slightly explosive, so a path is held within this distance of its start. */
export const FURTHEST_MOVE: Percent = 25;

/** Draws one path's rates, at the model's tenors. `step` counts from 0. */
export type Sampler = (distribution: PredictiveDistribution, step: number) => number[];

/** The generator of one path, or of one antithetic pair. The prime keeps neighbouring seeds' streams apart. */
export const randomStream = (seed: number, stream: number): Random => seededRandom(Math.imul(seed, 7919) + stream);

/** Draws from the model's own distribution. Paths come in antithetic pairs. */
export function modelSampler(seed: number, pathIndex: number): Sampler {
  const random = randomStream(seed, Math.floor(pathIndex / 2));
  // A stream's first number is a bootcast's choice of days. It is skipped, so that a seed keeps its paths.
  random.uniform();
  const sign = pathIndex % 2 === 0 ? 1 : -1;
  return (distribution) => drawFrom(distribution, random, sign);
}

/** With `sign` −1, the mirror image of the same draws. */
export function drawFrom(distribution: PredictiveDistribution, random: Random, sign = 1): number[] {
  const { common, noise, noiseSpread, tailWeight } = distribution;
  const tailScale = tailWeight > 0 ? 1 / Math.sqrt(tailWeight * random.chiSquared(1 / tailWeight)) : 1;
  const noiseScale = noiseSpread > 0 ? Math.exp((noiseSpread * random.normal()) / 2) : 1;
  const commonShocks = firstOf(common).map(() => random.normal());
  return distribution.mean.map((centre, i) => {
    const deviation = noise[i]!;
    // A tenor without noise takes no draw.
    const ownShock = deviation ? noiseScale * deviation * random.normal() : deviation;
    return centre + sign * tailScale * (dotProduct(common[i]!, commonShocks) + ownShock);
  });
}

/** At the model's tenors. A rate that would move too far stays where it was. */
export function simulatePath(start: Predictor, length: number, draw: Sampler): Path {
  const startingRates = start.outlook.mean;
  const path: Path = [];
  let predictor = start;
  for (let step = 0; step < length; step++) {
    const before = path.at(-1) ?? startingRates;
    const drawn = draw(predictor.outlook, step);
    const rates = drawn.map((rate, i) => (Math.abs(rate - startingRates[i]!) < FURTHEST_MOVE ? rate : before[i]!));
    path.push(rates);
    predictor = predictor.after(rates);
  }
  return path;
}

/** The centre, the band and the standard deviation of the paths, at each horizon. */
export function summarisePaths(
  paths: Iterable<Path>,
  request: ForecastRequest,
  centre: "mean" | "median",
): ForecastStep[] {
  const { horizons, tenors, level } = request;
  const samples = horizons.map((horizon) => ({ horizon, byTenor: tenors.map(() => new Float64Array(request.paths)) }));
  let n = 0;
  for (const path of paths) {
    for (const { horizon, byTenor } of samples) {
      const rates = path[horizon - 1]!;
      for (const [i, sample] of byTenor.entries()) sample[n] = rates[i]!;
    }
    n++;
  }

  return samples.map(({ horizon, byTenor }) => {
    const sorted = byTenor.map((sample) => Array.from(sample.sort()));
    const quantiles = (probability: number) => sorted.map((sample) => quantileOfSorted(sample, probability));
    return {
      horizon,
      mean: centre === "median" ? quantiles(0.5) : sorted.map(mean),
      lower: quantiles((1 - level) / 2),
      upper: quantiles((1 + level) / 2),
      deviation: sorted.map((sample) => Math.sqrt(variance(sample))),
    };
  });
}
