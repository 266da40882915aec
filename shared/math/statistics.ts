import { dotProduct } from "./least-squares.ts";

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]!;
  return sum;
}

export const mean = (values: ArrayLike<number>): number => total(values) / values.length;
export const rootMeanSquare = (values: ArrayLike<number>): number =>
  Math.sqrt(dotProduct(values, values) / values.length);

/** With n − 1 in the divisor. */
export function variance(values: readonly number[]): number {
  const centre = mean(values);
  return total(values.map((x) => (x - centre) ** 2)) / (values.length - 1);
}

/** Of ascending values, interpolating between them. */
export function quantileOfSorted(sorted: ArrayLike<number>, probability: number): number {
  const place = probability * (sorted.length - 1);
  const below = Math.floor(place);
  const lower = sorted[below]!;
  const upper = sorted[Math.ceil(place)]!;
  return lower + (place - below) * (upper - lower);
}

export const quantile = (values: readonly number[], probability: number): number =>
  quantileOfSorted(Float64Array.from(values).sort(), probability);
export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** The first item with the lowest cost. There must be one. */
export function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  let best = 0;
  for (let i = 1; i < costs.length; i++) {
    if (costs[i]! < costs[best]!) best = i;
  }
  return items[best]!;
}

/** The share of the values that lie below one, in percent. Those that equal it count half. */
export function percentileOf(value: number, values: readonly number[]): number {
  const below = values.filter((other) => other < value).length;
  const equal = values.filter((other) => other === value).length;
  return (100 * (below + equal / 2)) / values.length;
}
