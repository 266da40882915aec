// A model's own forecast. Where there is no closed form, observations are drawn and fed back to its filter.

import { bandWidth } from "../../math/distributions.ts";
import { dotProduct } from "../../math/least-squares.ts";
import { type Random, seededRandom } from "../../math/random.ts";
import { mean, quantileOfSorted, variance } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { rateAt, type ZeroCurve } from "../curves/curve.ts";
import type { Percent } from "../curves/units.ts";
import { modelNamed } from "../models/registry.ts";
import { variancesOf } from "../models/runner.ts";
import type { Filter, FilteredDay, FilterState, PredictiveDistribution, Predictor } from "../models/types.ts";
import { tenorWeights } from "./tenor-weights.ts";
import type { Asked, Forecaster, Path, Step } from "./types.ts";

export interface Origin {
  readonly filter: Filter;
  readonly state: FilterState;
  readonly today: Pick<FilteredDay, "decays" | "residuals">;
  /** Up to and including today. A bootcast draws from the last thousand. */
  readonly history: readonly ZeroCurve[];
}

/** A score-driven fit is often slightly explosive, so a path is held within this distance of its start. */
export const FURTHEST_MOVE: Percent = 25;
const BOOTCAST_DAYS = 1000;

/** With `sign` −1, the mirror image of the same draws. */
export function drawFrom(
  { mean, common, noise, noiseSpread, tailWeight }: PredictiveDistribution,
  random: Random,
  sign = 1,
): number[] {
  const tail = sign * (tailWeight > 0 ? 1 / Math.sqrt(tailWeight * random.chiSquared(1 / tailWeight)) : 1);
  const spread = noiseSpread > 0 ? Math.exp((noiseSpread * random.normal()) / 2) : 1;
  const shared = common[0]!.map(() => random.normal());
  return mean.map(
    (centre, i) =>
      centre + tail * (dotProduct(common[i]!, shared) + (noise[i] && spread * noise[i] * random.normal())!),
  );
}

/** Each past day's prediction errors over their standard deviations: the scores, before the filter weighs them. */
function standardisedErrors({ filter, history }: Origin): number[][] {
  const errors: number[][] = [];
  let state: FilterState | null = null;
  for (const zero of history.slice(-BOOTCAST_DAYS)) {
    const outlook = state && filter.predictor!(state).outlook;
    const variances = outlook && variancesOf(outlook);
    if (outlook) {
      errors.push(
        filter.parameters.tenors.map(
          (tenor, i) => ((rateAt(zero, tenor) ?? outlook.mean[i]!) - outlook.mean[i]!) / Math.sqrt(variances![i]!),
        ),
      );
    }
    state = filter.advance(state, [zero]);
  }
  return errors;
}

function centred(rows: readonly number[][]): number[][] {
  const centres = rows[0]?.map((_, i) => mean(rows.map((row) => row[i]!)));
  return rows.map((row) => row.map((x, i) => x - centres![i]!));
}

function closedForm(start: Predictor, weights: readonly number[][], { horizons, level }: Asked): Step[] {
  let predictor = start;
  let reached = 1;
  return horizons.map((horizon) => {
    for (; reached < horizon; reached++) predictor = predictor.after(null);
    const { mean: rates, common, noise } = predictor.outlook;
    const mean = weights.map((row) => dotProduct(row, rates));
    const deviation = weights.map((row) =>
      Math.hypot(
        ...common[0]!.map((_, k) =>
          dotProduct(
            row,
            common.map((line) => line[k]!),
          ),
        ),
        ...noise.map((s, i) => s * row[i]!),
      ),
    );
    const band = (sign: number) => mean.map((centre, i) => centre + sign * bandWidth(level) * deviation[i]!);
    return { horizon, mean, lower: band(-1), upper: band(1), deviation };
  });
}

/** A bootcast's centre is its median, which a few explosive paths cannot move. */
function summarise(paths: Iterable<Path>, { horizons, tenors, level, paths: count }: Asked, isMedian: boolean): Step[] {
  const draws = horizons.map(() => tenors.map(() => new Float64Array(count)));
  let n = 0;
  for (const path of paths) {
    for (const [k, horizon] of horizons.entries()) {
      for (const [i, rate] of path[horizon - 1]!.entries()) draws[k]![i]![n] = rate;
    }
    n++;
  }
  return horizons.map((horizon, k) => {
    const sorted = draws[k]!.map((values) => Array.from(values.sort()));
    const at = (probability: number) => sorted.map((values) => quantileOfSorted(values, probability));
    const deviation = sorted.map((values) => Math.sqrt(variance(values)));
    return {
      horizon,
      mean: isMedian ? at(0.5) : sorted.map(mean),
      lower: at((1 - level) / 2),
      upper: at((1 + level) / 2),
      deviation,
    };
  });
}

export interface Manner {
  /** Move the whole forecast by today's residuals, so that it starts from the quotes. */
  readonly anchor?: boolean | undefined;
  /** Draw from a score-driven model's own law, in place of the bootcast. */
  readonly simulate?: boolean | undefined;
}

export function modelForecaster(origin: Origin, { anchor, simulate }: Manner = {}): Forecaster {
  const { filter, state, today } = origin;
  const model = modelNamed(filter.parameters.model);
  if (!filter.predictor) {
    throw new InputError(
      `${model.id} describes returns and cannot forecast yields. Choose a model of yields, such as ekf-ns.`,
    );
  }
  const start = filter.predictor(state);
  const errors = model.family === "Score-driven" && !simulate ? standardisedErrors(origin) : [];
  // Past errors hold the model's lasting misfit, which an anchor would count a second time.
  const pool = anchor ? centred(errors) : errors;
  const method = model.linear ? "closed form" : pool.length > 1 ? "bootcast" : "simulation";
  const weightsFor = ({ tenors }: Asked) => tenorWeights(filter.parameters.tenors, today.decays, tenors);
  const offsetsFor = (weights: number[][]) =>
    weights.map((row) =>
      anchor
        ? dotProduct(
            row,
            today.residuals.map((residual) => residual ?? 0),
          )
        : 0,
    );

  function* paths(asked: Asked): Generator<Path> {
    const weights = weightsFor(asked);
    const offsets = offsetsFor(weights);
    const first = start.outlook.mean;
    for (let n = 0; n < asked.paths; n++) {
      const random = seededRandom(Math.imul(asked.seed, 7919) + (method === "bootcast" ? n : n >> 1));
      // Koopman, Lucas and Zamojski (2017), section 4.4: one block of past steps for each path, at its own scale.
      const block = Math.floor(random.uniform() * pool.length);
      const path: Path = [];
      for (
        let predictor = start, rates = first;
        path.length < asked.horizons.at(-1)!;
        predictor = predictor.after(rates)
      ) {
        const { outlook } = predictor;
        const drawn =
          method === "bootcast"
            ? variancesOf(outlook).map(
                (v, i) => outlook.mean[i]! + Math.sqrt(v) * pool[(block + path.length) % pool.length]![i]!,
              )
            : drawFrom(outlook, random, n % 2 ? -1 : 1);
        const last = rates;
        rates = drawn.map((rate, i) => (Math.abs(rate - first[i]!) < FURTHEST_MOVE ? rate : last[i]!));
        path.push(weights.map((row, i) => dotProduct(row, rates) + offsets[i]!));
      }
      yield path;
    }
  }

  return {
    method,
    paths,
    steps(asked) {
      if (method !== "closed form") return summarise(paths(asked), asked, method === "bootcast");
      const weights = weightsFor(asked);
      const moved = (rates: readonly number[]) => offsetsFor(weights).map((offset, i) => rates[i]! + offset);
      return closedForm(start, weights, asked).map((step) => ({
        ...step,
        mean: moved(step.mean),
        lower: moved(step.lower),
        upper: moved(step.upper),
      }));
    },
  };
}
