import { expect, test } from "vitest";
import { diagonal } from "../../shared/math/autodiff/matrix.ts";
import { namedLeaves } from "../../shared/math/autodiff/tree.ts";
import { type Random, seededRandom } from "../../shared/math/random.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { interpolate } from "../../shared/rates/curves/interpolation.ts";
import { nelsonSiegel } from "../../shared/rates/curves/nelson-siegel.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { fit } from "../../shared/rates/estimation/fit.ts";
import { Likelihood } from "../../shared/rates/estimation/likelihood.ts";
import { refit } from "../../shared/rates/estimation/refit.ts";
import { rollingFilter } from "../../shared/rates/estimation/rolling.ts";
import { sampleFor } from "../../shared/rates/estimation/sample.ts";
import { DEFAULT_REFIT } from "../../shared/rates/estimation/settings.ts";
import { drawFrom } from "../../shared/rates/forecasting/simulation.ts";
import { filterDays, openFilter } from "../../shared/rates/models/filter.ts";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { InputError } from "../../shared/util/errors.ts";
import { zeros } from "../support/curves.ts";

const tenors = [0.5, 1, 2, 3, 5, 7, 10, 30];
const dayOf = (rates: number[], t: number) => ({
  kind: "zero" as const,
  date: addDays("2001-01-01", t),
  tenors,
  rates,
});
const curve = (factors: number[], decays = [0.6]) => tenors.map((tenor) => nelsonSiegel(tenor, factors, decays));

const mean = [5, -2, 2];
const sigma = [0.04, 0.03, 0.03, 0.02, 0.02, 0.03, 0.03, 0.04];
const core = { lambda: [0.6], mean, sigma, transition: diagonal([0.95, 0.93, 0.9]) };
const kalman = { ...core, stateCov: diagonal([0.004, 0.006, 0.02]) };
const volatility = { volGain: [0.15], volPersistence: [0.9] };
const TRUTHS: Record<string, object> = {
  "kf-ns": kalman,
  "ekf-ns": {
    mean: [...mean, Math.log(0.6)],
    sigma,
    transition: diagonal([0.95, 0.93, 0.9, 0.95]),
    stateCov: diagonal([0.004, 0.006, 0.02, 0.002]),
  },
  "kf-garch": { ...kalman, shocks: [{ loading: [2, -1, -2, 0, 2, 1, -1, 0.5], omega: 1e-4, alpha: 0.3, beta: 0.6 }] },
  "gas-t-1tv": { ...core, gain: diagonal([0.8, 0.8, 0.6]), nu: 8, ...volatility },
  "kgas-3f-v": { ...core, penalty: [0.5], ...volatility },
  "sv-t-1tv": { ...kalman, volPersistence: [0.95], volNoise: [0.2] },
  "ret-garch": { lambda: [0.6], omega: 2e-5, alpha: 0.3, beta: 0.5 },
};
const DAYS = 600;

/** Each day is drawn from what the true filter expects. */
function fromFilter(model: string, random: Random) {
  const filter = openFilter({ model, tenors, params: TRUTHS[model] as any });
  const days = [dayOf(curve(mean), 0)];
  for (
    let predictor = filter.predictor!(filter.advance(null, days)!);
    days.length < DAYS;
    predictor = predictor.after(days.at(-1)!.rates)
  ) {
    days.push(dayOf(drawFrom(predictor.outlook, random), days.length));
  }
  return days;
}

function withLatentVolatility(random: Random) {
  let factors = mean;
  let h = 0;
  return Array.from({ length: DAYS }, (_, t) => {
    factors = factors.map(
      (x, k) => mean[k] + kalman.transition[k][k] * (x - mean[k]) + Math.sqrt(kalman.stateCov[k][k]) * random.normal(),
    );
    h = 0.95 * h + 0.2 * random.normal();
    const scale = Math.sqrt((Math.exp(h) * 50) / random.chiSquared(50));
    return dayOf(
      curve(factors).map((rate, i) => rate + scale * sigma[i] * random.normal()),
      t,
    );
  });
}

/** The likelihood counts all p residuals, though three are fitted away, so the draws are scaled to have variance v after the fit. */
function withGarchReturns(random: Random) {
  const days = [dayOf(curve(mean), 0)];
  const probe = openFilter({ model: "ret-ns", tenors, params: { lambda: [0.6], sigma: [1] } });
  for (let v = 1e-4; days.length < DAYS; ) {
    const before = days.at(-1)!;
    const noise = tenors.map(() => Math.sqrt((v * 8) / 5) * random.normal());
    const returns = curve(mean.map(() => 0.15 * random.normal())).map((x, i) => x + noise[i]);
    days.push(
      dayOf(
        tenors.map(
          (tenor, i) =>
            ((tenor + 1 / 252) * interpolate(before, tenor + 1 / 252) - before.rates[0] / 252) / tenor - returns[i],
        ),
        days.length,
      ),
    );
    const squares =
      -2 * probe.step(probe.advance(null, [before]), days.at(-1)!).day.logLikelihood - 8 * Math.log(2 * Math.PI);
    v = 2e-5 + (0.3 * squares) / 8 + 0.5 * v;
  }
  return days;
}

test.each(Object.keys(TRUTHS))(
  "on data from %s, about 19 in 20 estimates lie within two standard errors of the truth",
  (model) => {
    const simulate =
      { "sv-t-1tv": withLatentVolatility, "ret-garch": withGarchReturns }[model] ??
      ((random: Random) => fromFilter(model, random));
    const distances: number[] = [];
    for (let seed = 1; distances.length < 120; seed++) {
      const { params, standardErrors } = fit(model, simulate(seededRandom(seed)), { effort: "quick" });
      const estimates = namedLeaves<number>(params);
      const errors = namedLeaves<number | null>(standardErrors);
      for (const [name, truth] of namedLeaves<number>(TRUTHS[model])) {
        // A shock's sign cannot be identified.
        const [a, b] = name.includes("loading")
          ? [Math.abs(estimates.get(name)!), Math.abs(truth)]
          : [estimates.get(name)!, truth];
        if (errors.get(name)) distances.push(Math.abs(a - b) / errors.get(name)!);
      }
    }
    const within = (errors: number) => distances.filter((distance) => distance < errors).length / distances.length;
    expect(within(1.96)).toBeGreaterThan(0.86);
    expect(within(1)).toBeLessThan(0.82);
  },
);

const MARKET = zeros(150);

test.each([
  ["kf-pc", "kf-ns"],
  ["gas-n-1tv", "gas-n-pc"],
  ["ret-dcs-garch", "ret-garch"],
])("%s scores no lower than %s, which it nests", (wider, nested) => {
  expect(fit(wider, MARKET).logLikelihood).toBeGreaterThan(fit(nested, MARKET).logLikelihood - 1e-3);
});

test("a noise that reaches the floor is reported as on its bound, with no standard error", () => {
  const { params, atBounds, standardErrors } = fit("kf-ns", MARKET, { effort: "quick", noiseFloor: 5 }) as any;
  expect(params.sigma[4]).toEqual(expect.closeTo(0.05, 4));
  expect(atBounds.includes("sigma[4]")).toBe(true);
  expect(standardErrors.sigma[4]).toBe(null);
});

const drift = (t: number) => MARKET[t].rates[5];
const AWKWARD = {
  "too few days": [MARKET.slice(0, 5), "days"],
  "too few tenors": [MARKET.map((day) => keepTenors(day, (tenor) => tenor > 10)), "tenors"],
  "a curve that never moves": [MARKET.map((_, t) => dayOf(curve(mean), t)), "never moves"],
  "a flat curve": [
    MARKET.map((_, t) =>
      dayOf(
        tenors.map(() => drift(t)),
        t,
      ),
    ),
  ],
  "a straight line": [
    MARKET.map((_, t) =>
      dayOf(
        tenors.map((tenor) => drift(t) + tenor / 20),
        t,
      ),
    ),
  ],
  "one decay where two are fitted": [MARKET.map((_, t) => dayOf(curve([drift(t), -2, MARKET[t].rates[0]]), t))],
} as const;

test.each(Object.entries(AWKWARD))("%s gives a finite answer, or names the cause", (_, [days, cause]) => {
  for (const model of ["kf-nss", "ekf-nss", "gas-t-1tv", "kgas-4f", "ret-dcs-garch", "two-step", "static-nss"]) {
    const run = () => filterDays(fit(model, days, { effort: "quick" }), days);
    if (cause) {
      expect(run, model).toThrow(
        expect.objectContaining({ name: InputError.name, message: expect.stringContaining(cause) }),
      );
    } else {
      let filtered: ReturnType<typeof run>["days"];
      try {
        filtered = run().days;
      } catch (error) {
        expect(model).toBe("kgas-4f");
        expect(error).toEqual(
          expect.objectContaining({ name: InputError.name, message: expect.stringContaining("chaotic") }),
        );
        continue;
      }
      expect(Math.max(...filtered.flatMap(({ factors }) => factors.map(Math.abs))), model).toBeLessThan(100);
      expect(Math.max(...filtered.at(-1)!.residuals.map((residual) => Math.abs(residual!))), model).toBeLessThan(1);
    }
  }
});

test("the gate refuses a filter in which a slight change grows", () => {
  const model = modelNamed("gas-n-pc");
  const days = fromFilter("kf-ns", seededRandom(1));
  const problem = new Likelihood(model, sampleFor(model, days, 0.5));
  const flawWith = (gain: number) =>
    problem.rejectionReasonAt(problem.pointOf({ ...core, gain: diagonal([gain, 1, 1]) }));
  expect(flawWith(1)).toBe(null);
  expect(flawWith(1.96)).toEqual(expect.stringContaining("chaotic"));
});

test("a new tenor joins once it has some history, and a curve with many is modelled on twenty", () => {
  const market = zeros(450);
  const tenorsOn = (days: number) =>
    refit({
      model: "kf-ns",
      window: market.slice(300, days),
      previous: fit("kf-ns", MARKET, { effort: "quick" }),
      search: false,
      noiseFloor: 0.5,
    }).parameters!.tenors;
  expect(tenorsOn(430).includes(15)).toBe(false);
  expect(tenorsOn(450).includes(15)).toBe(true);
  const many = Array.from({ length: 80 }, (_, i) => (i + 1) / 2);
  const dense = MARKET.map((day) => ({ ...day, tenors: many, rates: many.map((tenor) => interpolate(day, tenor)) }));
  const chosen = sampleFor(modelNamed("kf-ns"), dense, 0.5).tenors;
  expect(chosen.length).toBe(20);
  expect(chosen[0]).toBe(0.5);
  expect(chosen.at(-1)).toBe(40);
  expect(chosen.includes(10)).toBe(true);
});

test("a refit's shift is the gap between the two versions' live curves", () => {
  const days = zeros(140);
  const stepped = [...rollingFilter(days, "ekf-ns", { ...DEFAULT_REFIT, window: 80, minimum: 60 })];
  const refits = [...stepped.keys()].filter((t) => stepped[t].verdict?.curveShift);
  expect(refits.length).toBeGreaterThan(10);
  for (const t of refits) {
    const { parameters, window, curveShift } = stepped[t].verdict!;
    const { fitted } = filterDays(parameters!, days.slice(t - window.days, t)).days.at(-1)!;
    const { fitted: live, residuals } = stepped[t - 1].day;
    const gaps = fitted.map((rate, i) => (residuals[i] === null ? 0 : 100 * Math.abs(rate - live[i])));
    expect(curveShift).toBeCloseTo(Math.max(...gaps), 9);
  }
});
