// A model that the program has never heard of, under parameter names of its own, is fitted, refitted and filtered.
import { expect, test } from "vitest";
import { filled } from "../../../../shared/math/autodiff/matrix.ts";
import { add, type Scalar, sqrt, square, sub } from "../../../../shared/math/autodiff/scalar.ts";
import { seededRandom } from "../../../../shared/math/random.ts";
import { rootMeanSquare } from "../../../../shared/math/statistics.ts";
import { keepTenors } from "../../../../shared/rates/curves/curve.ts";
import { addDays } from "../../../../shared/rates/dates/dates.ts";
import { fit } from "../../../../shared/rates/estimation/fit.ts";
import { Likelihood } from "../../../../shared/rates/estimation/likelihood.ts";
import { refit } from "../../../../shared/rates/estimation/refit.ts";
import { sampleFor } from "../../../../shared/rates/estimation/sample.ts";
import { perturb } from "../../../../shared/rates/estimation/starts.ts";
import { filterDays, openFilter } from "../../../../shared/rates/models/filter.ts";
import {
  type CurveRecursion,
  defineModel,
  type Model,
  type TenorChange,
} from "../../../../shared/rates/models/model.ts";
import { carryByTenor, drawBetween, whyNotPositive } from "../../../../shared/rates/models/parameter-rules.ts";
import { anyNumber, atLeast, parameterSpace, positive } from "../../../../shared/rates/models/parameter-space.ts";
import { MODELS } from "../../../../shared/rates/models/registry.ts";
import { kalmanUpdate } from "../../../../shared/rates/models/state-space/gaussian.ts";

/** A flat curve whose level is a random walk, with a steady trend. */
interface LocalLevel {
  readonly trend: number;
  readonly levelStep: number;
  readonly quoteError: readonly number[];
}

const carried: TenorChange[] = [];

const LOCAL_LEVEL = defineModel<LocalLevel>({
  id: "local-level",
  family: "Examples",
  summary: "A flat curve that wanders",
  source: "",
  observes: "yields",
  leastQuotes: 1,
  leastTenors: 2,

  recursion: ({ trend, levelStep, quoteError }): CurveRecursion<{ level: Scalar; variance: Scalar }> => ({
    start: ({ values }) => ({ level: values[0], variance: 1 }),
    step(predicted, { values, seen }) {
      const errors = values.map((rate) => sub(rate, predicted.level));
      const innovation = { errors, jacobian: filled(values.length, [1]), seen, variances: quoteError.map(square) };
      const { correction, filteredCovariance, logLikelihood } = kalmanUpdate([[predicted.variance]], innovation);
      const level = add(predicted.level, correction[0]);
      const variance = filteredCovariance[0][0];
      const covariance = [
        [variance, 0, 0],
        [0, 0, 0],
        [0, 0, 0],
      ];
      return {
        next: { level: add(level, trend), variance: add(variance, square(levelStep)) },
        logLikelihood,
        report: { factors: [level, 0, 0], decays: [1], nextDecays: [1], covariance },
      };
    },
    predict: ({ level, variance }) => ({
      mean: filled(quoteError.length, level),
      common: filled(quoteError.length, [sqrt(variance)]),
      noise: quoteError,
      noiseSpread: 0,
      tailWeight: 0,
    }),
  }),

  space: ({ tenors, noiseFloor }) =>
    parameterSpace(
      (params: LocalLevel) => params,
      { trend: anyNumber, levelStep: positive, quoteError: filled(tenors.length, atLeast(noiseFloor)) },
      (free) => free,
    ),
  defaults: { trend: 0 },
  whyInvalid: ({ levelStep, quoteError }) => whyNotPositive({ levelStep: [levelStep], quoteError }),
  carryOver(params, tenors) {
    carried.push(tenors);
    return { ...params, quoteError: carryByTenor(params.quoteError, tenors) };
  },
  noiseParameter: "quoteError",
  startParams: ({ tenors, random }) => ({
    trend: 0,
    levelStep: drawBetween(random, 0.01, 0.3),
    quoteError: filled(tenors.length, 0.1),
  }),
  searchBreadth: 0.2,
});

// The one line that the registry needs.
(MODELS as Model[]).push(LOCAL_LEVEL);

const TENORS = [1, 2, 5, 10];
const TRUTH = { trend: 0, levelStep: 0.05, quoteError: [0.02, 0.03, 0.04, 0.06] };

function simulate(count: number) {
  const random = seededRandom(1);
  const levels = [4];
  while (levels.length < count) levels.push(levels[levels.length - 1] + TRUTH.levelStep * random.normal());
  const days = levels.map((level, t) => ({
    kind: "zero" as const,
    date: addDays("2001-01-01", t),
    tenors: TENORS,
    rates: TRUTH.quoteError.map((error) => level + error * random.normal()),
  }));
  return { levels, days };
}

const { levels, days } = simulate(800);
const nearTruth = {
  trend: expect.closeTo(0, 2),
  levelStep: expect.closeTo(TRUTH.levelStep, 2),
  quoteError: TRUTH.quoteError.map((error) => expect.closeTo(error, 2)),
};

test("a fit finds its parameters, and gives their errors under the same names", () => {
  const { params, standardErrors, converged } = fit("local-level", days);
  expect(params).toEqual(nearTruth);
  expect(converged).toBe(true);
  expect(Object.keys(standardErrors)).toEqual(["trend", "levelStep", "quoteError"]);
  // A mean of n steps has the standard error step/√n.
  expect(standardErrors.trend).toBeCloseTo(TRUTH.levelStep / Math.sqrt(days.length), 3);
});

test.each([false, true])("a refit carries them over to a new tenor (search: %s)", (search) => {
  const withoutFiveYears = days.map((day) => keepTenors(day, (tenor) => tenor !== 5));
  const previous = fit("local-level", withoutFiveYears, { effort: "quick" });
  carried.length = 0;

  const outcome = refit({ model: "local-level", window: days, previous, search, noiseFloor: 0.5 });
  expect(carried).toEqual([{ from: [1, 2, 10], to: TENORS }]);
  expect(outcome.rejection).toBeNull();
  expect(outcome.parameters).toEqual({ model: "local-level", tenors: TENORS, params: nearTruth });
});

test("a perturbation rearranges the noises that it names", () => {
  const likelihood = new Likelihood(LOCAL_LEVEL, sampleFor(LOCAL_LEVEL, days, 0.5));
  const point = likelihood.pointOf(TRUTH);
  const starts = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => likelihood.parametersAt(perturb(likelihood, point, seed)));
  const isRearranged = ({ params }: any) =>
    params.quoteError[0] > params.quoteError[1] + 1e-3 || params.quoteError[2] > params.quoteError[3] + 1e-3;
  expect(starts.some(isRearranged)).toBe(true);
});

test("its filter follows the level more closely than the best quote does", () => {
  const filtered = filterDays({ model: "local-level", tenors: TENORS, params: TRUTH }, days).days;
  const misses = filtered.map(({ fitted }, t) => fitted[0] - levels[t]);
  expect(rootMeanSquare(misses)).toBeLessThan(Math.min(...TRUTH.quoteError));
});

test("its parameters get its own defaults and checks", () => {
  const open = (params: Record<string, unknown>) => openFilter({ model: "local-level", tenors: [1, 2], params });
  expect(open({ levelStep: 1, quoteError: [1, 1] }).parameters.params.trend).toBe(0);
  expect(() => open({ levelStep: 1, quoteError: [1, 0] })).toThrow("quoteError must be positive");
  expect(() => open({ quoteError: [1, 1] })).toThrow("params.levelStep must be a finite number");
});
