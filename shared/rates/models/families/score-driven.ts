// y = Λ·f + e, where f and the log-variances h of e move by their scaled scores (Koopman, Lucas and Zamojski 2017).

import {
  apply,
  diagonal,
  dot,
  entrywise,
  factorise,
  filled,
  gram,
  identity,
  inverse,
  matrixScaled,
  minus,
  plus,
  scaled,
  solve,
  solve3,
  symmetric,
  transpose,
  type Vector,
  weightedSums,
} from "../../../math/autodiff/matrix.ts";
import {
  add,
  clamp,
  div,
  exp,
  log,
  logGamma,
  mul,
  reciprocal,
  type Scalar,
  sqrt,
  square,
  sub,
  sum,
} from "../../../math/autodiff/scalar.ts";
import { plain, type Traced } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import type { Years } from "../../curves/units.ts";
import { leastSquaresFactors, loadingMatrix } from "../loadings.ts";
import { type CurveRecursion, defineModel, type ModelDimensions, PAPERS, type StartContext } from "../model.ts";
import {
  anyNumber,
  atLeast,
  decay,
  interval,
  NEARLY_ONE,
  parameterSpace,
  square3,
  through,
} from "../parameter-space.ts";
import { countOf, LOG_2PI } from "../state-space/gaussian.ts";
import type { Rows } from "../types.ts";

interface GasParams {
  readonly lambda: readonly number[];
  readonly mean: readonly number[];
  readonly sigma: readonly number[];
  readonly transition: Rows;
  readonly gain: Rows;
  readonly nu?: number;
  readonly volGain?: readonly number[];
  readonly volPersistence?: readonly number[];
  readonly volGainCross?: number;
  readonly volPersistenceCross?: number;
  readonly rho?: number;
}

const NOISES = {
  "1c": "one constant noise",
  pc: "a constant noise per tenor",
  "1tv": "one moving volatility",
  ptv: "a moving volatility per tenor",
  "ptv-c": "correlated moving volatilities",
} as const;
type Noise = keyof typeof NOISES;
const isPerTenor = (noise: Noise) => noise.startsWith("ptv");

/** The log density of e, given k = e′Σ⁻¹e and log det Σ, with the weights w and g of the scores. */
function density(nu: Scalar | undefined, count: Scalar, distance: Scalar, logDeterminant: Scalar) {
  if (nu === undefined) {
    return { w: 1, g: 1, logDensity: mul(-0.5, add(mul(count, LOG_2PI), logDeterminant, distance)) };
  }
  const half = mul(0.5, add(nu, count));
  const constant = sub(sub(logGamma(half), logGamma(mul(0.5, nu))), mul(0.5, count, log(mul(nu, Math.PI))));
  return {
    w: div(add(nu, count), add(nu, distance)),
    g: div(add(nu, count), add(nu, count, 2)),
    logDensity: sub(constant, add(mul(0.5, logDeterminant), mul(half, log(add(1, div(distance, nu)))))),
  };
}

/** A matrix with `own` on its diagonal and `cross` everywhere else, times x. */
const pooled = (own: Vector, cross: Scalar, x: Vector): Vector =>
  x.map((entry, i) => add(mul(sub(own[i]!, cross), entry), mul(cross, sum(x))));

function gasStep(
  noise: Noise,
  params: Traced<GasParams>,
  tenors: readonly Years[],
): CurveRecursion<{ factors: Vector; logVariances: Vector }> {
  const { lambda, mean, sigma, transition, gain, nu, rho = 0, volGain = [], volPersistence = [] } = params;
  const loadings = loadingMatrix(tenors, lambda);
  const intercept = minus(mean, apply(transition, mean));
  const split = (h: Vector) => ({ shared: noise === "1tv" ? h[0]! : 0, own: isPerTenor(noise) ? h : scaled(sigma, 0) });

  return {
    start: ({ seen, values }) => ({
      factors: leastSquaresFactors(loadings, seen, values),
      logVariances: scaled(volGain, 0),
    }),

    step({ factors, logVariances }, { values, seen }) {
      const { count, blank } = countOf(seen);
      // On a blank day the errors are 0, and the matrices are those of a full day so that they can be inverted.
      const used = seen.map((isSeen) => add(isSeen, blank));
      const p = sum(used);
      const { shared, own } = split(logVariances);
      const precisions = sigma.map((s, i) => mul(div(used[i]!, s), exp(mul(-0.5, own[i]!))));
      const standard = entrywise(entrywise(precisions, seen), minus(values, apply(loadings, factors)));

      // R⁻¹ = a·(Id − b·11′).
      const a = reciprocal(sub(1, rho));
      const b = div(rho, add(1, mul(sub(p, 1), rho)));
      const whitened = standard.map((z, i) => mul(a, sub(z, b === 0 ? 0 : mul(mul(b, seen[i]!), sum(standard)))));
      const distance = mul(exp(sub(0, shared)), dot(standard, whitened));
      const logDetR = add(mul(sub(p, 1), log(sub(1, rho))), log(add(1, mul(sub(p, 1), rho))));
      const constantPart = add(dot(seen, sigma.map(square).map(log)), mul(sub(1, blank), logDetR));
      const { w, g, logDensity } = density(nu, count, distance, add(constantPart, mul(count, shared), dot(seen, own)));

      // (Λ′Σ⁻¹Λ)⁻¹Λ′Σ⁻¹e, in which the shared variance cancels.
      const plainGram = gram(loadings, precisions.map(square));
      const totals = apply(transpose(loadings), precisions);
      const information = factorise(
        symmetric(3, (i, j) => mul(a, sub(plainGram[i]![j]!, mul(b, totals[i]!, totals[j]!)))),
      );
      const fit = solve(information, weightedSums(loadings, precisions, whitened));

      let volScores: Vector = [];
      if (noise === "1tv") {
        const volInformation = nu === undefined ? mul(p, 0.5) : div(mul(p, nu), mul(2, add(nu, p, 2)));
        volScores = [div(mul(0.5, sub(mul(w, distance), count)), volInformation)];
      } else if (isPerTenor(noise)) {
        const gradient = standard.map((z, i) => mul(0.5, sub(mul(w, z, whitened[i]!), seen[i]!)));
        // I = d·Id + o·11′, inverted by Sherman and Morrison's formula.
        const d = mul(g, 0.25, add(1, mul(a, sub(1, b)), mul(a, b, rho)));
        const o = mul(0.25, sub(sub(g, 1), mul(g, a, b, rho)));
        const pooledPart = mul(div(o, add(d, mul(p, o))), sum(gradient));
        volScores = gradient.map((x, i) => mul(div(seen[i]!, d), sub(x, pooledPart)));
      }

      const next = {
        factors: plus(plus(intercept, apply(transition, factors)), apply(gain, scaled(fit, div(w, g)))),
        logVariances: plus(
          pooled(volPersistence, params.volPersistenceCross ?? 0, logVariances),
          pooled(volGain, params.volGainCross ?? 0, volScores),
        ).map((h) => clamp(h, -15, 15)),
      };
      const covariance = matrixScaled(inverse(information), div(exp(shared), g));
      const report = { factors: plus(factors, fit), decays: lambda, nextDecays: lambda, covariance };
      return { next, logLikelihood: logDensity, report };
    },

    predict({ factors, logVariances }) {
      const { shared, own } = split(logVariances);
      const scales = sigma.map((s, i) => mul(s, exp(mul(0.5, add(shared, own[i]!)))));
      // R's symmetric root is √(1 − ρ)·Id + c·11′.
      const c = div(sub(sqrt(add(1, mul(sigma.length - 1, rho))), sqrt(sub(1, rho))), sigma.length);
      const root = symmetric(sigma.length, (i, j) => add(c, i === j ? sqrt(sub(1, rho)) : 0));
      return {
        mean: apply(loadings, factors),
        common: root.map((row, i) => scaled(row, scales[i]!)),
        noise: scaled(scales, 0),
        noiseSpread: 0,
        tailWeight: nu === undefined ? 0 : reciprocal(nu),
      };
    },
  };
}

/** Past ν = 1000 the gamma functions cancel badly, and an optimiser would find the rounding error. */
const MOST_DEGREES = 1000;
const degrees = through(interval(1 / MOST_DEGREES, 0.499), reciprocal, (nu) => 1 / nu);

function gasSpace(isStudent: boolean, noise: Noise, { tenors, noiseFloor }: ModelDimensions) {
  const moving = isPerTenor(noise) ? tenors.length : Number(noise === "1tv");
  const drift = (transition: Traced<Rows>) => identity(3).map((row, i) => minus(row, transition[i]!));
  return parameterSpace(
    // Near persistence 1 the mean is barely identified, so the search runs over the intercept.
    (params: GasParams) => ({
      lambda: params.lambda,
      intercept: plain(apply(drift(params.transition), params.mean)),
      sigma: noise === "1c" ? params.sigma.slice(0, 1) : params.sigma,
      transition: params.transition,
      gain: params.gain,
      nu: isStudent ? [params.nu!] : [],
      volGain: params.volGain ?? [],
      volPersistence: params.volPersistence ?? [],
      cross: isPerTenor(noise) ? [params.volGainCross!, params.volPersistenceCross!] : [],
      rho: noise === "ptv-c" ? [params.rho!] : [],
    }),
    {
      lambda: [decay],
      intercept: filled(3, anyNumber),
      sigma: filled(noise === "1c" ? 1 : tenors.length, atLeast(noiseFloor)),
      transition: square3(),
      gain: square3(),
      nu: isStudent ? [degrees] : [],
      volGain: filled(moving, anyNumber),
      volPersistence: filled(moving, interval(-NEARLY_ONE, NEARLY_ONE)),
      cross: filled(isPerTenor(noise) ? 2 : 0, anyNumber),
      rho: noise === "ptv-c" ? [interval(-0.99 / (tenors.length - 1), 0.9999)] : [],
    },
    ({ lambda, intercept, sigma, transition, gain, nu, volGain, volPersistence, cross, rho }) => ({
      lambda,
      mean: solve3(drift(transition), intercept),
      sigma: noise === "1c" ? filled(tenors.length, sigma[0]!) : sigma,
      transition,
      gain,
      ...(isStudent && { nu: nu[0]! }),
      ...(moving > 0 && { volGain, volPersistence }),
      ...(isPerTenor(noise) && { volGainCross: cross[0]!, volPersistenceCross: cross[1]! }),
      ...(noise === "ptv-c" && { rho: rho[0]! }),
    }),
  );
}

function gasStart(isStudent: boolean, noise: Noise, clues: StartContext): GasParams {
  const { decays, mean, persistence, predictionError } = clues.sketch(1);
  const each = (value: number) => filled(isPerTenor(noise) ? clues.tenors.length : 1, value);
  const draw = (least: number, most: number) => least + (most - least) * (clues.random?.uniform() ?? 0.5);
  const rho = 1 - 0.1 ** draw(0, 2);
  return {
    lambda: decays,
    mean,
    sigma: predictionError.map(
      (s) => (noise === "1c" ? rootMeanSquare(predictionError) : s) * (noise === "ptv-c" ? (1 - rho) ** -0.4 : 1),
    ),
    transition: diagonal(persistence),
    gain: diagonal(filled(3, isStudent ? 0.9 : 1)),
    ...(isStudent && { nu: 15 }),
    ...(noise.includes("tv") && { volGain: each(draw(0.02, 0.12)), volPersistence: each(draw(0.97, 0.995)) }),
    ...(isPerTenor(noise) && { volGainCross: 0, volPersistenceCross: 0 }),
    ...(noise === "ptv-c" && { rho }),
  };
}

function widen(nested: Partial<GasParams>, fresh: GasParams): GasParams {
  const wider = {
    ...fresh,
    ...(fresh.nu && { nu: MOST_DEGREES }),
    ...(fresh.rho !== undefined && { rho: 0 }),
    ...nested,
  };
  if (!fresh.volGain || nested.volGain?.length === fresh.volGain.length) return wider;
  // Equal gains on all tenors' scores move every log-variance alike.
  const gain = (nested.volGain?.[0] ?? 0) / fresh.volGain.length;
  return {
    ...wider,
    volGain: fresh.volGain.map(() => gain),
    volPersistence: fresh.volGain.map(() => nested.volPersistence?.[0] ?? 0.95),
    ...(fresh.volGain.length > 1 && { volGainCross: gain }),
  };
}

function gasFault({ nu = 3, rho = 0, sigma }: GasParams): string | undefined {
  if (nu <= 2 || nu > MOST_DEGREES * (1 + 1e-9)) return `nu must be above 2 and at most ${MOST_DEGREES}`;
  return rho < 1 && rho > -1 / (sigma.length - 1) ? undefined : "rho must lie between -1/(tenors - 1) and 1";
}

const ORDER = Object.keys(NOISES) as Noise[];
const BREADTH: Record<Noise, number> = { "1c": 0.02, pc: 0.05, "1tv": 0.1, ptv: 0.1, "ptv-c": 0.15 };

export const SCORE_DRIVEN_MODELS = ["n", "t"].flatMap((law) =>
  ORDER.map((noise, rank) => {
    const isStudent = law === "t";
    return defineModel<GasParams>({
      id: `gas-${law}-${noise}`,
      family: "Score-driven",
      summary: `${isStudent ? "Student t" : "Gaussian"} errors, ${NOISES[noise]}`,
      source: PAPERS.koopman,
      observes: "yields",
      leastQuotes: 4,
      leastTenors: 4,
      defaults: { volGainCross: 0, volPersistenceCross: 0 },
      recursion: (params, tenors) => gasStep(noise, params, tenors),
      fault: gasFault,
      space: (setting) => gasSpace(isStudent, noise, setting),
      start: (clues) => gasStart(isStudent, noise, clues),
      breadth: BREADTH[noise],
      nests: [...(rank > 0 ? [`gas-${law}-${ORDER[rank - 1]}`] : []), ...(isStudent ? [`gas-n-${noise}`] : [])],
      widen,
    });
  }),
);
