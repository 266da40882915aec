// A strategy's programme under the book's limits.
import { solveQP } from "quadprog";
import { dotProduct, invertPositive } from "../../math/least-squares.ts";
import { mean } from "../../math/statistics.ts";
import { InputError } from "../../util/errors.ts";
import type { Programme } from "./strategies.ts";

export interface Bounds {
  /** A weight is aᵢ over this. */
  readonly durations: readonly number[];
  /** The weights that cannot be chosen; null for those that can. */
  readonly fixed: readonly (number | null)[];
  readonly longOnly: boolean;
  readonly maxGross: number | undefined;
}

type Constraint = Programme["equalities"][number];

const MOST_CUTS = 500;
/** Larger weights come only from a system that is all but singular. */
const LARGEST_WEIGHT = 1e5;

function minimum({ hessian, pull, equalities }: Programme, inequalities: readonly Constraint[]): number[] | undefined {
  const scale = mean(hessian.map((row, i) => row[i]!));
  const d = hessian.map((row) => row.map((x) => x / scale));
  const g = pull.map((x) => x / scale);
  const all = [...equalities, ...inequalities];
  if (all.length === 0) return invertPositive(d).map((row) => dotProduct(row, g));
  const columns = pull.map((_, i) => [0, ...all.map(({ row }) => row[i]!)]);
  const { solution, message } = solveQP(
    [[], ...d.map((row) => [0, ...row])],
    [0, ...g],
    [[], ...columns],
    [0, ...all.map(({ value }) => value)],
    equalities.length,
  );
  const a = message ? undefined : solution!.slice(1);
  return a && equalities.every(({ row, value }) => Math.abs(dotProduct(row, a) - value) < 1e-6 * (1 + Math.abs(value)))
    ? a
    : undefined;
}

/** The weights. Throws an InputError that names the limit that cannot be met. */
export function solveWeights(programme: Programme, { durations, fixed, longOnly, maxGross }: Bounds): number[] {
  const free = [...fixed.keys()].filter((i) => fixed[i] === null);
  const held = fixed.map((weight, i) => (weight ?? 0) * durations[i]!);
  const onFree = (row: readonly number[]) => free.map((i) => row[i]!);
  const reduced = {
    hessian: free.map((i) => onFree(programme.hessian[i]!)),
    pull: free.map((i) => programme.pull[i]! - dotProduct(programme.hessian[i]!, held)),
    equalities: programme.equalities.map(({ row, value }) => ({
      row: onFree(row),
      value: value - dotProduct(row, held),
    })),
  };
  const room =
    (maxGross ?? Number.POSITIVE_INFINITY) - fixed.reduce((sum: number, weight) => sum + Math.abs(weight ?? 0), 0);
  const inequalities: Constraint[] = longOnly
    ? free.map((i) => ({ row: free.map((j) => Number(i === j)), value: -1e-12 }))
    : [];

  // Σ|w| ≤ cap is one plane for each pattern of signs. Only those that a solution crosses are added.
  for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
    const weights = free.length === 0 ? [] : minimum(reduced, inequalities)?.map((a, k) => a / durations[free[k]!]!);
    if (!weights?.every((weight) => Math.abs(weight) < LARGEST_WEIGHT)) break;
    if (weights.reduce((sum, weight) => sum + Math.abs(weight), 0) <= Math.max(0, room) + 1e-8) {
      return fixed.map(
        (weight, i) => weight ?? (Math.abs(weights[free.indexOf(i)]!) < 1e-9 ? 0 : weights[free.indexOf(i)]!),
      );
    }
    inequalities.push({
      row: weights.map((weight, k) => -Math.sign(weight) / durations[free[k]!]!),
      value: -Math.max(0, room) - 1e-9,
    });
  }
  const limits = [
    longOnly && "long-only positions",
    maxGross !== undefined && `a gross position of at most ${maxGross}`,
  ].filter(Boolean);
  if (limits.length > 0 && minimum(reduced, [])) {
    throw new InputError(`it cannot be met with ${limits.join(" and ")}. Relax the limits, or choose min-variance`);
  }
  throw new InputError("its system is singular. Add instruments of different tenors");
}
