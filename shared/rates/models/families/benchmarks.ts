// Rules without a likelihood of their own, so their parameters are moments of the sample and need no search.
// Their equations are in benchmarks-step.ts.

import { diagonal, diagonalOf, filled, lowerTriangle, mirrored } from "../../../math/autodiff/matrix.ts";
import type { Measurement } from "../../../math/autodiff/recursion.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { zip } from "../../../util/collections.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../../curves/curve.ts";
import { nelsonSiegel, USUAL_DECAY } from "../../curves/nelson-siegel.ts";
import type { Percent, Years } from "../../curves/units.ts";
import { filteredDay } from "../filtered-day.ts";
import { measurementsOf } from "../measurements.ts";
import { defineModel, type Model, type ModelDimensions, type StartContext } from "../model.ts";
import { whyNotPositive } from "../parameter-rules.ts";
import { anyMatrix, anyNumber, atLeast, NEARLY_ONE, parameterSpace, persistence } from "../parameter-space.ts";
import { quotedDay, smoothnessOf } from "../quoted-day.ts";
import { recursionFilter } from "../recursion-filter.ts";
import { leastQuotesForFit, staticFit } from "../static-fit.ts";
import { twoStepEstimate } from "../two-step-estimate.ts";
import type { CurveEstimate, Filter, ParameterSet } from "../types.ts";
import { type BenchmarkParams, type BenchmarkRule, benchmarkRecursion } from "./benchmarks-step.ts";

interface Variant {
  readonly rule: BenchmarkRule;
  /** Of the static fit. */
  readonly curvatures: 1 | 2;
}

/** A static fit is a search, so its residuals are measured on about this many of the days. */
const SAMPLED_DAYS = 50;
/** With fewer daily changes, each factor is assumed to move by this much a day. */
const LEAST_CHANGES = 5;
const ASSUMED_MOVE: Percent = 0.05;

const quoteCount = (day: ZeroCurve, tenors: readonly Years[]) =>
  day.tenors.filter((tenor) => tenors.includes(tenor)).length;

function staticFitOn(day: ZeroCurve, tenors: readonly Years[], curvatures: 1 | 2): CurveEstimate {
  const quotes = keepTenors(day, (tenor) => tenors.includes(tenor));
  return staticFit(quotes, curvatures);
}

function staticCurve(day: ZeroCurve, tenors: readonly Years[], curvatures: 1 | 2): number[] {
  const { factors, decays } = staticFitOn(day, tenors, curvatures);
  return tenors.map((tenor) => nelsonSiegel(tenor, factors, decays));
}

/** By tenor, the root mean square residual of the static fits; 0 where the sampled days have no quote. */
function staticErrors(days: readonly ZeroCurve[], tenors: readonly Years[], curvatures: 1 | 2): number[] {
  const stride = Math.ceil(days.length / SAMPLED_DAYS);
  const sampled = days.filter((day, t) => t % stride === 0 && quoteCount(day, tenors) > 0);
  const fits = sampled.map((day) => ({ day, curve: staticCurve(day, tenors, curvatures) }));
  return tenors.map((tenor, i) => {
    const residuals = fits.flatMap(({ day, curve }) => {
      const quote = rateAt(day, tenor);
      return quote === null ? [] : [quote - curve[i]!];
    });
    return rootMeanSquare(residuals) || 0;
  });
}

/** From each day to the next, at the tenors that both quote. */
function dailyChanges(measurements: readonly Measurement[]): Measurement[] {
  return zip(measurements.slice(0, -1), measurements.slice(1)).map(([before, after]) => {
    const seen = after.seen.map((isSeen, i) => isSeen * before.seen[i]!);
    const values = after.values.map((rate, i) => seen[i]! * (rate - before.values[i]!));
    return { values, seen, extra: [] };
  });
}

function estimate({ rule, curvatures }: Variant, model: Model, context: StartContext): BenchmarkParams {
  const { days, tenors, noiseFloor } = context;
  const measurements = measurementsOf(model, tenors, 0, days);
  const floored = (sigma: readonly number[]) => sigma.map((s) => Math.max(s || 0, noiseFloor));

  if (rule === "two-step") {
    const options = { ridge: 0, mostPersistence: NEARLY_ONE };
    const { mean, persistence, stateCov, sigma } = twoStepEstimate(measurements, tenors, [USUAL_DECAY], options);
    return { mean, transition: diagonal(persistence), stateCov, sigma: floored(sigma) };
  }

  // The other rules predict no change, so their errors are the daily changes, plus what a static fit misses.
  const changes = dailyChanges(measurements);
  const { stateCov, sigma } =
    changes.length < LEAST_CHANGES
      ? { stateCov: diagonal(filled(3, ASSUMED_MOVE ** 2)), sigma: filled(tenors.length, 0) }
      : twoStepEstimate(changes, tenors, [USUAL_DECAY], { mostPersistence: 0 });
  if (rule === "random-walk") return { stateCov, sigma: floored(sigma) };
  const combined = zip(sigma, staticErrors(days, tenors, curvatures)).map(([change, miss]) => Math.hypot(change, miss));
  return { stateCov, sigma: floored(combined) };
}

function benchmarkSpace(rule: BenchmarkRule, { tenors, noiseFloor }: ModelDimensions) {
  const movingFactors = rule === "two-step" ? 3 : 0;
  return parameterSpace(
    ({ mean = [], transition = [], stateCov, sigma }: BenchmarkParams) => ({
      mean,
      persistence: diagonalOf(transition),
      lower: lowerTriangle(stateCov),
      sigma,
    }),
    {
      mean: filled(movingFactors, anyNumber),
      persistence: filled(movingFactors, persistence),
      lower: lowerTriangle(anyMatrix(3)),
      sigma: filled(tenors.length, atLeast(noiseFloor)),
    },
    (free) => ({
      ...(rule === "two-step" && { mean: free.mean, transition: diagonal(free.persistence) }),
      stateCov: mirrored(free.lower),
      sigma: free.sigma,
    }),
  );
}

/** The day's curve is its static fit; the random walk keeps the quotes themselves at the tenors that have one. */
function openStatic({ rule, curvatures }: Variant, model: Model, parameters: ParameterSet): Filter {
  const { tenors } = parameters;
  const filter = recursionFilter(model, parameters);
  return {
    ...filter,
    advance(state, days) {
      if (rule !== "static") return filter.advance(state, days);
      // A static fit forgets all that came before the last day with enough quotes.
      const last = days.findLastIndex((day) => quoteCount(day, tenors) >= model.leastQuotes);
      return filter.advance(state, days.slice(Math.max(0, last)));
    },
    step(before, zero) {
      const { state, day: scored } = filter.step(before, zero);
      const { logLikelihood, volatility } = scored;
      const canFit = (at: readonly Years[]) => quoteCount(zero, at) >= leastQuotesForFit(curvatures);
      if (!canFit(zero.tenors)) return { state, day: { ...quotedDay(zero), logLikelihood, volatility } };

      const fit = staticFitOn(zero, canFit(tenors) ? tenors : zero.tenors, curvatures);
      const report = { ...fit, nextDecays: fit.decays };
      const day = filteredDay(zero, tenors, report, logLikelihood, volatility);
      if (rule === "static") return { state, day };

      const fitted = tenors.map((tenor, i) => rateAt(zero, tenor) ?? day.fitted[i]!);
      const residuals = day.residuals.map((residual) => (residual ? 0 : residual));
      const uncertainty = day.uncertainty.map((deviation, i) => (residuals[i] === null ? deviation : 0));
      return { state, day: { ...day, fitted, residuals, uncertainty, ...smoothnessOf(zero) } };
    },
  };
}

function benchmark(variant: Variant, description: Pick<Model, "id" | "summary" | "source">): Model {
  const { rule, curvatures } = variant;
  const model: Model = defineModel<BenchmarkParams>({
    ...description,
    family: "Benchmarks",
    observes: "yields",
    leastQuotes: 3,
    linear: true,
    recursion: (params, tenors) => benchmarkRecursion(rule, params, tenors),
    ...(rule === "static" && { extra: (day, tenors) => staticCurve(day, tenors, curvatures) }),
    ...(rule !== "two-step" && { open: (parameters) => openStatic(variant, model, parameters) }),
    space: (dimensions) => benchmarkSpace(rule, dimensions),
    whyInvalid: ({ sigma }) => whyNotPositive({ sigma }),
    leastTenors: leastQuotesForFit(curvatures),
    ...(rule === "static" && { leastDays: 1, fitsEachDayAlone: true }),
    startParams: (context) => estimate(variant, model, context),
    search: "none",
  });
  return model;
}

export const BENCHMARK_MODELS = [
  benchmark(
    { rule: "two-step", curvatures: 1 },
    { id: "two-step", summary: "Least squares each day, then an AR(1) per factor", source: "Diebold and Li (2006)" },
  ),
  benchmark(
    { rule: "random-walk", curvatures: 1 },
    { id: "random-walk", summary: "Tomorrow's quote is today's", source: "" },
  ),
  benchmark(
    { rule: "static", curvatures: 1 },
    { id: "static-ns", summary: "A Nelson-Siegel fit of each day alone", source: "Nelson and Siegel (1987)" },
  ),
  benchmark(
    { rule: "static", curvatures: 2 },
    { id: "static-nss", summary: "A Svensson fit of each day alone", source: "Svensson (1994)" },
  ),
];
