// The problem without lots and tickets, as a quadratic programme. |held + x| and |x| bend where x is −held and 0, so
// each x is split into the segments between those points, on which both are linear.
import { dotProduct } from "../../../math/least-squares.ts";
import type { Constraint } from "../quadratic-programme.ts";
import { minimiseInBox } from "./box-programme.ts";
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

  const lengths = minimiseInBox({
    hessianAt: (k, l) => {
      const one = segments[k]!;
      const other = segments[l]!;
      return one.direction * other.direction * hessian[one.index]![other.index]!;
    },
    linearTerm: segments.map(({ index, direction, grossSlope }) => {
      const { grossPrice, tradingPrice } = variables[index]!;
      const slope = gradient[index]! + dotProduct(hessian[index]!, start);
      return -(direction * slope + grossPrice * grossSlope + tradingPrice);
    }),
    widths: segments.map(({ width }) => width),
    equalities: equalities.filter((row) => !isConstant(row)),
    inequalities: rows.filter((row) => !isConstant(row)),
  });
  if (!lengths) return null;

  const moved = [...start];
  for (const [k, { index, direction }] of segments.entries()) moved[index]! += direction * lengths[k]!;
  const changes = moved.map((change) => (isTrade(change) ? change : 0));
  return { changes, value: valueAt(problem, changes) };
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
