// A strategy's programme under the book's limits.
import { dotProduct } from "../../math/least-squares.ts";
import { total } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import { type Constraint, minimise, type QuadraticProgramme } from "./quadratic-programme.ts";

export interface Limits {
  /** By instrument. A weight is aᵢ over this. */
  readonly durations: readonly number[];
  /** The weights that cannot be chosen; null for those that can. */
  readonly fixedWeights: readonly (number | null)[];
  readonly longOnly: boolean;
  readonly maxGross: number | undefined;
}

const MOST_CUTTING_PLANES = 500;
/** Larger weights come only from a system that is all but singular. */
const LARGEST_WEIGHT = 1e5;
/** Smaller weights are rounding errors. */
const SMALLEST_WEIGHT = 1e-9;

const grossOf = (weights: readonly number[]): number => total(weights.map(Math.abs));

/** The weights, by instrument. Throws an InputError that names the limit that cannot be met. */
export function solveWeights(programme: QuadraticProgramme, limits: Limits): number[] {
  const { durations, fixedWeights, longOnly, maxGross = Number.POSITIVE_INFINITY } = limits;
  const isFree = (_: unknown, i: number) => fixedWeights[i] === null;
  const fixedPart = fixedWeights.map((weight) => weight ?? 0);
  const fixedUnknowns = fixedPart.map((weight, i) => weight * durations[i]!);
  const reduced = fixedWeights.every(isFree) ? programme : substitute(programme, fixedUnknowns, isFree);
  const grossLeft = Math.max(0, maxGross - grossOf(fixedPart));

  const freeWeights = solveWithinLimits(reduced, durations.filter(isFree), longOnly, grossLeft);
  if (!freeWeights) throw new InputError(whyUnsolved(reduced, limits));

  let taken = 0;
  return fixedWeights.map((fixed) => {
    if (fixed !== null) return fixed;
    const weight = freeWeights[taken++]!;
    return Math.abs(weight) < SMALLEST_WEIGHT ? 0 : weight;
  });
}

/** The programme in the free unknowns alone. `fixed` has the values of the others, and 0 for the free ones. */
function substitute(
  { hessian, linearTerm, equalities }: QuadraticProgramme,
  fixed: readonly number[],
  isFree: (entry: unknown, i: number) => boolean,
): QuadraticProgramme {
  return {
    hessian: hessian.filter(isFree).map((row) => row.filter(isFree)),
    linearTerm: hessian.map((row, i) => linearTerm[i]! - dotProduct(row, fixed)).filter(isFree),
    equalities: equalities.map(({ row, value }) => ({
      row: row.filter(isFree),
      value: value - dotProduct(row, fixed),
    })),
  };
}

/** Σ|w| ≤ maxGross is one plane for each pattern of signs. Only those that a solution crosses are added. */
function solveWithinLimits(
  programme: QuadraticProgramme,
  durations: readonly number[],
  longOnly: boolean,
  maxGross: number,
): number[] | null {
  if (durations.length === 0) return [];
  const notShort = (i: number): Constraint => ({ row: durations.map((_, j) => (i === j ? 1 : 0)), value: -1e-12 });
  const inequalities = longOnly ? durations.map((_, i) => notShort(i)) : [];

  for (let planes = 0; planes < MOST_CUTTING_PLANES; planes++) {
    const solution = minimise(programme, inequalities);
    if (!solution) return null;
    const weights = solution.map((a, i) => a / durations[i]!);
    if (!weights.every((weight) => Math.abs(weight) < LARGEST_WEIGHT)) return null;
    if (grossOf(weights) <= maxGross + 1e-8) return weights;
    inequalities.push({ row: weights.map((weight, i) => -Math.sign(weight) / durations[i]!), value: -maxGross - 1e-9 });
  }
  return null;
}

/** The limits are at fault if the programme can be solved without them. */
function whyUnsolved(programme: QuadraticProgramme, { longOnly, maxGross }: Limits): string {
  const limits: string[] = [];
  if (longOnly) limits.push("long-only positions");
  if (maxGross !== undefined) limits.push(`a gross position of at most ${maxGross}`);
  if (limits.length > 0 && minimise(programme, [])) {
    return `it cannot be met with ${limits.join(" and ")}. Relax the limits, or choose min-variance`;
  }
  return "its system is singular. Add instruments of different tenors";
}
