// Starts in the basins next to an optimum. An optimum has a few anchors: tenors with almost no noise, which pin the
// curve. Its neighbours mostly differ from it in one anchor.

import { times } from "../../math/autodiff/matrix.ts";
import type { Point } from "../../math/paired-search.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { median } from "../../math/statistics.ts";
import { lastOf } from "../../util/collections.ts";
import { finiteLastStep } from "../models/filter.ts";
import { twoStepEstimate } from "../models/two-step-estimate.ts";
import type { Params } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";
import { decayAt, freshStart, MARGIN, noisesByTenor, randomIndex, redrawParameter } from "./starts.ts";

/** Three factors need three anchors, and a fourth factor or a shock adds one. */
const LEAST_ANCHORS = 3;
/** The new anchor is this often among the tenors next to the old one, or next but one. */
const NEAR_SHARE = 0.6;
const ANCHOR_WEIGHT = 100;
/** The standard deviation of the change in each log decay. */
const DECAY_SPREAD = 0.3;
/** The decays are read from the filter after at most so many days. */
const MOST_DECAY_DAYS = 250;

/** Of the starts, these have one parameter redrawn, or only their noises changed. The others are estimated anew. */
const REDRAWN_SHARE = 0.1;
const NOISE_ONLY_SHARE = 0.45;

interface Exchange {
  readonly released: number;
  /** The new one is last. */
  readonly anchors: readonly number[];
}

/** Takes the tenors with the least noise for the anchors, and puts another tenor in the place of one. */
function exchangeAnchor(noise: readonly number[], anchorCount: number, random: Random): Exchange {
  const smallestFirst = [...noise.keys()].sort((a, b) => noise[a]! - noise[b]!);
  const anchors = smallestFirst.slice(0, Math.min(anchorCount, noise.length - 1));
  const others = smallestFirst.slice(anchors.length);
  const released = anchors[randomIndex(random, anchors.length)]!;

  const near = others.filter((i) => Math.abs(i - released) <= 2);
  const candidates = near.length > 0 && random.uniform() < NEAR_SHARE ? near : others;
  const added = candidates[randomIndex(random, candidates.length)]!;
  return { released, anchors: [...anchors.filter((i) => i !== released), added] };
}

/** Only the noises change. The released tenor gets so much that it does not take its place back. */
function exchangedNoise(noise: readonly number[], random: Random): number[] {
  const { released, anchors } = exchangeAnchor(noise, LEAST_ANCHORS + randomIndex(random, 3), random);
  const added = lastOf(anchors);
  const typical = median(noise);
  return noise.map((deviation, i) => {
    if (i === released) return 3 * Math.max(noise[added]!, typical);
    if (!anchors.includes(i)) return 1.5 * deviation;
    return Math.hypot(i === added ? Math.min(...noise) : deviation, 0.05 * typical);
  });
}

/** Every parameter is estimated anew, by a two-step fit that trusts the new anchors and has about the same decays. */
function reestimated(likelihood: Likelihood, point: Point, noise: readonly number[], random: Random): Params {
  const { model, sample, measurements } = likelihood;
  const days = sample.days.slice(0, MOST_DECAY_DAYS);
  const decays = finiteLastStep(likelihood.parametersAt(point), days)?.day.decays ?? [];

  function decayNear(k: number): number {
    const decay = decays[k];
    return decay === undefined ? decayAt(random.uniform()) : decay * Math.exp(DECAY_SPREAD * random.normal());
  }

  function twoStep(curvatures: number) {
    const anchorCount = 2 + curvatures + Number(random.uniform() < 0.3);
    const { anchors } = exchangeAnchor(noise, anchorCount, random);
    const weights = noise.map((_, i) => (anchors.includes(i) ? ANCHOR_WEIGHT : 1));
    return twoStepEstimate(measurements, sample.tenors, times(curvatures, decayNear), { weights });
  }
  return model.startParams({ ...sample, random, twoStep });
}

/** Some slack lets the other parameters follow before an anchor pins the curve. */
function withSlack(noise: readonly number[]): number[] {
  const slack = 0.3 * median(noise);
  return noise.map((deviation) => Math.hypot(deviation, slack));
}

/** A model whose tenors have no noises of their own has no anchors, and gets a fresh start or a redrawn parameter. */
export function exchangedStart(likelihood: Likelihood, point: Point, seed: number): number[] {
  const random = seededRandom(seed);
  const draw = random.uniform();
  const params: Params = likelihood.space.constrain(point);
  if (draw < REDRAWN_SHARE) return redrawParameter(likelihood, params, seed, random);

  const name = likelihood.model.noiseParameter;
  const noise = noisesByTenor(likelihood, params);
  if (!name || !noise) return freshStart(likelihood, seed);
  if (draw < REDRAWN_SHARE + NOISE_ONLY_SHARE)
    return likelihood.pointOf({ ...params, [name]: exchangedNoise(noise, random) }, MARGIN);

  const fresh = reestimated(likelihood, point, noise, random);
  return likelihood.pointOf({ ...fresh, [name]: withSlack(fresh[name] as number[]) }, MARGIN);
}
