// The rules that extend a curve past its last quote.
import { dotProduct, invertPositive, projector } from "../../math/least-squares.ts";
import type { EXTRAPOLATION_RULES } from "../curves/choices.ts";
import type { CurvePoints } from "../curves/curve.ts";
import { loadings, USUAL_DECAY } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";

export interface Extrapolation {
  readonly rule: (typeof EXTRAPOLATION_RULES)[number];
  /** Longer quotes are ignored, and the rule stands in for them. Default: every quote counts. */
  readonly lastTenor?: Years | undefined;
  /** For `model`: Nelson and Siegel's λ, per year. */
  readonly decay: number;
  /** For `smith-wilson`: the forward rate in the limit, with annual compounding. */
  readonly ultimateForward: Percent;
  /** For `smith-wilson`: the speed of convergence to that rate. */
  readonly alpha: number;
}

export const DEFAULT_EXTRAPOLATION: Extrapolation = {
  rule: "flat-forward",
  decay: USUAL_DECAY,
  ultimateForward: 3.3,
  alpha: 0.1,
};

/** The curve past its last quote. `DiscountCurve` has the same two methods, and says what they mean. */
export interface Extrapolator {
  logDiscount(tenor: Years): Percent;
  addExposure(exposure: number[], tenor: Years, presentValue: number): void;
}

const NELSON_SIEGEL_FACTORS = 3;

/** Null where the last forward rate simply continues: by choice, or because too few quotes determine the model. */
export function extrapolatorFor(quotes: CurvePoints, extrapolation: Extrapolation): Extrapolator | null {
  switch (extrapolation.rule) {
    case "flat-forward":
      return null;
    case "model":
      return quotes.tenors.length >= NELSON_SIEGEL_FACTORS ? nelsonSiegel(quotes, extrapolation.decay) : null;
    case "smith-wilson":
      return smithWilson(quotes, extrapolation);
  }
}

/** The fitted curve, moved to pass through the last quote u: τ·y(τ) = u·y(u) + (τ·b(τ) − u·b(u))′β. */
function nelsonSiegel({ tenors, rates }: CurvePoints, decay: number): Extrapolator {
  const last = tenors.length - 1;
  const lastTenor = tenors[last]!;
  const lastRate = rates[last]!;
  const design = tenors.map((tenor) => loadings(tenor, [decay]));
  const projection = projector(design, 1e-8);
  const factors = projection.map((row) => dotProduct(row, rates));
  const atLastTenor = loadings(lastTenor, [decay]).map((loading) => loading * lastTenor);
  const loadingsBeyond = (tenor: Years) =>
    loadings(tenor, [decay]).map((loading, k) => loading * tenor - atLastTenor[k]!);

  return {
    logDiscount: (tenor) => -(lastTenor * lastRate + dotProduct(loadingsBeyond(tenor), factors)),
    addExposure(exposure, tenor, presentValue) {
      exposure[last]! += presentValue * lastTenor;
      const beyond = loadingsBeyond(tenor);
      for (const [k, row] of projection.entries()) {
        for (const [i, weight] of row.entries()) exposure[i]! += presentValue * beyond[k]! * weight;
      }
    },
  };
}

/** Smith and Wilson (2001): P(τ) = e^(−ωτ)·(1 + Σ ζₖ·H(τ, uₖ)), with H = α·min − e^(−α·max)·sinh(α·min). */
function smithWilson({ tenors, rates }: CurvePoints, { ultimateForward, alpha }: Extrapolation): Extrapolator {
  const omega = Math.log1p(ultimateForward / 100);
  const wilsonKernel = (a: Years, b: Years) =>
    alpha * Math.min(a, b) - Math.exp(-alpha * Math.max(a, b)) * Math.sinh(alpha * Math.min(a, b));
  const ridge = 1e-12;
  const inverse = invertPositive(tenors.map((a) => tenors.map((b) => wilsonKernel(a, b) + (a === b ? ridge : 0))));
  const solve = (rightSide: number[]) => inverse.map((row) => dotProduct(row, rightSide));

  // Past the last quote H(τ, u) = α·u − e^(−ατ)·sinh(α·u), so two solves serve every τ.
  const constantPart = solve(tenors.map((u) => alpha * u));
  const decayingPart = solve(tenors.map((u) => Math.sinh(alpha * u)));
  const weightsAt = (tenor: Years) =>
    constantPart.map((constant, k) => constant - Math.exp(-alpha * tenor) * decayingPart[k]!);

  // A price ratio is P(τ)·e^(ωτ). Its distance from 1 is a weighted sum of the quotes' distances.
  const quotedRatios = tenors.map((u, k) => Math.exp((omega - rates[k]! / 100) * u));
  const priceRatio = (weights: number[]) =>
    weights.reduce((sum, weight, k) => sum + weight * (quotedRatios[k]! - 1), 1);

  return {
    logDiscount: (tenor) => -100 * (omega * tenor - Math.log(priceRatio(weightsAt(tenor)))),
    addExposure(exposure, tenor, presentValue) {
      const weights = weightsAt(tenor);
      const ratio = priceRatio(weights);
      for (const [k, weight] of weights.entries()) {
        exposure[k]! += (presentValue * weight * quotedRatios[k]! * tenors[k]!) / ratio;
      }
    },
  };
}
