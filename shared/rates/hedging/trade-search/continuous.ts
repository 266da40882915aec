// The problem without lots and tickets, as a quadratic programme. |held + x| and |x| bend where x is −held and 0, so
// each x is split into the segments between those points, on which both are linear.
import { dotProduct } from "../../../math/least-squares.ts";
import { mean } from "../../../math/statistics.ts";
import { type Constraint, minimise, type QuadraticProgramme } from "../quadratic-programme.ts";
import {
  isTrade,
  type Range,
  type RuleRow,
  rowsOf,
  rowValue,
  TOLERANCE,
  type TradeProblem,
  valueAt,
} from "./problem.ts";

export interface Solution {
  readonly changes: readonly number[];
  readonly value: number;
}

/** Its unknown runs from 0 to `width`, and moves x in `direction`. */
interface Segment {
  readonly index: number;
  readonly direction: number;
  readonly width: number;
  /** Of |held + x|, along it. */
  readonly grossSlope: number;
}

/** As a share of the Hessian's mean diagonal. With much less, the solver's rounding breaks the rules. */
const RIDGE = 1e-4;
const MOST_PROXIMAL_STEPS = 10;
/** The bias that is left is the ridge times the last step. */
const LAST_STEP = 1e-3;
/** Constraints that touch exactly would be taken for inconsistent. */
const SLACK = TOLERANCE / 100;

/** The best changes within these ranges, or null if none meets the rules' rows and the equalities. */
export function solveContinuous(problem: TradeProblem, ranges: readonly Range[]): Solution | null {
  if (ranges.some(({ least, most }) => least > most + TOLERANCE)) return null;
  const { variables, hessian, gradient } = problem;
  const start = ranges.map(({ least, most }) => Math.min(most, Math.max(least, 0)));
  const segments = ranges.flatMap((range, i) => segmentsOf(i, variables[i]!.held, start[i]!, range));

  const rows = rowsOf(problem).map((row) => rowOver(row, segments, row.most - rowValue(row, variables, start)));
  const isConstant = ({ row }: Constraint) => row.every((entry) => entry === 0);
  if (rows.some((row) => isConstant(row) && row.value > TOLERANCE)) return null;
  const equalities = problem.equalities.map(({ row, value }) => ({
    row: segments.map(({ index, direction }) => direction * row[index]!),
    value: value - dotProduct(row, start),
  }));
  if (equalities.some((row) => isConstant(row) && isTrade(row.value))) return null;
  if (segments.length === 0) return { changes: start, value: valueAt(problem, start) };

  const programme = {
    hessian: segments.map((one) =>
      segments.map((other) => one.direction * other.direction * hessian[one.index]![other.index]!),
    ),
    linearTerm: segments.map(({ index, direction, grossSlope }) => {
      const { grossPrice, tradingPrice } = variables[index]!;
      const slope = gradient[index]! + dotProduct(hessian[index]!, start);
      return -(direction * slope + grossPrice * grossSlope + tradingPrice);
    }),
    equalities: equalities.filter((row) => !isConstant(row)),
  };
  const lengths = minimiseSemidefinite(programme, [...boundsOf(segments), ...rows.filter((row) => !isConstant(row))]);
  if (!lengths) return null;

  const moved = [...start];
  for (const [k, { index, direction }] of segments.entries()) moved[index]! += direction * lengths[k]!;
  const changes = moved.map((change) => (isTrade(change) ? change : 0));
  return { changes, value: valueAt(problem, changes) };
}

/**
 * The solver needs a positive definite Hessian, and the segments of one x are collinear. So a ridge pulls toward the
 * last solution, until that no longer moves (Rockafellar 1976).
 */
function minimiseSemidefinite(programme: QuadraticProgramme, inequalities: readonly Constraint[]): number[] | null {
  const ridge = RIDGE * mean(programme.hessian.map((row, i) => row[i]!));
  const hessian = programme.hessian.map((row, i) => row.with(i, row[i]! + ridge));
  let point = programme.linearTerm.map(() => 0);
  for (let step = 0; step < MOST_PROXIMAL_STEPS; step++) {
    const centre = point;
    const linearTerm = programme.linearTerm.map((entry, i) => entry + ridge * centre[i]!);
    const next = minimise({ ...programme, hessian, linearTerm }, inequalities);
    if (!next) return null;
    point = next;
    if (next.every((entry, i) => Math.abs(entry - centre[i]!) < LAST_STEP)) break;
  }
  return point;
}

/** `start` is the point of the range that is nearest to 0, so every segment leads away from 0. */
function segmentsOf(index: number, held: number, start: number, { least, most }: Range): Segment[] {
  const segments = [1, -1].flatMap((direction) => {
    const room = direction > 0 ? most - start : start - least;
    const toClose = Math.min(room, Math.max(0, -direction * (held + start)));
    return [
      { index, direction, width: toClose, grossSlope: -1 },
      { index, direction, width: room - toClose, grossSlope: 1 },
    ];
  });
  return segments.filter(({ width }) => width > SLACK);
}

function rowOver({ change, gross, traded }: RuleRow, segments: readonly Segment[], room: number): Constraint {
  const row = segments.map(
    ({ index, direction, grossSlope }) =>
      -(direction * (change?.[index] ?? 0) + grossSlope * (gross?.[index] ?? 0) + (traded?.[index] ?? 0)),
  );
  return { row, value: -room - SLACK };
}

function boundsOf(segments: readonly Segment[]): Constraint[] {
  return segments.flatMap((segment) => {
    const unit = (sign: number) => segments.map((other) => (other === segment ? sign : 0));
    const notNegative = { row: unit(1), value: 0 };
    return Number.isFinite(segment.width) ? [notNegative, { row: unit(-1), value: -segment.width }] : [notNegative];
  });
}
