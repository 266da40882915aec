// Rostirolla and Portugal's (2024) equation 1.54 with all of its inputs from the model: λ, the factors and σ².
import { holdLongest } from "./duration-matching.ts";
import { leastSquaredError } from "./mse-optimal.ts";
import { LEAST_RETURN_DAYS, type Strategy } from "./strategy.ts";

/** ρ is about −Δy, so each day's return factors are the falls in the model's filtered factors. */
type ReturnFactors = number[];

const FACTORS = 3;

export const mseModel: Strategy<ReturnFactors[]> = {
  needsDecay: true,
  needsFactors: true,
  leastInstruments: 1,

  update(factors = [], { day: { modelDay, dailyPnl }, window }) {
    const before = dailyPnl?.previous.modelDay;
    if (!modelDay || !before) return factors;
    factors.push(before.factors.slice(0, FACTORS).map((factor, k) => factor - modelDay.factors[k]!));
    if (factors.length > window) factors.shift();
    return factors;
  },

  programme(inputs, factors = []) {
    const noiseVariance = inputs.day.modelDay?.noiseVariance ?? 0;
    const isEstimated = factors.length >= LEAST_RETURN_DAYS && noiseVariance > 0;
    return isEstimated ? leastSquaredError(inputs, factors, noiseVariance) : holdLongest(inputs);
  },
};
