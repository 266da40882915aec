// The default curve through the pipeline: the Treasury with yearly refits, or in the slow checks four markets with weekly ones.
import { describe, expect, test } from "vitest";
import { bootstrap, openFilter } from "../../shared/index.ts";
import { weightedSum } from "../../shared/math/least-squares.ts";
import { seededRandom } from "../../shared/math/random.ts";
import { mean, median, quantile, rootMeanSquare } from "../../shared/math/statistics.ts";
import {
  type DatedRates,
  keepTenors,
  type QuotedCurve,
  rateAt,
  type ZeroCurve,
} from "../../shared/rates/curves/curve.ts";
import { interpolate } from "../../shared/rates/curves/interpolation.ts";
import { parseSpread } from "../../shared/rates/curves/spread.ts";
import { MoveBands } from "../../shared/rates/forecasting/move-bands.ts";
import { positionHistory } from "../../shared/rates/forecasting/position-history.ts";
import { GasCurveFilter } from "../../shared/rates/models/families/gas-curve/filter.ts";
import { UNFITTED_GAS_CURVE } from "../../shared/rates/models/families/gas-curve/model.ts";
import { zeroOutlook } from "../../shared/rates/models/families/gas-curve/zero-rates.ts";
import { curveAt } from "../../shared/rates/reading/curve-at.ts";
import { richAndCheap } from "../../shared/rates/reading/rich-cheap.ts";
import { file, json, scratch, succeed } from "../support/cli.ts";
import { csvOf, without } from "../support/curves.ts";
import { MARKETS, marketQuotes, SLOW, show } from "../support/real-data.ts";

const UNSCORED_DAYS = 1000;
const HIDDEN_SHARE = 1 / 20;
const POSITIONS = ["10Y", "2s10s", "2s5s10s", "10s30s"].map(parseSpread);
const TAIL = 0.01;
const EWMA = { decay: 0.94, days: 750 };

async function runPipeline(curves: QuotedCurve[]) {
  const config = file("config.json", { defaults: { models: ["gas-curve"], refit: { every: SLOW ? "week" : "year" } } });
  const where = ["--data-dir", scratch(), "--config", config];
  const { convention } = curves[0];
  const kind = convention.quote === "zero" ? ["--compounding", convention.compounding] : ["--quote", convention.quote];
  await succeed(["run", file("curve.csv", csvOf(curves)), ...kind, "--once", ...where]);
  const [states, versions] = await Promise.all([
    json(["export", "states", ...where]),
    json(["export", "parameters", ...where]),
  ]);
  expect(states).toHaveLength(curves.length);
  expect(versions.filter(({ verdict }: any) => verdict !== "accepted")).toEqual([]);
  return { states, versions };
}

/** What a state says of a tenor, in the terms of the market's quotes. */
const asQuoted = (state: any, tenor: number, { convention }: QuotedCurve) =>
  curveAt(state, tenor, convention.quote === "par" ? "par" : "zero");

/** Each day's quotes, with a missing one moved on from the day before as its neighbours have moved. */
function withInterpolatedMoves(curves: readonly DatedRates[], tenors: number[]): DatedRates[] {
  let before = { ...curves[0], tenors, rates: tenors.map((tenor) => interpolate(curves[0], tenor)) };
  return curves.map((day) => {
    const moves = { tenors: day.tenors, rates: day.rates.map((rate, i) => rate - rateAt(before, day.tenors[i])!) };
    before = { ...day, tenors, rates: tenors.map((tenor, i) => before.rates[i] + interpolate(moves, tenor)) };
    return before;
  });
}

/** For each day and position, the half-width that leaves 1% in each tail, from the parameters then in force. */
function statedQuantiles(days: ZeroCurve[], states: any[], versions: any[]): Map<number, number[]> {
  const stated = new Map<number, number[]>();
  for (const version of versions) {
    const served = [...states.keys()].filter((t) => t >= UNSCORED_DAYS && states[t].parameterVersion === version.id);
    if (served.length === 0) continue;
    const first = days.findIndex(({ date }) => date === version.window.from);
    const outlooks = new GasCurveFilter(version).outlooks(days.slice(first, served.at(-1)! + 1));
    for (const t of served) {
      const known = outlooks.slice(0, t - first + 1).slice(-UNSCORED_DAYS);
      const halfWidths = POSITIONS.map(({ legs }) => {
        const { exposures } = zeroOutlook(
          known.at(-1)!,
          days[t],
          legs.map(({ tenor }) => tenor),
        );
        const exposure = weightedSum(
          legs.map(({ weight }) => weight),
          exposures,
        );
        return new MoveBands(positionHistory(known, exposure), 252).band(1, 1 - 2 * TAIL).halfWidth;
      });
      stated.set(t, halfWidths);
    }
  }
  return stated;
}

/** The two tails' quantiles of `moves[t]`, from the moves before it, scaled by an exponentially weighted volatility. */
function ewmaQuantiles(moves: number[]): (t: number) => number[] {
  let variance = rootMeanSquare(moves.slice(0, 60)) ** 2;
  const deviations = moves.map((move) => {
    const expected = Math.sqrt(variance);
    variance = EWMA.decay * variance + (1 - EWMA.decay) * move ** 2;
    return expected;
  });
  const standardised = moves.map((move, t) => move / deviations[t]);
  return (t) => [TAIL, 1 - TAIL].map((p) => deviations[t] * quantile(standardised.slice(t - EWMA.days, t), p));
}

function quantileLoss(move: number, [lower, upper]: number[]): number {
  return (move - lower) * (TAIL - Number(move < lower)) + (move - upper) * (1 - TAIL - Number(move < upper));
}

describe.concurrent.each(MARKETS)("$name", (market) => {
  const pipelineTest = test.runIf(SLOW || market.name === "Treasury");

  pipelineTest("the curve passes through the quotes, and its 99% quantiles are breached on 1% of days", async () => {
    const curves = await marketQuotes(market);
    const days = bootstrap(curves);
    const { states, versions } = await runPipeline(curves);

    const misses = curves.map((day, t) =>
      day.tenors.map((tenor, i) => 100 * (asQuoted(states[t], tenor, day).value - day.rates[i])),
    );
    const largestMiss = Math.max(...misses.map((day) => Math.max(...day.map(Math.abs))));
    const stated = [...statedQuantiles(days, states, versions)].filter(([t]) => t + 1 < days.length);
    const scores = POSITIONS.map(({ legs }, k) => {
      const values = states.map((state: any) =>
        legs.reduce((sum, leg) => sum + leg.weight * curveAt(state, leg.tenor).value, 0),
      );
      const moves = values.slice(1).map((value: number, t: number) => value - values[t]);
      const ewmaOn = ewmaQuantiles(moves);
      const loss = mean(stated.map(([t, widths]) => quantileLoss(moves[t], [-widths[k], widths[k]])));
      return {
        breaches: 50 * mean(stated.map(([t, widths]) => Number(Math.abs(moves[t]) > widths[k]))),
        lossRatio: loss / mean(stated.map(([t]) => quantileLoss(moves[t], ewmaOn(t)))),
      };
    });
    const lossRatio = mean(scores.map((score) => score.lossRatio));
    const sampled = [...days.keys()].filter((t) => t > UNSCORED_DAYS && t % 20 === 0);
    const tagged = mean(
      sampled.flatMap((t) => richAndCheap(days.slice(0, t)).map(({ verdict }) => Number(verdict !== null))),
    );

    show("median RMS miss, largest, breaches of each position in %, loss over the EWMA's, share rich or cheap", [
      [
        market.name,
        median(misses.map(rootMeanSquare)),
        largestMiss,
        ...scores.map(({ breaches }) => breaches),
        lossRatio,
        tagged,
      ],
    ]);
    expect(largestMiss).toBeLessThan(1e-8);
    for (const { breaches } of scores) expect(Math.abs(breaches - 1)).toBeLessThan(0.3);
    expect(lossRatio).toBeLessThan(1.03);
    expect(tagged).toBeLessThan(0.15);
  });

  pipelineTest(
    "one quote in 20, hidden, is filled as well as by interpolating the day's move, within honest bands",
    async () => {
      const curves = await marketQuotes(market);
      const random = seededRandom(1);
      const visible = curves.map((day) => {
        const hidden = day.tenors.filter(() => random.uniform() < HIDDEN_SHARE);
        return keepTenors(day, (tenor) => !hidden.includes(tenor));
      });
      const { states } = await runPipeline(visible);
      const interpolated = withInterpolatedMoves(visible, market.tenors);

      const fills = curves.flatMap((day, t) => {
        const hidden = t < UNSCORED_DAYS ? [] : day.tenors.filter((tenor) => !visible[t].tenors.includes(tenor));
        return hidden.map((tenor) => ({
          ...asQuoted(states[t], tenor, day),
          quote: rateAt(day, tenor)!,
          peer: rateAt(interpolated[t], tenor)!,
        }));
      });
      const error = 100 * rootMeanSquare(fills.map(({ value, quote }) => value - quote));
      const peerError = 100 * rootMeanSquare(fills.map(({ peer, quote }) => peer - quote));
      const covered = mean(fills.map(({ lower, upper, quote }) => Number(lower <= quote && quote <= upper)));

      show("hidden quotes, RMS error in bp, the same by interpolating the move, ratio, within the 80% band", [
        [market.name, fills.length, error, peerError, error / peerError, covered],
      ]);
      expect(new Set(fills.map(({ source }) => source))).toEqual(new Set(["filled"]));
      expect(error / peerError).toBeLessThan(1.05);
      expect(Math.abs(covered - 0.8)).toBeLessThan(0.04);
    },
  );

  test("a tenor that is never quoted mostly lies within its band", async () => {
    const sampled = (await marketQuotes(market)).filter((_, t) => t % 20 === 0);
    const truths = bootstrap(sampled, { guards: false });
    const filter = openFilter(UNFITTED_GAS_CURVE);
    const byTenor = market.tenors.slice(1).map((tenor) => {
      const visible = bootstrap(
        sampled.map((day) => without(day, tenor)),
        { guards: false },
      );
      const covered = visible.flatMap((day, t) => {
        const { lower, upper } = curveAt(filter.step(null, day).day, tenor);
        const truth = rateAt(truths[t], tenor);
        return truth === null ? [] : Number(lower <= truth && truth <= upper);
      });
      return mean(covered);
    });
    show("within the 80% band: all tenors, the worst", [[market.name, mean(byTenor), Math.min(...byTenor)]]);
    expect(mean(byTenor)).toBeGreaterThan(0.7);
  });
});
