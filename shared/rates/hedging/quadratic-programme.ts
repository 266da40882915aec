import { solveQP } from "quadprog";
import { dotProduct, invertPositive } from "../../math/least-squares.ts";
import { mean } from "../../math/statistics.ts";

/** row′a = value as an equality, and row′a ≥ value as an inequality. */
export interface Constraint {
  readonly row: readonly number[];
  readonly value: number;
}

/** Minimise a′·H·a − 2·g′a subject to the equalities, where H is the Hessian and g the linear term. */
export interface QuadraticProgramme {
  readonly hessian: readonly (readonly number[])[];
  readonly linearTerm: readonly number[];
  readonly equalities: readonly Constraint[];
}

export interface Minimum {
  readonly point: number[];
  /** Of the inequalities: H·a − g = Σ λ·row, where there are no equalities. */
  readonly multipliers: readonly number[];
}

/** The minimiser, or null where the solver finds none that meets the constraints. */
export function minimise(programme: QuadraticProgramme, inequalities: readonly Constraint[]): number[] | null {
  return minimumOf(programme, inequalities)?.point ?? null;
}

export function minimumOf(programme: QuadraticProgramme, inequalities: readonly Constraint[]): Minimum | null {
  const { hessian, linearTerm, equalities } = programme;
  // The solver's tolerances are absolute, so the objective is scaled to a mean diagonal of 1.
  const scale = mean(hessian.map((row, i) => row[i]!));
  const constraints = [...equalities, ...inequalities];
  if (constraints.length === 0) {
    const inverse = invertPositive(hessian.map((row) => row.map((entry) => entry / scale)));
    const scaledTerm = linearTerm.map((entry) => entry / scale);
    return { point: inverse.map((row) => dotProduct(row, scaledTerm)), multipliers: [] };
  }

  const scaled = (vector: readonly number[]) => oneBased(vector.length, (i) => vector[i]! / scale);
  const constraintColumns = linearTerm.map((_, i) => oneBased(constraints.length, (k) => constraints[k]!.row[i]!));
  const result = solveQP(
    [[], ...hessian.map(scaled)],
    scaled(linearTerm),
    [[], ...constraintColumns],
    oneBased(constraints.length, (k) => constraints[k]!.value),
    equalities.length,
  );
  if (result.message || !result.solution) return null;
  const point = result.solution.slice(1);
  if (!equalities.every((equality) => holdsAt(equality, point))) return null;
  return { point, multipliers: result.Lagrangian.slice(1 + equalities.length).map((multiplier) => multiplier * scale) };
}

/** The solver counts from 1. The unused entry makes every vector one of floats, so that its code is compiled once. */
function oneBased(length: number, entryAt: (i: number) => number): number[] {
  const vector = [Number.NaN];
  for (let i = 0; i < length; i++) vector.push(entryAt(i));
  return vector;
}

const holdsAt = ({ row, value }: Constraint, point: readonly number[]): boolean =>
  Math.abs(dotProduct(row, point) - value) < 1e-6 * (1 + Math.abs(value));
