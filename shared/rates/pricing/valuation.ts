// One day's curve as a way to value cash flows, and to say which quotes their value depends on.

import { dotProduct, invertPositive, projector } from "../../math/least-squares.ts";
import { keepTenors, type ZeroCurve } from "../curves/curve.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Percent, Years } from "../curves/units.ts";
import type { Book } from "../portfolio/book.ts";

export interface Flow {
  readonly tenor: Years;
  readonly amount: number;
}

export interface Valued {
  readonly flows: readonly Flow[];
  /** Of each flow. */
  readonly values: readonly number[];
  readonly value: number;
  /** Σ value·τ: the loss per unit of a parallel rise. */
  readonly moneyDuration: number;
  /** The same for a rise of one zero rate, by the curve's tenors. */
  readonly exposure: readonly number[];
}

/** τ·y(τ) in percent. `expose` adds `weight` times its derivative by each quoted rate. */
type Extrapolator = (tenor: Years, expose?: { weight: number; into: number[] }) => number;

/** The model's curve, moved to pass through the last quote. */
function modelTail({ tenors, rates }: ZeroCurve, decay: number): Extrapolator {
  const last = tenors.length - 1;
  const projection = projector(
    tenors.map((tenor) => loadings(tenor, [decay])),
    1e-8,
  );
  const factors = projection.map((line) => dotProduct(line, rates));
  const atLast = loadings(tenors[last]!, [decay]).map((x) => x * tenors[last]!);
  return (tenor, expose) => {
    const gain = loadings(tenor, [decay]).map((x, k) => x * tenor - atLast[k]!);
    if (expose) {
      expose.into[last]! += expose.weight * tenors[last]!;
      for (const [k, line] of projection.entries()) {
        for (const [i, x] of line.entries()) expose.into[i]! += expose.weight * gain[k]! * x;
      }
    }
    return tenors[last]! * rates[last]! + dotProduct(gain, factors);
  };
}

/** Smith and Wilson (2001): P(τ) = e^(−ωτ)·(1 + Σ ζₖ·H(τ, uₖ)), with H = α·min − e^(−α·max)·sinh(α·min). */
function smithWilsonTail(
  { tenors, rates }: ZeroCurve,
  { ultimateForward, alpha }: Book["extrapolation"],
): Extrapolator {
  const omega = Math.log1p(ultimateForward / 100);
  const heart = (a: Years, b: Years) =>
    alpha * Math.min(a, b) - Math.exp(-alpha * Math.max(a, b)) * Math.sinh(alpha * Math.min(a, b));
  const inverse = invertPositive(tenors.map((a) => tenors.map((b) => heart(a, b) + (a === b ? 1e-12 : 0))));
  const grown = tenors.map((u, k) => Math.exp((omega - rates[k]! / 100) * u));
  // Past the last node H(τ, u) = α·u − e^(−ατ)·sinh(α·u), so two solves serve every τ.
  const [steady, fading] = [(u: Years) => alpha * u, (u: Years) => Math.sinh(alpha * u)].map((part) =>
    inverse.map((row) => dotProduct(row, tenors.map(part))),
  );
  return (tenor, expose) => {
    const shares = steady!.map((x, k) => x - Math.exp(-alpha * tenor) * fading![k]!);
    const ratio = shares.reduce((sum, share, k) => sum + share * (grown[k]! - 1), 1);
    if (expose) {
      for (const [k, share] of shares.entries()) {
        expose.into[k]! += (expose.weight * share * grown[k]! * tenors[k]!) / ratio;
      }
    }
    return 100 * (omega * tenor - Math.log(ratio));
  };
}

/** Forwards are flat between quotes. Past the last one, the book's rule holds. */
export class Valuation {
  /** The quotes that count. */
  readonly curve: ZeroCurve;
  readonly #tail: Extrapolator | undefined;

  constructor(zero: ZeroCurve, { extrapolation, lastLiquidPoint }: Book, decay: number) {
    const end = extrapolation.from === "last-liquid-point" ? lastLiquidPoint : undefined;
    const limit = Math.max(end ?? zero.tenors.at(-1)!, zero.tenors[0]!);
    this.curve = zero.tenors.at(-1)! > limit ? keepTenors(zero, (tenor) => tenor <= limit) : zero;
    if (extrapolation.rule === "model" && this.curve.tenors.length >= 3) this.#tail = modelTail(this.curve, decay);
    if (extrapolation.rule === "smith-wilson") this.#tail = smithWilsonTail(this.curve, extrapolation);
  }

  get lastQuote(): Years {
    return this.curve.tenors.at(-1)!;
  }

  rateAt(tenor: Years): Percent {
    return this.#growth(tenor) / tenor;
  }

  discount(tenor: Years): number {
    return Math.exp(-this.#growth(tenor) / 100);
  }

  value(flows: readonly Flow[]): Valued {
    const into = this.curve.tenors.map(() => 0);
    let value = 0;
    let moneyDuration = 0;
    const values = flows.map(({ tenor, amount }) => {
      const weight = amount * this.discount(tenor);
      this.#growth(tenor, { weight, into });
      value += weight;
      moneyDuration += weight * tenor;
      return weight;
    });
    return { flows, values, value, moneyDuration, exposure: into };
  }

  #growth(...[tenor, expose]: Parameters<Extrapolator>): number {
    const { tenors, rates } = this.curve;
    if (this.#tail && tenor > this.lastQuote) return this.#tail(tenor, expose);
    let high = 0;
    while (high < tenors.length - 1 && tenors[high]! < tenor) high++;
    const low = Math.max(0, high - 1);
    const share = high === 0 ? 1 : (tenor - tenors[low]!) / (tenors[high]! - tenors[low]!);
    const onLow = (1 - share) * tenors[low]!;
    const onHigh = high === 0 ? tenor : share * tenors[high]!;
    if (expose) {
      expose.into[low]! += expose.weight * onLow;
      expose.into[high]! += expose.weight * onHigh;
    }
    return onLow * rates[low]! + onHigh * rates[high]!;
  }
}
