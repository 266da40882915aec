// Where local searches begin. Local optima differ mostly in which tenors get almost no noise, and so pin the curve.
// Random starts and perturbations therefore vary that.

import { filled, times } from "../../math/autodiff/matrix.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { leastBy, median, rootMeanSquare } from "../../math/statistics.ts";
import { type TwoStepEstimate, twoStepEstimate } from "../models/two-step-estimate.ts";
import type { Params } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";

/** How far a start is kept from the bounds. */
export const MARGIN = 0.1;

const LEAST_DECAY = 0.08;
const MOST_DECAY = 3;
const DECAY_GRID_SIZE = 12;
/** In log decay, between two curvatures. */
const LEAST_SEPARATION = 0.6;
/** The usual start compares decays on about this many of the days. */
const SAMPLED_DAYS = 100;
/** The weight of a tenor that a random start fits closely, where the others have 1. */
const HEAVY_WEIGHT = 300;

export const randomIndex = (random: Random, count: number) => Math.floor(count * random.uniform());

/** The decay that lies this share of the way through the range, on a log scale. */
export const decayAt = (share: number) => LEAST_DECAY * (MOST_DECAY / LEAST_DECAY) ** share;

/** Equal weights, and each decay in turn the best of a grid. */
function usualTwoStep({ sample: { tenors }, measurements }: Likelihood, curvatures: number): TwoStepEstimate {
  const stride = Math.ceil(measurements.length / SAMPLED_DAYS);
  const sampled = measurements.filter((_, t) => t % stride === 0);
  const grid = times(DECAY_GRID_SIZE, (i) => decayAt(i / (DECAY_GRID_SIZE - 1)));

  const decays: number[] = [];
  const isApart = (decay: number) => decays.every((other) => Math.abs(Math.log(decay / other)) > LEAST_SEPARATION);
  const errorWith = (decay: number) => rootMeanSquare(twoStepEstimate(sampled, tenors, [...decays, decay]).sigma);
  while (decays.length < curvatures) decays.push(leastBy(grid.filter(isApart), errorWith));
  return twoStepEstimate(measurements, tenors, decays);
}

/** Heavy weights on a few random tenors, and random decays. */
function randomTwoStep({ sample: { tenors }, measurements }: Likelihood, curvatures: number, random: Random) {
  const weights = filled(tenors.length, 1);
  const heavyCount = curvatures + 1 + randomIndex(random, 4);
  for (let n = 0; n < heavyCount; n++) weights[randomIndex(random, tenors.length)] = HEAVY_WEIGHT;

  // Later decays keep their distance from the first, with the range taken as a circle.
  const first = random.uniform();
  const shares = [first];
  for (let k = 1; k < curvatures; k++) {
    const offset = (k - 0.8 + 0.6 * random.uniform()) / (curvatures - 1);
    shares.push((first + offset) % 1);
  }
  return twoStepEstimate(measurements, tenors, shares.map(decayAt), { weights });
}

/** Seed 0 gives the model's usual start, and any other a random one. */
export function freshParams(likelihood: Likelihood, seed: number): Params {
  const random = seed === 0 ? null : seededRandom(seed);
  const twoStep = (curvatures: number) =>
    random ? randomTwoStep(likelihood, curvatures, random) : usualTwoStep(likelihood, curvatures);
  return likelihood.model.startParams({ ...likelihood.sample, random, twoStep });
}

export const freshStart = (likelihood: Likelihood, seed: number): number[] =>
  likelihood.pointOf(freshParams(likelihood, seed), MARGIN);

/** From a nested model's parameters. Seed 0 stays at that fit, so that the wider model never scores below it. */
export function nestedStart(likelihood: Likelihood, nested: Params, seed: number): number[] {
  const { model } = likelihood;
  if (!model.fromNested) throw new Error(`${model.id} names other models to start from, but has no fromNested.`);
  const params = model.fromNested(nested, freshParams(likelihood, seed));
  return likelihood.pointOf(params, seed === 0 ? 1e-3 : 0.5);
}

/** One parameter is taken from a fresh start. Half the time only a part of it is, such as one shock of two. */
export function redrawParameter(likelihood: Likelihood, params: Params, seed: number, random: Random): number[] {
  const fresh = freshParams(likelihood, seed);
  const names = Object.keys(fresh);
  const name = names[randomIndex(random, names.length)]!;
  const redrawn = likelihood.pointOf({ ...params, [name]: fresh[name] }, MARGIN);
  const point = likelihood.pointOf(params, MARGIN);
  const changed = [...point.keys()].filter((i) => redrawn[i] !== point[i]);

  const isWhole = random.uniform() < 0.5;
  const fromShare = isWhole ? 0 : random.uniform() - 0.3;
  const toShare = isWhole ? 1 : random.uniform() + 0.3;
  const taken = changed.slice(Math.max(0, fromShare * changed.length), toShare * changed.length + 1);
  for (const i of taken) point[i] = redrawn[i]!;
  return point;
}

/** Nothing for a model whose tenors have no noises of their own. */
export function noisesByTenor({ model }: Likelihood, params: Params): readonly number[] | undefined {
  const noise = model.noiseParameter === undefined ? [] : (params[model.noiseParameter] as readonly number[]);
  return new Set(noise).size > 1 ? noise : undefined;
}

type NoiseMove = "swap" | "tighten" | "loosen";

/** Swaps one of the four smallest noises with another, gives some tenor the smallest noise, or raises them all. */
function movedNoise(noise: readonly number[], move: NoiseMove, random: Random): number[] {
  const smallestFirst = [...noise.keys()].sort((a, b) => noise[a]! - noise[b]!);
  const tight = smallestFirst[randomIndex(random, Math.min(4, noise.length))]!;
  const other = randomIndex(random, noise.length);

  const moved = [...noise];
  if (move === "swap") {
    moved[tight] = noise[other]!;
    moved[other] = noise[tight]!;
  } else if (move === "tighten") {
    moved[other] = Math.min(...noise);
  }
  // Some slack lets the other parameters follow before a tenor with little noise pins the curve.
  const slack = move === "loosen" ? median(noise) : median(noise) / 5;
  return moved.map((deviation) => Math.hypot(deviation, slack));
}

/** For a uniform draw: 30% redraw a parameter, 45% swap, 15% tighten and 10% loosen. */
function moveFor(draw: number): NoiseMove | "redraw" {
  if (draw < 0.3) return "redraw";
  if (draw < 0.75) return "swap";
  return draw < 0.9 ? "tighten" : "loosen";
}

/** A start near a good fit. A model whose tenors have no noises of their own always has a parameter redrawn. */
export function perturb(likelihood: Likelihood, point: readonly number[], seed: number): number[] {
  const random = seededRandom(seed);
  const move = moveFor(random.uniform());
  const params: Params = likelihood.space.constrain(point);

  const name = likelihood.model.noiseParameter;
  const noise = noisesByTenor(likelihood, params);
  if (!name || !noise || move === "redraw") return redrawParameter(likelihood, params, seed, random);
  return likelihood.pointOf({ ...params, [name]: movedNoise(noise, move, random) }, MARGIN);
}
