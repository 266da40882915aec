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
  const { equalities } = programme;
  // The solver's tolerances are absolute, so the objective is scaled to a mean diagonal of 1.
  const scale = mean(programme.hessian.map((row, i) => row[i]!));
  const hessian = programme.hessian.map((row) => row.map((entry) => entry / scale));
  const linearTerm = programme.linearTerm.map((entry) => entry / scale);
  const constraints = [...equalities, ...inequalities];
  if (constraints.length === 0) {
    return { point: invertPositive(hessian).map((row) => dotProduct(row, linearTerm)), multipliers: [] };
  }

  const constraintColumns = linearTerm.map((_, i) => constraints.map(({ row }) => row[i]!));
  const result = solveQP(
    oneBasedMatrix(hessian),
    oneBased(linearTerm),
    oneBasedMatrix(constraintColumns),
    oneBased(constraints.map(({ value }) => value)),
    equalities.length,
  );
  if (result.message || !result.solution) return null;
  const point = result.solution.slice(1);
  if (!equalities.every((equality) => holdsAt(equality, point))) return null;
  return { point, multipliers: result.Lagrangian.slice(1 + equalities.length).map((multiplier) => multiplier * scale) };
}

const oneBased = (vector: readonly number[]): number[] => [0, ...vector];
const oneBasedMatrix = (rows: readonly (readonly number[])[]): number[][] => [[], ...rows.map(oneBased)];

const holdsAt = ({ row, value }: Constraint, point: readonly number[]): boolean =>
  Math.abs(dotProduct(row, point) - value) < 1e-6 * (1 + Math.abs(value));
