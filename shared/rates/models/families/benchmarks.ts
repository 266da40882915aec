// Rules without a likelihood of their own. Each gets a Gaussian error around its prediction, so that it can be scored.

import {
  apply,
  cholesky,
  diagonal,
  diagonalOf,
  factorise,
  filled,
  gram,
  inverse,
  lowerTriangle,
  type Matrix,
  matrixScaled,
  matrixSum,
  minus,
  mirrored,
  plus,
  product,
  sandwich,
  scaled,
  symmetric,
  type Vector,
} from "../../../math/autodiff/matrix.ts";
import { add, div, ifPositive, mul, sqrt, square, sub, sum } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../../curves/curve.ts";
import { nelsonSiegel } from "../../curves/nelson-siegel.ts";
import type { Years } from "../../curves/units.ts";
import { filteredDay } from "../filtered-day.ts";
import { leastSquaresFactors, loadingMatrix } from "../loadings.ts";
import { type CurveRecursion, defineModel, type Model, type Row, type StartContext } from "../model.ts";
import { anyNumber, atLeast, parameterSpace, persistence } from "../parameter-space.ts";
import { rowMaker, tracedFilter } from "../runner.ts";
import { countOf, kalmanUpdate, regular } from "../state-space/gaussian.ts";
import { staticFit, USUAL_DECAY } from "../static-fit.ts";
import { twoStepEstimate } from "../two-step-estimate.ts";
import type { Filter, ParameterSet, Rows } from "../types.ts";

type Rule = "two-step" | "random-walk" | "static";

interface BenchmarkParams {
  readonly mean?: readonly number[];
  readonly transition?: Rows;
  readonly stateCov: Rows;
  readonly sigma: readonly number[];
}

/** The prediction is anchor + Λ·factors. `age` counts the days that a tenor's own noise has piled up. */
type State = { anchor: Vector; age: Vector; factors: Vector; covariance: Matrix };

/** A tenor that has never been quoted is taken to be this many days stale. */
const UNKNOWN_AGE = 100;

function benchmarkStep(rule: Rule, params: Traced<BenchmarkParams>, tenors: readonly Years[]): CurveRecursion<State> {
  const { stateCov, sigma, mean = [0, 0, 0] } = params;
  const transition = diagonal(params.transition ? diagonalOf(params.transition) : [1, 1, 1]);
  const loadings = loadingMatrix(tenors, [USUAL_DECAY]);
  const expected = ({ anchor, factors }: State) => plus(anchor, apply(loadings, factors));
  const variancesOf = ({ age }: State) => sigma.map((s, i) => mul(square(s), age[i]!));

  return {
    start({ values, seen, extra }) {
      const fit = leastSquaresFactors(loadings, seen, values);
      const quotes = apply(loadings, fit).map((rate, i) => ifPositive(seen[i]!, values[i]!, rate));
      return {
        anchor: { "two-step": scaled(values, 0), "random-walk": quotes, static: extra }[rule],
        age: seen.map((isSeen) => (rule === "random-walk" ? ifPositive(isSeen, 1, UNKNOWN_AGE) : 1)),
        factors: scaled(fit, Number(rule === "two-step")),
        covariance: lowerTriangle(stateCov),
      };
    },

    step(state, { values, seen, extra }) {
      const { blank } = countOf(seen);
      const prior = mirrored(state.covariance);
      const errors = minus(values, expected(state));
      const update = kalmanUpdate(prior, { errors, jacobian: loadings, seen, variances: variancesOf(state) });
      const fit = leastSquaresFactors(loadings, seen, values, blank);
      const factors = rule === "two-step" ? plus(fit, scaled(state.factors, blank)) : state.factors;
      const moved = plus(state.anchor, apply(loadings, update.shift));
      const anchor = state.anchor.map((old, i) => {
        if (rule === "random-walk") return ifPositive(seen[i]!, values[i]!, moved[i]!);
        return rule === "static" ? ifPositive(blank, old, extra[i]!) : 0;
      });
      const next = {
        anchor,
        age: state.age.map((age, i) => (rule === "random-walk" ? add(1, mul(age, sub(1, seen[i]!))) : 1)),
        factors: plus(mean, apply(transition, minus(factors, mean))),
        covariance: lowerTriangle(matrixSum(stateCov, matrixScaled(sandwich(transition, prior), blank))),
      };
      const unit = inverse(
        factorise(
          gram(
            loadings,
            seen.map((isSeen) => add(isSeen, blank)),
          ),
        ),
      );
      const covariance = matrixScaled(unit, div(sum(sigma.map(square)), sigma.length));
      const report = { factors, covariance, decays: [USUAL_DECAY], nextDecays: [USUAL_DECAY] };
      return { next, logLikelihood: update.logLikelihood, report };
    },

    predict: (state) => ({
      mean: expected(state),
      common: product(loadings, cholesky(regular(mirrored(state.covariance)))),
      noise: variancesOf(state).map(sqrt),
      noiseSpread: 0,
      tailWeight: 0,
    }),
  };
}

const fitAt = (day: ZeroCurve, tenors: readonly Years[], curvatures: 1 | 2) =>
  staticFit(
    keepTenors(day, (tenor) => tenors.includes(tenor)),
    curvatures,
  );

function staticCurve(day: ZeroCurve, tenors: readonly Years[], curvatures: 1 | 2): number[] {
  const { factors, decays } = fitAt(day, tenors, curvatures);
  return tenors.map((tenor) => nelsonSiegel(tenor, factors, decays));
}

/** A static fit is a search, so its residuals are measured on a sample of the days. */
const SAMPLED_DAYS = 50;

function estimate(rule: Rule, model: Model, { days, tenors, noiseFloor }: StartContext): BenchmarkParams {
  const rows = days.map(rowMaker(model, tenors, 0)).filter((row) => row !== undefined);
  const floored = (sigma: readonly number[]) => sigma.map((s) => Math.max(s || 0, noiseFloor));
  if (rule === "two-step") {
    const { mean, persistence, stateCov, sigma } = twoStepEstimate(rows, tenors, [USUAL_DECAY], {
      ridge: 0,
      mostPersistence: 1 - 1e-6,
    });
    return { mean, transition: diagonal(persistence), stateCov, sigma: floored(sigma) };
  }
  const changes = rows.slice(1).map(({ values, seen }, t): Row => {
    const both = seen.map((isSeen, i) => isSeen * rows[t]!.seen[i]!);
    return { values: values.map((rate, i) => both[i]! * (rate - rows[t]!.values[i]!)), seen: both, extra: [] };
  });
  const { stateCov, sigma } = twoStepEstimate(changes, tenors, [USUAL_DECAY], { mostPersistence: 0 });
  if (rule === "random-walk") return { stateCov, sigma: floored(sigma) };
  const sample = days.filter(
    (day, t) => t % Math.ceil(days.length / SAMPLED_DAYS) === 0 && day.tenors.some((tenor) => tenors.includes(tenor)),
  );
  const curves = sample.map((day) => model.extra!(day, tenors));
  const residuals = (tenor: Years, i: number) =>
    sample.flatMap((day, t) => (rateAt(day, tenor) === null ? [] : [rateAt(day, tenor)! - curves[t]![i]!]));
  return {
    stateCov,
    sigma: floored(tenors.map((tenor, i) => Math.hypot(sigma[i]!, rootMeanSquare(residuals(tenor, i)) || 0))),
  };
}

/** The day's curve is its static fit; the random walk keeps the quotes themselves at the tenors that have one. */
function openStatic(rule: Rule, curvatures: 1 | 2, model: Model, parameters: ParameterSet): Filter {
  const { tenors } = parameters;
  const filter = tracedFilter(model, parameters);
  const quotesOf = (day: ZeroCurve) => day.tenors.filter((tenor) => tenors.includes(tenor)).length;
  return {
    ...filter,
    // A static fit forgets all that came before the last day with enough quotes.
    advance(state, days) {
      const last = rule === "static" ? days.findLastIndex((day) => quotesOf(day) >= model.leastQuotes) : 0;
      return filter.advance(state, days.slice(Math.max(0, last)));
    },
    step(before, zero) {
      const { state, day } = filter.step(before, zero);
      const fit = fitAt(zero, quotesOf(zero) > 0 ? tenors : zero.tenors, curvatures);
      const shown = filteredDay(zero, tenors, { ...fit, nextDecays: fit.decays }, day.logLikelihood, day.volatility);
      if (rule === "static") return { state, day: shown };
      const fitted = tenors.map((tenor, i) => rateAt(zero, tenor) ?? shown.fitted[i]!);
      return { state, day: { ...shown, fitted, residuals: shown.residuals.map((residual) => residual && 0) } };
    },
  };
}

function benchmark(id: string, summary: string, source: string, rule: Rule, curvatures: 1 | 2 = 1): Model {
  const model: Model = defineModel<BenchmarkParams>({
    id,
    family: "Benchmarks",
    summary,
    source,
    observes: "yields",
    leastQuotes: 3,
    leastTenors: 2 + curvatures,
    linear: true,
    search: "none",
    recursion: (params, tenors) => benchmarkStep(rule, params, tenors),
    ...(rule === "static" && { extra: (day, tenors) => staticCurve(day, tenors, curvatures) }),
    ...(rule !== "two-step" && { open: (parameters) => openStatic(rule, curvatures, model, parameters) }),
    start: (clues) => estimate(rule, model, clues),
    space: ({ tenors, noiseFloor }) =>
      parameterSpace(
        ({ mean = [], transition = [], stateCov, sigma }: BenchmarkParams) => ({
          mean,
          persistence: diagonalOf(transition),
          lower: lowerTriangle(stateCov),
          sigma,
        }),
        {
          mean: filled(rule === "two-step" ? 3 : 0, anyNumber),
          persistence: filled(rule === "two-step" ? 3 : 0, persistence),
          lower: lowerTriangle(symmetric(3, () => anyNumber)),
          sigma: filled(tenors.length, atLeast(noiseFloor)),
        },
        ({ mean, persistence, lower, sigma }) => ({
          ...(rule === "two-step" && { mean, transition: diagonal(persistence) }),
          stateCov: mirrored(lower),
          sigma,
        }),
      ),
  });
  return model;
}

export const BENCHMARK_MODELS = [
  benchmark("two-step", "Least squares each day, then an AR(1) per factor", "Diebold and Li (2006)", "two-step"),
  benchmark("random-walk", "Tomorrow's quote is today's", "", "random-walk"),
  benchmark("static-ns", "A Nelson-Siegel fit of each day alone", "Nelson and Siegel (1987)", "static"),
  benchmark("static-nss", "A Svensson fit of each day alone", "Svensson (1994)", "static", 2),
];
