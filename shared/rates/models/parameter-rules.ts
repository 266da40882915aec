// Pieces from which the families build their `whyInvalid`, `carryOver` and `startParams`.

import type { Random } from "../../math/random.ts";
import { interpolate } from "../curves/interpolation.ts";
import type { TenorChange } from "./model.ts";
import type { Rows } from "./types.ts";

/** Names the first of these lists that holds a number at or below 0. */
export function whyNotPositive(lists: Record<string, readonly number[] | undefined>): string | undefined {
  for (const [name, values] of Object.entries(lists)) {
    if (values?.some((value) => value <= 0)) return `${name} must be positive`;
  }
  return undefined;
}

export const isDiagonal = (matrix: Rows): boolean =>
  matrix.every((row, i) => row.every((entry, j) => i === j || entry === 0));

/** For a model whose `sigma` is each tenor's noise. A new tenor starts with the largest, so that it pulls the least. */
export function carrySigma<P extends { readonly sigma: readonly number[] }>(params: P, { from, to }: TenorChange): P {
  const largest = Math.max(...params.sigma);
  return { ...params, sigma: to.map((tenor) => params.sigma[from.indexOf(tenor)] ?? largest) };
}

/** A new tenor starts between its neighbours. A list that does not have one value for each tenor is left as it is. */
export function carryByTenor(values: readonly number[], { from, to }: TenorChange): readonly number[] {
  if (values.length !== from.length) return values;
  return to.map((tenor) => interpolate({ tenors: from, rates: values }, tenor));
}

/** Uniform in a random start, and the midpoint in the usual one. */
export function drawBetween(random: Random | null, least: number, most: number): number {
  return least + (most - least) * (random?.uniform() ?? 0.5);
}
