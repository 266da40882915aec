// Each strategy states a quadratic programme in aᵢ = wᵢ·τᵢ, instrument i's share of the hedge's duration.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { identity, times } from "../../math/autodiff/matrix.ts";
import { dotProduct, inverseGram, regress } from "../../math/least-squares.ts";
import { mean } from "../../math/statistics.ts";
import { loadings } from "../curves/nelson-siegel.ts";
import type { Years } from "../curves/units.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { Instrument } from "../portfolio/tradable.ts";
import type { Valued } from "../pricing/valuation.ts";
import { addReturns, blend, type EwmaCovariance, momentsOf, noMoments } from "../risk/ewma-covariance.ts";

/** Minimise a′·H·a − 2·g′a, subject to each equality row′a = value. */
export interface Programme {
  readonly hessian: number[][];
  readonly pull: number[];
  readonly equalities: { readonly row: number[]; readonly value: number }[];
}

export interface Occasion {
  readonly day: MarkedBook;
  readonly instruments: readonly Instrument[];
  /** No return past this tenor is looked at. */
  readonly liquidLimit: Years;
  readonly window: number;
}

export interface Strategy<Memory = unknown> {
  readonly needsDecay?: boolean;
  readonly leastInstruments: number;
  /** Takes in a day's returns. The memory is plain JSON, and may be changed in place. */
  learn?(memory: Memory | undefined, occasion: Omit<Occasion, "instruments">): Memory;
  programme(occasion: Occasion, memory: Memory | undefined): Programme;
}

/** Before this many returns, the strategies that learn from them hold the longest instrument. */
const LEAST_HISTORY = 60;
const SHRINKAGE = 0.01;

const durationOf = ({ moneyDuration, value }: Valued): Years => moneyDuration / value;
const targetDuration = ({ day }: Occasion): Years => day.liability.moneyDuration / day.size;
const nearest = (pull: number[]): Programme => ({ hessian: identity(pull.length), pull, equalities: [] });
const unhedged = ({ instruments }: Occasion) => nearest(instruments.map(() => 0));

/** Σwᵢ = 1. */
const fullyInvested = ({ day, instruments }: Occasion) => ({
  row: instruments.map((one) => 1 / durationOf(one)),
  value: day.liability.value / day.size,
});

function longest(occasion: Occasion): Programme {
  const durations = occasion.instruments.map((one) => (one.isEligible ? durationOf(one) : 0));
  const chosen = durations.indexOf(Math.max(...durations));
  return nearest(durations.map((_, i) => (i === chosen ? targetDuration(occasion) : 0)));
}

/** Σ value·τ·b(τ) over some cash flows, divided by `per`. */
export function factorDurations(
  { flows, values }: Pick<Valued, "flows" | "values">,
  decay: number,
  per: number,
): number[] {
  const sums = [0, 0, 0];
  for (const [j, { tenor }] of flows.entries()) {
    for (const [k, loading] of loadings(tenor, [decay]).entries()) sums[k]! += (values[j]! * tenor * loading) / per;
  }
  return sums;
}

function factorLoadings({ day, instruments }: Occasion) {
  return {
    rows: instruments.map((one) => factorDurations(one, day.decay, one.moneyDuration)),
    target: factorDurations(day.liability, day.decay, day.size),
  };
}

/** g = (C + κ·Id)⁻¹(c + κ·u): the regression of the liability on the instruments, shrunk toward the longest. */
function regression(occasion: Occasion, moments: EwmaCovariance, shrinkage: number): Programme {
  const { day, instruments } = occasion;
  const per = (exposure: readonly number[], divisor: number) => exposure.map((x) => x / divisor);
  const exposures = [
    ...instruments.map((one) => per(one.exposure, one.moneyDuration)),
    per(day.liability.exposure, day.size),
  ];
  const all = momentsOf(moments, day.valuation.curve.tenors, exposures);
  const kappa = shrinkage * mean(instruments.map((_, i) => all[i]![i]!));
  const prior = longest(occasion);
  if (day.history < LEAST_HISTORY || !(kappa > 0)) return prior;
  return {
    hessian: instruments.map((_, i) => instruments.map((_, j) => all[i]![j]! + (i === j ? kappa : 0))),
    pull: instruments.map((_, i) => all[i]!.at(-1)! + kappa * prior.pull[i]!),
    equalities: [],
  };
}

/** Each day of the window: the three return factors, the squared errors, and their degrees of freedom. */
type Regressions = number[][];

const mseOptimal: Strategy<Regressions> = {
  needsDecay: true,
  leastInstruments: 1,
  learn(memory = [], { day: { past }, liquidLimit, window }) {
    const tenors = past?.returns.tenors.filter((tenor) => tenor <= liquidLimit) ?? [];
    if (!past || tenors.length < 4) return memory;
    const { coefficients, squaredError } = regress(
      tenors.map((tenor) => loadings(tenor, [past.close.decay])),
      past.returns.rates,
      1e-10,
    );
    memory.push([...coefficients, squaredError, tenors.length - 3]);
    if (memory.length > window) memory.shift();
    return memory;
  },
  // Rostirolla and Portugal (2024), equation 1.54: g = (BΣB′ + σ²·Id)⁻¹BΣb(τ₀).
  programme(occasion, memory = []) {
    const sum = (term: (row: number[]) => number) => memory.reduce((total, row) => total + term(row), 0);
    const noise = sum((row) => row[3]!) / sum((row) => row[4]!);
    if (memory.length < LEAST_HISTORY || !(noise > 0)) return longest(occasion);
    const { day, liquidLimit } = occasion;
    const spread = inverseGram(
      day.zero.tenors.filter((tenor) => tenor <= liquidLimit).map((tenor) => loadings(tenor, [day.decay])),
      1e-10,
    );
    const raw = times(3, (i) =>
      times(3, (j) => sum((row) => row[i]! * row[j]!) / memory.length - noise * spread[i]![j]!),
    );
    const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(new Matrix(raw), {
      assumeSymmetric: true,
    });
    const covariance = vectors.mmul(Matrix.diag(realEigenvalues.map((x) => Math.max(0, x)))).mmul(vectors.transpose());
    const { rows, target } = factorLoadings(occasion);
    const weighted = new Matrix(rows).mmul(covariance).to2DArray();
    return {
      hessian: weighted.map((left, i) => rows.map((right, j) => dotProduct(left, right) + (i === j ? noise : 0))),
      pull: weighted.map((left) => dotProduct(left, target)),
      equalities: [],
    };
  },
};

/** Chosen on the US Treasury curve, at no larger a gross position than min-variance's. */
const ADAPTIVE = { halfLife: 20, share: 0.5, shrinkage: 0.03 };

/** min-variance on a blend of its own moments and those of the last weeks, each scaled to the same volatility. */
const adaptive: Strategy<EwmaCovariance> = {
  leastInstruments: 1,
  learn(memory = noMoments(), { day: { past } }) {
    if (past?.returns.rates.length) addReturns(memory, past.returns, ADAPTIVE.halfLife);
    return memory;
  },
  programme: (occasion, recent = noMoments()) =>
    regression(occasion, blend(recent, occasion.day.moments, ADAPTIVE.share), ADAPTIVE.shrinkage),
};

const TABLE = {
  unhedged: { leastInstruments: 0, programme: unhedged },
  longest: { leastInstruments: 1, programme: longest },
  // Quaedvlieg and Schotman (2016): least Σ(wᵢτᵢ)² with Σwᵢ = 1 and Σwᵢτᵢ = τ₀.
  duration: {
    leastInstruments: 2,
    programme: (occasion) => ({
      ...unhedged(occasion),
      equalities: [
        fullyInvested(occasion),
        { row: occasion.instruments.map(() => 1), value: targetDuration(occasion) },
      ],
    }),
  },
  // Their equation 18: the same, with Σwᵢτᵢb(τᵢ) = τ₀b(τ₀).
  "factor-neutral": {
    needsDecay: true,
    leastInstruments: 4,
    programme(occasion) {
      const { rows, target } = factorLoadings(occasion);
      return {
        ...unhedged(occasion),
        equalities: [
          fullyInvested(occasion),
          ...target.map((value, k) => ({ row: rows.map((row) => row[k]!), value })),
        ],
      };
    },
  },
  "mse-optimal": mseOptimal as Strategy,
  "min-variance": {
    leastInstruments: 1,
    programme: (occasion) => regression(occasion, occasion.day.moments, SHRINKAGE),
  },
  adaptive: adaptive as Strategy,
} satisfies Record<string, Strategy>;

export type StrategyName = keyof typeof TABLE;
export const STRATEGIES: Readonly<Record<StrategyName, Strategy>> = TABLE;
export const STRATEGY_NAMES = Object.keys(TABLE) as [StrategyName, ...StrategyName[]];
export const DEFAULT_STRATEGY: StrategyName = "min-variance";
export const BASELINES = ["unhedged", "duration", "longest"] as const satisfies readonly StrategyName[];
