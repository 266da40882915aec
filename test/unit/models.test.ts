import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diagonal } from "../../shared/math/autodiff/matrix.ts";
import { seededRandom } from "../../shared/math/random.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { nelsonSiegel } from "../../shared/rates/curves/nelson-siegel.ts";
import { Likelihood } from "../../shared/rates/estimation/likelihood.ts";
import { sampleFor } from "../../shared/rates/estimation/sample.ts";
import { freshStart } from "../../shared/rates/estimation/starts.ts";
import { checkParameters } from "../../shared/rates/models/check-parameters.ts";
import { filterDays, openFilter } from "../../shared/rates/models/filter.ts";
import { MODELS, modelNamed } from "../../shared/rates/models/registry.ts";
import { smoothDays } from "../../shared/rates/models/state-space/smoother.ts";
import { staticFit } from "../../shared/rates/models/static-fit.ts";
import { zeros } from "../support/curves.ts";
import { DENSE } from "../support/dense-models.ts";

const TENORS = [0.5, 1, 2, 5, 7, 10, 30];
const DAYS = zeros(60).map((day, t) => ({
  ...keepTenors(day, (tenor) => TENORS.includes(tenor) && !(tenor === 7 && t % 7 === 3)),
  regressors: [1 + (t % 4)],
}));

/** A start with every number moved a little, so that no term of the equations is zero. */
function pointFor(id: string) {
  const model = modelNamed(id);
  const problem = new Likelihood(model, sampleFor(model, DAYS, 2));
  const random = seededRandom(5);
  const point = freshStart(problem, 0).map((x) => x + (model.search === "none" ? 0 : 0.002 * random.normal()));
  return { problem, point, parameters: problem.parametersAt(point) as any };
}

describe.each(MODELS.map(({ id }) => id))("%s", (id) => {
  test("its gradient agrees with finite differences", () => {
    const { problem, point } = pointFor(id);
    problem.value(point);
    const gradient = problem.gradient();
    for (const [i, x] of point.entries()) {
      const slope = (problem.value(point.with(i, x + 1e-7)) - problem.value(point.with(i, x - 1e-7))) / 2e-7;
      expect(Math.abs(gradient[i] - slope) / (1 + Math.abs(slope)), `parameter ${i}`).toBeLessThan(1e-3);
    }
  });

  const dense = DENSE[id.split("-")[0]];
  if (dense) {
    test("each step agrees with the dense equations, and their sum with the estimator's likelihood", () => {
      const { problem, point, parameters } = pointFor(id);
      const { days, logLikelihood } = filterDays(parameters, DAYS);
      for (const [t, expected] of [...dense(parameters, DAYS)].entries()) {
        expect(days[t].logLikelihood, `day ${t}`).toBeCloseTo(expected.logLikelihood, 4);
        for (const [k, factor] of (expected.factors ?? []).entries()) expect(days[t].factors[k]).toBeCloseTo(factor, 5);
      }
      expect(problem.value(point)).toBeCloseTo(logLikelihood, 7);
    });
  }

  test("streaming, saved and restored in the middle, equals the batch, with random gaps", () => {
    const { parameters } = pointFor(id);
    const gaps = fc.array(fc.oneof(fc.subarray(TENORS), fc.subarray(TENORS, { minLength: 6 }), fc.constant(TENORS)), {
      minLength: 16,
      maxLength: 16,
    });
    const property = fc.property(gaps, fc.nat(15), (kept, cut) => {
      const days = kept
        .map((tenors, t) => keepTenors(DAYS[t], (tenor) => tenors.includes(tenor)))
        .filter((day) => day.rates.length > 0);
      const batch = filterDays(parameters, days);
      let state = JSON.parse(JSON.stringify(openFilter(parameters).advance(null, days.slice(0, cut))));
      const restored = openFilter(JSON.parse(JSON.stringify(parameters)));
      for (const [t, day] of days.slice(cut).entries()) {
        const stepped = restored.step(state, day);
        expect(stepped.day).toEqual(batch.days[cut + t]);
        state = stepped.state;
      }
      expect(state).toEqual(batch.state);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

test.each([
  ["ukf-ns", "kf-ns"],
  ["pf-ns", "kf-ns"],
  ["ekf-ns", "kf-ns"],
  ["ukf-nss", "kf-nss"],
  ["pf-nss", "kf-nss"],
])("%s is %s when the decay has no noise", (model, fixed) => {
  const { parameters } = pointFor(fixed);
  const { lambda, mean, sigma, transition, stateCov } = parameters.params;
  const widened = (matrix: number[][], added: number) =>
    diagonal([...matrix.map((row, i) => row[i]), ...lambda.map(() => added)]);
  const params = {
    mean: [...mean, ...lambda.map(Math.log)],
    sigma,
    transition: widened(transition, 0.9),
    stateCov: widened(stateCov, 0),
  };
  expect(filterDays({ model, tenors: TENORS, params }, DAYS).logLikelihood).toBeCloseTo(
    filterDays(parameters, DAYS).logLikelihood,
    6,
  );
});

test("sv-t-1tv is kf-pc when its volatility has no noise and its tails are thin", () => {
  const { parameters } = pointFor("kf-pc");
  const params = { ...parameters.params, volPersistence: [0.9], volNoise: [0], nu: 1e12 };
  expect(filterDays({ model: "sv-t-1tv", tenors: TENORS, params }, DAYS).logLikelihood).toBeCloseTo(
    filterDays(parameters, DAYS).logLikelihood,
    3,
  );
});

test.each(["gas-t-ptv-c", "kgas-4f-v", "ret-dcs-garch"])("a thin day only predicts: %s", (id) => {
  const thin = (by: number) =>
    DAYS.with(20, { ...DAYS[20], tenors: [1, 2, 5], rates: [3, 3, 3 + by] }).slice(0, id.startsWith("ret") ? 21 : 30);
  const [one, other] = [0, 1].map((by) => filterDays(pointFor(id).parameters, thin(by)));
  expect(one.days[20].logLikelihood).toBe(0);
  expect(one.logLikelihood).toEqual(other.logLikelihood);
});

test("the smoother narrows every day but the last, and fills a thin day from both sides", () => {
  const { parameters } = pointFor("kf-pc");
  const days = DAYS.map((day, t) => (t >= 20 && t < 30 ? keepTenors(day, (tenor) => tenor === 0.5) : day));
  const filtered = filterDays(parameters, days).days;
  const smoothed = smoothDays(parameters, days);
  expect(smoothed.at(-1)).toEqual(filtered.at(-1));
  for (const [t, day] of smoothed.slice(0, -1).entries()) {
    expect(day.uncertainty[5]).toBeLessThan(filtered[t].uncertainty[5]);
  }
  const miss = (day: any) => Math.abs(day.fitted[5] - DAYS[29].rates[5]);
  expect(miss(smoothed[29])).toBeLessThan(miss(filtered[29]));
});

test("a static fit finds a Svensson curve's own decays", () => {
  const tenors = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];
  const { decays } = staticFit(
    { tenors, rates: tenors.map((tenor) => nelsonSiegel(tenor, [4, -2, 3, -2], [1.2, 0.15])) },
    2,
  );
  expect(decays).toEqual([expect.closeTo(1.2, 1), expect.closeTo(0.15, 1)]);
});

test.each([
  ["kf-ns", { sigma: [1, 2] }, "params.sigma must be a list of 7"],
  ["kf-ns", { lambda: [-1] }, "lambda must be positive"],
  ["kf-ns", { transition: diagonal([1.01, 0.5, 0.5]) }, "stationary"],
  ["kf-pc", { stateCov: diagonal([1, -1, 1]) }, "covariance"],
  ["gas-t-1c", { nu: 1e16 }, "at most 1000"],
  ["ret-garch", { alpha: 0.9 }, "sum below 1"],
])("parameters that make no %s are refused: %j", (id, change, fault) => {
  const { parameters } = pointFor(id);
  expect(() => checkParameters({ ...parameters, params: { ...parameters.params, ...change } })).toThrow(fault);
});
