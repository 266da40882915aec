// kf-pc with common shocks whose variances follow GARCH recursions (Lips 2012).

import { dot, filled, times } from "../../../math/autodiff/matrix.ts";
import { add, div, exp, ifPositive, log, mul, sqrt, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { mean } from "../../../math/statistics.ts";
import { loadings } from "../../curves/nelson-siegel.ts";
import { defineModel, PAPERS, type StartContext } from "../model.ts";
import { anyNumber, atLeast, interval, NEARLY_ONE, parameterSpace, persistence, share } from "../parameter-space.ts";
import {
  freeKalman,
  kalmanCoordinates,
  kalmanFault,
  kalmanStart,
  naturalKalman,
} from "../state-space/kalman-parameters.ts";
import type { KalmanParams, Shock, VarianceRule } from "../state-space/kalman-step.ts";
import { FULL, kalmanModel } from "./kalman.ts";

/** The scale of a shock's loading and ω cannot both be estimated. */
const OMEGA = 1e-4;

/** h ← ω + (α + ψ·[m < 0])·e² + β·h + φ′z, with e² = m² + V. */
const quadratic: VarianceRule = {
  first: ({ omega, alpha, beta, psi = 0 }) => div(omega, sub(1, add(alpha, beta, mul(psi, 0.5)))),
  next({ omega, alpha, beta, psi = 0, phi = [] }, h, { mean, variance }, regressors) {
    const response = add(alpha, ifPositive(sub(0, mean), psi, 0));
    return add(omega, mul(response, add(square(mean), variance)), mul(beta, h), dot(phi, regressors));
  },
};

/** log h ← ω + α·m/√h + ψ·(√(e²/h) − √(2/π)) + β·log h. */
const exponential: VarianceRule = {
  first: ({ omega, beta }) => exp(div(omega, sub(1, beta))),
  next({ omega, alpha, beta, psi = 0 }, h, { mean, variance }) {
    const size = sub(sqrt(div(add(square(mean), variance), h)), Math.sqrt(2 / Math.PI));
    return exp(add(omega, div(mul(alpha, mean), sqrt(h)), mul(psi, size), mul(beta, log(h))));
  },
};

interface Variant {
  readonly kind?: "threshold" | "exponential" | "regressors";
  readonly count?: number;
  readonly enter?: "quotes" | "factors";
}

/** In the quadratic rules: the persistence α + β + ψ/2, the share of it that is not β, and ψ's share of that. */
function freeShock({ kind }: Variant, { loading, alpha, beta, psi = 0, phi = [] }: Shock) {
  const response = alpha + psi / 2;
  const shares = [response + beta, response / (response + beta) || 0, psi / 2 / response || 0];
  const dynamics = kind === "exponential" ? [beta, alpha, psi] : shares.slice(0, kind === "threshold" ? 3 : 2);
  return { loading, dynamics, phi };
}

function naturalShock({ kind }: Variant, free: Traced<ReturnType<typeof freeShock>>): Traced<Shock> {
  const { loading, phi } = free;
  const [first = 0, second = 0, third = 0] = free.dynamics;
  if (kind === "exponential") return { loading, omega: 0, alpha: second, beta: first, psi: third };
  const response = mul(first, second);
  return {
    loading,
    omega: OMEGA,
    alpha: mul(response, sub(1, third)),
    beta: sub(first, response),
    ...(kind === "threshold" && { psi: mul(2, response, third) }),
    ...(kind === "regressors" && { phi }),
  };
}

/** Each shock starts as one more curvature of a two-step fit. */
function start({ kind, count = 1, enter }: Variant, clues: StartContext): KalmanParams {
  const sketch = clues.sketch(enter === "factors" ? 1 : 1 + count);
  const draw = () => clues.random?.normal() ?? 1;
  const response = clues.random ? 0.1 + 0.6 * clues.random.uniform() : 0.3;
  const dynamics =
    kind === "exponential"
      ? { omega: 0, alpha: 0, beta: 0.92, psi: 2 * response }
      : { omega: OMEGA, alpha: response, beta: 0.97 - response, ...(kind === "threshold" && { psi: 0.02 }) };
  const deviation = kind === "exponential" ? 1 : Math.sqrt(OMEGA / 0.03);
  const phi = times(clues.regressors, (k) => OMEGA / (mean(clues.days.map((day) => day.regressors?.[k] ?? 0)) || 1));
  const shocks = times(count, (k): Shock => {
    const direction =
      enter === "factors"
        ? times(3, (i) => 0.5 * draw() * Math.sqrt(sketch.stateCov[i]![i]!))
        : clues.tenors.map((tenor) => loadings(tenor, sketch.decays)[3 + k]! * sketch.size[3 + k]!);
    return { loading: direction.map((x) => x / deviation), ...dynamics, ...(kind === "regressors" && { phi }) };
  });
  return { ...kalmanStart(FULL, clues, sketch), shocks };
}

function shockFault({ omega, alpha, beta, psi = 0, phi = [] }: Shock, kind: Variant["kind"]): string | undefined {
  if (kind === "exponential") return Math.abs(beta) < 1 ? undefined : "a shock's beta must lie between -1 and 1";
  if (omega <= 0 || [alpha, beta, psi, ...phi].some((x) => x < 0)) {
    return "a shock's omega must be positive, and its alpha, beta, psi and phi at least 0";
  }
  return alpha + beta + psi / 2 < 1 ? undefined : "a shock's alpha + beta + psi/2 must be below 1";
}

function garchModel(id: string, summary: string, nested: string, variant: Variant, breadth: number) {
  const { kind, count = 1, enter = "quotes" } = variant;
  const options = { ...FULL, shocks: { rule: kind === "exponential" ? exponential : quadratic, enter } };
  return defineModel<KalmanParams>({
    ...kalmanModel(options, { id, summary, source: PAPERS.lips, nests: [nested], breadth }),
    family: "GARCH",
    needsRegressors: kind === "regressors",
    fault: (params) =>
      kalmanFault(FULL, params) ?? params.shocks!.map((shock) => shockFault(shock, kind)).find(Boolean),
    start: (clues) => start(variant, clues),
    space: (setting) =>
      parameterSpace(
        (params: KalmanParams) => ({
          ...freeKalman(FULL, params),
          shocks: params.shocks!.map((shock) => freeShock(variant, shock)),
        }),
        {
          ...kalmanCoordinates(FULL, setting),
          shocks: filled(count, {
            loading: filled(enter === "factors" ? 3 : setting.tenors.length, anyNumber),
            dynamics:
              kind === "exponential"
                ? [persistence, anyNumber, anyNumber]
                : [interval(0, NEARLY_ONE), ...filled(kind === "threshold" ? 2 : 1, share)],
            phi: filled(setting.regressors, atLeast(1e-12, 1e-4)),
          }),
        },
        (free) => ({
          ...naturalKalman(FULL, setting, free),
          shocks: free.shocks.map((shock) => naturalShock(variant, shock)),
        }),
      ),
    widen(params, fresh) {
      const shocks = fresh.shocks!.map((shock, k) => {
        const known = params.shocks?.[k];
        if (!known) return { ...shock, loading: shock.loading.map((x) => x * 1e-5) };
        if (kind === "exponential") return { ...shock, loading: known.loading.map((x) => x * Math.sqrt(10 * OMEGA)) };
        return { ...known, ...(kind === "threshold" && { psi: 0 }), ...(shock.phi && { phi: shock.phi.map(() => 0) }) };
      });
      return { ...fresh, ...params, shocks };
    },
  });
}

export const GARCH_MODELS = [
  garchModel("kf-garch", "A common GARCH shock in the quotes", "kf-pc", {}, 0.6),
  garchModel("kf-2garch", "Two common GARCH shocks", "kf-garch", { count: 2 }, 0.8),
  garchModel("kf-tgarch", "A threshold GARCH shock", "kf-garch", { kind: "threshold" }, 0.2),
  {
    ...garchModel("kf-egarch", "An exponential GARCH shock", "kf-pc", { kind: "exponential" }, 0.3),
    borrows: ["kf-garch"],
  },
  garchModel("kf-factor-garch", "A GARCH shock in the factors", "kf-pc", { enter: "factors" }, 0.5),
  garchModel("kf-garchx", "A GARCH shock driven by regressors", "kf-garch", { kind: "regressors" }, 0.2),
];
