// Where climbs begin. Local optima differ mostly in which tenors get almost no noise, so starts and hops vary that.
import { filled, times } from "../../math/autodiff/matrix.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { leastBy, median, rootMeanSquare } from "../../math/statistics.ts";
import type { StartContext } from "../models/model.ts";
import { twoStepEstimate } from "../models/two-step-estimate.ts";
import type { Params } from "../models/types.ts";
import type { Likelihood } from "./likelihood.ts";

const DECAY_RANGE = [0.08, 3] as const;
const TRUST = 300;
const MARGIN = 0.1;

const pick = (random: Random, count: number) => Math.floor(count * random.uniform());
const decayAt = (share: number) => DECAY_RANGE[0] * (DECAY_RANGE[1] / DECAY_RANGE[0]) ** share;

function cluesFor({ sample, rows }: Likelihood, random: Random | null): StartContext {
  const { tenors } = sample;
  function usualSketch(curvatures: number) {
    const sparse = rows.filter((_, t) => t % Math.ceil(rows.length / 100) === 0);
    const decays: number[] = [];
    while (decays.length < curvatures) {
      const others = times(12, (i) => decayAt(i / 11)).filter((x) =>
        decays.every((y) => Math.abs(Math.log(x / y)) > 0.6),
      );
      decays.push(
        leastBy(others, (decay) => rootMeanSquare(twoStepEstimate(sparse, tenors, [...decays, decay]).sigma)),
      );
    }
    return twoStepEstimate(rows, tenors, decays);
  }
  function randomSketch(curvatures: number, random: Random) {
    const weights = filled(tenors.length, 1);
    for (let left = curvatures + 1 + pick(random, 4); left > 0; left--) weights[pick(random, tenors.length)] = TRUST;
    const first = random.uniform();
    // Later decays keep their distance from the first, around the range.
    const shares = times(
      curvatures,
      (k) => (first + (k === 0 ? 0 : (k - 0.8 + 0.6 * random.uniform()) / (curvatures - 1))) % 1,
    );
    return twoStepEstimate(rows, tenors, shares.map(decayAt), { weights });
  }
  return {
    ...sample,
    random,
    sketch: (curvatures) => (random ? randomSketch(curvatures, random) : usualSketch(curvatures)),
  };
}

/** Seed 0 gives the plain two-step start, and any other a random one. */
export const freshParams = (problem: Likelihood, seed: number): Params =>
  problem.model.start(cluesFor(problem, seed === 0 ? null : seededRandom(seed))) as Params;

export const freshStart = (problem: Likelihood, seed: number): number[] =>
  problem.pointOf(freshParams(problem, seed), MARGIN);

/** A start near a good fit: two noises traded, one trusted or released, or one block of parameters drawn again. */
export function perturb(problem: Likelihood, point: readonly number[], seed: number): number[] {
  const random = seededRandom(seed);
  const params = problem.space.decode(point) as Params;
  const sigma = [...((params.sigma as number[] | undefined) ?? [])];
  const choice = random.uniform();
  if (new Set(sigma).size < 2 || choice < 0.3) {
    const fresh = freshParams(problem, seed);
    const names = Object.keys(fresh);
    const name = names[pick(random, names.length)]!;
    const drawn = problem.pointOf({ ...params, [name]: fresh[name] }, MARGIN);
    // Of a block, a random part is taken, so that one shock of two can change alone.
    const [from, to] = random.uniform() < 0.5 ? [0, 1] : [random.uniform() - 0.3, random.uniform() + 0.3];
    const own = problem.pointOf(params, MARGIN);
    const changed = drawn.flatMap((x, i) => (x === own[i] ? [] : [i]));
    for (const i of changed.slice(Math.max(0, from * changed.length), to * changed.length + 1)) own[i] = drawn[i]!;
    return own;
  }
  const ranked = [...sigma.keys()].sort((a, b) => sigma[a]! - sigma[b]!);
  const usual = median(sigma);
  const trusted = ranked[pick(random, Math.min(4, sigma.length))]!;
  const other = pick(random, sigma.length);
  if (choice < 0.75) [sigma[trusted], sigma[other]] = [sigma[other]!, sigma[trusted]!];
  else if (choice < 0.9) sigma[other] = sigma[ranked[0]!]!;
  // Some slack lets the other parameters follow before a trusted tenor pins the curve.
  const slack = choice < 0.9 ? usual / 5 : usual;
  return problem.pointOf({ ...params, sigma: sigma.map((s) => Math.hypot(s, slack)) }, MARGIN);
}
