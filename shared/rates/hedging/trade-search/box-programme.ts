// A semidefinite quadratic programme whose unknowns run from 0, and mostly stay there.
import { dotProduct } from "../../../math/least-squares.ts";
import { mean, total } from "../../../math/statistics.ts";
import { type Constraint, type Minimum, minimumOf } from "../quadratic-programme.ts";

/** Minimise ½·s′Hs − g′s for 0 ≤ s ≤ widths, under the constraints. */
export interface BoxProgramme {
  hessianAt(k: number, l: number): number;
  readonly linearTerm: readonly number[];
  readonly widths: readonly number[];
  readonly equalities: readonly Constraint[];
  readonly inequalities: readonly Constraint[];
}

/** As a share of the Hessian's mean diagonal. With much less, the solver's rounding breaks the rules. */
const RIDGE = 1e-4;
const MOST_PROXIMAL_STEPS = 10;
/** The bias that is left is the ridge times the last step. */
const LAST_STEP = 1e-3;
/** Up to so many unknowns are solved for at once. */
const FEW = 8;
const LEAST_ENTERING = 4;
/** As a share of the ridge. A smaller gain is within the bias. */
const LEAST_REDUCED_COST = 1e-3;

/**
 * Null where the constraints cannot be met. The solver's time is cubic, so beyond a few unknowns it gets only a working
 * set. Those enter whose reduced cost says that they would help, until none would (column generation).
 */
export function minimiseInBox(programme: BoxProgramme): number[] | null {
  const { linearTerm, equalities, hessianAt } = programme;
  const all = [...linearTerm.keys()];
  const ridge = RIDGE * mean(all.map((k) => hessianAt(k, k)));
  // The solver does not give the sign of an equality's multiplier.
  if (all.length <= FEW || equalities.length > 0) return minimumOver(programme, all, ridge)?.point ?? null;

  let working = firstWorkingSet(programme, LEAST_ENTERING);
  for (;;) {
    const minimum = minimumOver(programme, working, ridge);
    if (!minimum) {
      if (working.length === all.length) return null;
      working = [...new Set([...working, ...firstWorkingSet(programme, 2 * working.length)])];
      continue;
    }
    const gains = gainsAt(programme, working, minimum);
    const helping = all.filter((k) => gains[k]! > LEAST_REDUCED_COST * ridge && !working.includes(k));
    if (helping.length === 0) return all.map((k) => minimum.point[working.indexOf(k)] ?? 0);
    working = [...working, ...spreadOver(helping, gains, Math.max(LEAST_ENTERING, working.length >> 2))];
  }
}

/** For the objective and for each constraint that 0 does not meet, some of the unknowns that serve it. */
function firstWorkingSet({ linearTerm, inequalities }: BoxProgramme, count: number): number[] {
  const all = [...linearTerm.keys()];
  const unmet = inequalities.filter(({ value }) => value > 0).map(({ row }) => row);
  return [...new Set([linearTerm, ...unmet].flatMap((scores) => byScore(all, scores).slice(0, count)))];
}

const byScore = (indices: readonly number[], scores: readonly number[]): number[] =>
  indices.toSorted((k, l) => scores[l]! - scores[k]!);

/** The best one, and others at even steps down the order. The next best are mostly its near copies. */
function spreadOver(indices: readonly number[], scores: readonly number[], count: number): number[] {
  const step = Math.ceil(indices.length / count);
  return byScore(indices, scores).filter((_, rank) => rank % step === 0);
}

/** The reduced costs with their sign reversed: g − H·s + Σ λ·row. */
function gainsAt(programme: BoxProgramme, working: readonly number[], { point, multipliers }: Minimum): number[] {
  return programme.linearTerm.map((entry, k) => {
    const curvature = dotProduct(
      working.map((l) => programme.hessianAt(k, l)),
      point,
    );
    return entry - curvature + total(programme.inequalities.map(({ row }, r) => multipliers[r]! * row[k]!));
  });
}

/**
 * With the other unknowns at 0. The solver needs a positive definite Hessian. So a ridge pulls toward the last
 * solution, until that no longer moves (Rockafellar 1976).
 */
function minimumOver(programme: BoxProgramme, working: readonly number[], ridge: number): Minimum | null {
  const over = ({ row, value }: Constraint) => ({ row: working.map((k) => row[k]!), value });
  const hessian = working.map((k) => working.map((l) => programme.hessianAt(k, l) + (k === l ? ridge : 0)));
  const equalities = programme.equalities.map(over);
  const bounds = boundsOf(working.map((k) => programme.widths[k]!));
  const inequalities = [...bounds, ...programme.inequalities.map(over)];

  let minimum: Minimum = { point: working.map(() => 0), multipliers: [] };
  for (let step = 0; step < MOST_PROXIMAL_STEPS; step++) {
    const centre = minimum.point;
    const linearTerm = working.map((k, i) => programme.linearTerm[k]! + ridge * centre[i]!);
    const next = minimumOf({ hessian, linearTerm, equalities }, inequalities);
    if (!next) return null;
    minimum = { point: next.point, multipliers: next.multipliers.slice(bounds.length) };
    if (next.point.every((entry, i) => Math.abs(entry - centre[i]!) < LAST_STEP)) break;
  }
  return minimum;
}

function boundsOf(widths: readonly number[]): Constraint[] {
  return widths.flatMap((width, i) => {
    const unit = (sign: number) => widths.map((_, j) => (j === i ? sign : 0));
    const notNegative = { row: unit(1), value: 0 };
    return Number.isFinite(width) ? [notNegative, { row: unit(-1), value: -width }] : [notNegative];
  });
}
