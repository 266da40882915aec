// The strategies that need no history: they match the book's duration, or its factor durations, on the day's curve.
import { identity } from "../../../math/autodiff/matrix.ts";
import type { Years } from "../../curves/units.ts";
import { durationOf } from "../../pricing/valuation.ts";
import type { Constraint, QuadraticProgramme } from "../quadratic-programme.ts";
import { factorLoadings, type HedgeInputs, type Strategy } from "./strategy.ts";

/** τ₀. */
const bookDuration = ({ day }: HedgeInputs): Years => day.target.moneyDuration / day.size;

/** The least Σ(aᵢ − targetᵢ)². */
const closestTo = (target: number[], equalities: Constraint[] = []): QuadraticProgramme => ({
  hessian: identity(target.length),
  linearTerm: target,
  equalities,
});

/** The least Σaᵢ². */
function leastNorm({ instruments }: HedgeInputs, equalities: Constraint[]): QuadraticProgramme {
  const origin = instruments.map(() => 0);
  return closestTo(origin, equalities);
}

/** Σwᵢ = 1, or the book's net value over its size where its flows have both signs. */
const fullyInvested = ({ day, instruments }: HedgeInputs): Constraint => ({
  row: instruments.map(({ perUnit }) => 1 / durationOf(perUnit)),
  value: day.target.presentValue / day.size,
});

/** The book's duration, all in the longest eligible instrument. */
export function holdLongest(inputs: HedgeInputs): QuadraticProgramme {
  const durations = inputs.instruments.map(({ isEligible, perUnit }) => (isEligible ? durationOf(perUnit) : 0));
  const chosen = durations.indexOf(Math.max(...durations));
  return closestTo(durations.map((_, i) => (i === chosen ? bookDuration(inputs) : 0)));
}

export const unhedged: Strategy = { leastInstruments: 0, programme: (inputs) => leastNorm(inputs, []) };

export const longest: Strategy = { leastInstruments: 1, programme: holdLongest };

/** Quaedvlieg and Schotman (2016): the least Σ(wᵢτᵢ)² with Σwᵢ = 1 and Σwᵢτᵢ = τ₀. */
export const durationMatched: Strategy = {
  leastInstruments: 2,
  programme(inputs) {
    const matchesDuration = { row: inputs.instruments.map(() => 1), value: bookDuration(inputs) };
    return leastNorm(inputs, [fullyInvested(inputs), matchesDuration]);
  },
};

/** Their equation 18: the same, with Σwᵢτᵢb(τᵢ) = τ₀b(τ₀). */
export const factorNeutral: Strategy = {
  needsDecay: true,
  leastInstruments: 4,
  programme(inputs) {
    const { rows, target } = factorLoadings(inputs);
    const matchesFactors = target.map((value, k) => ({ row: rows.map((row) => row[k]!), value }));
    return leastNorm(inputs, [fullyInvested(inputs), ...matchesFactors]);
  },
};
