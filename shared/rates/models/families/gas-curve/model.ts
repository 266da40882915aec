// gas-curve: the curve that answers when no model is named.

import { exp } from "../../../../math/autodiff/scalar.ts";
import { logTenor } from "../../../curves/tenor.ts";
import { defineModel } from "../../model.ts";
import { drawBetween } from "../../parameter-rules.ts";
import { composed, interval, parameterSpace } from "../../parameter-space.ts";
import type { ParameterSet } from "../../types.ts";
import { GasCurveFilter } from "./filter.ts";
import { GAS_CURVE_ID } from "./id.ts";
import type { GasCurveParams } from "./move-covariance.ts";
import { gasCurveRecursion } from "./step.ts";
import { measurementAt } from "./zero-rates.ts";

type Name = keyof GasCurveParams;

/** Round numbers among the fits of the Treasury's, Japan's, the Fed's and China's curves. */
export const STANDARD_GAS_CURVE = {
  slow: 0.015,
  fast: 0.1,
  share: 0.65,
  shrink: 0.001,
  gain: 0.15,
  fade: 0.2,
  nu: 8,
} satisfies GasCurveParams;

/** What runs before the first fit. They were fitted on no tenor in particular. */
export const UNFITTED_GAS_CURVE: ParameterSet = { model: GAS_CURVE_ID, tenors: [10], params: STANDARD_GAS_CURVE };

/** Fatter tails or less shrinkage fit the ordinary day better, and the large moves worse. */
const BOUNDS: Readonly<Record<Name, readonly [least: number, most: number]>> = {
  slow: [0.001, 0.03],
  fast: [0.03, 0.25],
  share: [0.05, 0.8],
  shrink: [0.0005, 0.3],
  gain: [0.005, 0.3],
  fade: [0.02, 0.9],
  nu: [5, 32],
};

function byName<Value>(value: (name: Name) => Value): Record<Name, Value> {
  const names = Object.keys(BOUNDS) as Name[];
  return Object.fromEntries(names.map((name) => [name, value(name)])) as Record<Name, Value>;
}

const onLogScale = ([least, most]: readonly [number, number]) =>
  composed(interval(Math.log(least), Math.log(most)), exp, Math.log);

function whyInvalid({ nu, gain, ...shares }: GasCurveParams): string | undefined {
  if (nu <= 2) return "nu must be above 2";
  if (gain < 0) return "gain must not be negative";
  const outside = Object.entries(shares).find(([, share]) => share < 0 || share > 1);
  return outside && `${outside[0]} must lie between 0 and 1`;
}

export const GAS_CURVE = defineModel<GasCurveParams>({
  id: GAS_CURVE_ID,
  family: "The curve itself",
  summary: "Passes through the quotes and fills the missing ones; score-driven Student t covariance",
  source: "",
  observes: "yields",
  leastQuotes: 1,
  leastTenors: 1,
  servesTheQuotes: true,

  recursion: (params, tenors) => gasCurveRecursion(params, tenors.map(logTenor)),
  measurements: (days, { tenors }) => days.map((day) => measurementAt(tenors, day)),
  isApproximation: true,
  open: (parameters) => new GasCurveFilter(parameters),

  space: () =>
    parameterSpace(
      (params: GasCurveParams) => params,
      byName((name) => onLogScale(BOUNDS[name])),
      (free) => free,
    ),
  defaults: STANDARD_GAS_CURVE,
  whyInvalid,
  startParams({ random }) {
    if (!random) return STANDARD_GAS_CURVE;
    return byName((name) => Math.exp(drawBetween(random, Math.log(BOUNDS[name][0]), Math.log(BOUNDS[name][1]))));
  },
  search: "local",
  unfitted: UNFITTED_GAS_CURVE,
});
