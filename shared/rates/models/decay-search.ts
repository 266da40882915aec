// The decays that fit one curve best. A point of the search is one log decay, or Svensson's two.

import { times } from "../../math/autodiff/matrix.ts";
import { dotProduct } from "../../math/least-squares.ts";
import { leastBy } from "../../math/statistics.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import type { Percent, Years } from "../curves/units.ts";

type Point = readonly number[];
type Cost = (point: Point) => number;

const LOWEST = Math.log(0.04);
const HIGHEST = Math.log(6);
/** Two curvatures with nearly one decay would cancel each other with huge factors. */
const LEAST_SEPARATION = Math.log(1.3);
/** Factors of this size, in percent, double the cost. */
const PENALTY_SCALE = 50;
const SMALLEST_STEP = 1e-4;
const MOST_ITERATIONS = 60;

function isAllowed(point: Point): boolean {
  if (point.some((x) => x < LOWEST || x > HIGHEST)) return false;
  return point.length === 1 || Math.abs(point[0]! - point[1]!) >= LEAST_SEPARATION;
}

/** Writes the level's, the slope's and each curvature's loadings into the first columns. */
function fillLoadings(columns: readonly Float64Array[], tenors: readonly Years[], point: Point): void {
  columns[0]!.fill(1);
  const slopes = columns[1]!;
  for (let k = 0; k < point.length; k++) {
    const decay = Math.exp(point[k]!);
    const curvatures = columns[2 + k]!;
    for (let i = 0; i < tenors.length; i++) {
      const x = decay * tenors[i]!;
      const exponential = Math.exp(-x);
      const slope = x === 0 ? 1 : (1 - exponential) / x;
      if (k === 0) slopes[i] = slope;
      curvatures[i] = slope - exponential;
    }
  }
}

/** Modified Gram-Schmidt, in place. `projections[k][j]` is the multiple of column k that was taken from column j. */
function orthogonalise(columns: readonly Float64Array[], projections: readonly Float64Array[]): void {
  for (let k = 0; k < projections.length; k++) {
    const axis = columns[k]!;
    const multiples = projections[k]!;
    const squaredNorm = dotProduct(axis, axis) + 1e-14;
    for (let j = k + 1; j < columns.length; j++) {
      const column = columns[j]!;
      const multiple = dotProduct(axis, column) / squaredNorm;
      multiples[j] = multiple;
      for (let i = 0; i < axis.length; i++) column[i]! -= multiple * axis[i]!;
    }
  }
}

/**
 * The least squared error at a point, times a penalty: of two fits that are about as close, the one with smaller
 * factors wins. It runs hundreds of times a day, so it works in place and allocates nothing.
 */
function costFunction(tenors: readonly Years[], rates: readonly Percent[], curvatures: number): Cost {
  const size = 2 + curvatures;
  const columns = times(size + 1, () => new Float64Array(tenors.length));
  const projections = times(size, () => new Float64Array(size + 1));
  const factors = new Float64Array(size);
  // The last column starts as the rates, and orthogonalising leaves the residuals in it.
  const residuals = lastOf(columns);

  return (point) => {
    if (!isAllowed(point)) return Number.POSITIVE_INFINITY;
    fillLoadings(columns, tenors, point);
    residuals.set(rates);
    orthogonalise(columns, projections);

    factors.fill(0);
    for (let k = size - 1; k >= 0; k--) {
      const multiples = projections[k]!;
      factors[k] = multiples[size]! - dotProduct(factors, multiples);
    }
    const penalty = 1 + dotProduct(factors, factors) / PENALTY_SCALE ** 2;
    return (dotProduct(residuals, residuals) + 1e-12) * penalty;
  };
}

/** Every point whose entries are among these values. */
function gridOf(values: readonly number[], dimensions: 1 | 2): Point[] {
  if (dimensions === 1) return values.map((value) => [value]);
  return values.flatMap((first) => values.map((second) => [first, second]));
}

/** Moves to the best neighbour, and shortens the step when none is better. */
function patternSearch(cost: Cost, start: Point, firstStep: number, directions: readonly Point[]): Point {
  let best = start;
  let bestCost = cost(start);
  let step = firstStep;
  for (let iteration = 0; step > SMALLEST_STEP && iteration < MOST_ITERATIONS; iteration++) {
    const neighbours = directions.map((direction) => best.map((x, i) => x + step * direction[i]!));
    const costs = neighbours.map(cost);
    const least = Math.min(...costs);
    if (least < bestCost) {
      best = neighbours[costs.indexOf(least)]!;
      bestCost = least;
    } else {
      step /= 3;
    }
  }
  return best;
}

/** A grid over the bounded log decays, then a pattern search from its best point. */
export function searchDecays(tenors: readonly Years[], rates: readonly Percent[], curvatures: 1 | 2): number[] {
  const cost = costFunction(tenors, rates, curvatures);
  const cells = curvatures === 1 ? 16 : 12;
  const width = (HIGHEST - LOWEST) / cells;
  const centres = times(cells, (i) => LOWEST + (i + 0.5) * width);
  const grid = gridOf(centres, curvatures);
  const directions = gridOf([-1, 0, 1], curvatures).filter((direction) => direction.some((x) => x !== 0));

  // Svensson's fit has an optimum for each order of the two decays.
  const descending = (point: Point) => firstOf(point) > lastOf(point);
  const ascending = (point: Point) => firstOf(point) < lastOf(point);
  const regions = curvatures === 1 ? [grid] : [grid.filter(descending), grid.filter(ascending)];
  const optima = regions.map((region) => patternSearch(cost, leastBy(region, cost), width / 2, directions));
  return leastBy(optima, cost).map(Math.exp);
}
