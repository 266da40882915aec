// Hagan and West (2006): a continuous forward curve that keeps each interval's average, and so each zero rate.
// Their bounds that keep forwards positive are left out, since rates may be negative.

import { firstOf, lastOf } from "../../util/collections.ts";
import type { CurvePoints } from "./curve.ts";
import type { Percent, Years } from "./units.ts";

export interface ForwardCurve {
  /** The instantaneous forward rate, continuously compounded. */
  forwardRate(tenor: Years): Percent;
  /** 100·ln P(τ) = −τ·y(τ). */
  logDiscount(tenor: Years): Percent;
}

interface Interval {
  readonly start: Years;
  readonly width: Years;
  /** τ·y(τ) at the start. */
  readonly accrued: Percent;
  readonly meanForward: Percent;
}

/** g(x), the forward less the interval's mean at the share x of its width, and ∫g from 0. That is 0 again at 1. */
type Deviation = (x: number) => { value: number; integral: number };

/**
 * The least share of an interval in which the forward makes its move. Without it, the forward would jump wherever two
 * intervals have the same mean, as they often do with rounded quotes. The price is a slight overshoot there.
 */
const LEAST_TURN = 0.15;

function intervalsOf({ tenors, rates }: CurvePoints): Interval[] {
  const intervals: Interval[] = [];
  let start = 0;
  let accrued = 0;
  for (const [i, end] of tenors.entries()) {
    if (end === 0) continue;
    const accruedAtEnd = end * rates[i]!;
    const width = end - start;
    intervals.push({ start, width, accrued, meanForward: (accruedAtEnd - accrued) / width });
    start = end;
    accrued = accruedAtEnd;
  }
  return intervals;
}

/** The forwards where the intervals meet, and at both ends. Each end is chosen so that the curve is level there. */
function forwardsAtBounds(intervals: readonly Interval[]): Percent[] {
  const first = firstOf(intervals).meanForward;
  const last = lastOf(intervals).meanForward;
  if (intervals.length === 1) return [first, last];

  const inner = intervals.slice(1).map((right, i) => {
    const left = intervals[i]!;
    return (left.width * right.meanForward + right.width * left.meanForward) / (left.width + right.width);
  });
  return [first - (firstOf(inner) - first) / 2, ...inner, last - (lastOf(inner) - last) / 2];
}

function parabola(g0: number, g1: number): Deviation {
  return (x) => ({
    value: g0 * (1 - 4 * x + 3 * x ** 2) + g1 * (3 * x ** 2 - 2 * x),
    integral: g0 * (x - 2 * x ** 2 + x ** 3) + g1 * (x ** 3 - x ** 2),
  });
}

/** From g0 and from g1, two parabolas that share their vertex at the share `turn`. Its height makes ∫g zero. */
function twoParabolas(g0: number, g1: number, turn: number): Deviation {
  const vertex = -(turn * g0 + (1 - turn) * g1) / 2;
  return (x) => {
    const before = x < turn ? (turn - x) / turn : 0;
    const after = x > turn ? (x - turn) / (1 - turn) : 0;
    const leftArea = ((g0 - vertex) * turn * (1 - before ** 3)) / 3;
    const rightArea = ((g1 - vertex) * (1 - turn) * after ** 3) / 3;
    return {
      value: vertex + (g0 - vertex) * before ** 2 + (g1 - vertex) * after ** 2,
      integral: vertex * x + leftArea + rightArea,
    };
  };
}

/** One parabola where that is monotone. Otherwise it is bent so that it does not overshoot. */
function deviationBetween(g0: number, g1: number): Deviation {
  if (g0 === 0 && g1 === 0) return parabola(0, 0);
  const notLate = (turn: number) => Math.min(turn, 1 - LEAST_TURN);
  const notEarly = (turn: number) => Math.max(turn, LEAST_TURN);
  if (g0 * g1 >= 0) return twoParabolas(g0, g1, notLate(notEarly(g1 / (g0 + g1))));
  if (Math.abs(g1) > 2 * Math.abs(g0)) return twoParabolas(g0, g1, notLate((g1 + 2 * g0) / (g1 - g0)));
  if (Math.abs(g0) > 2 * Math.abs(g1)) return twoParabolas(g0, g1, notEarly((3 * g1) / (g1 - g0)));
  return parabola(g0, g1);
}

/** Through continuous zero rates. Past `end`, by default the last tenor, the forward at that tenor goes on. */
export function monotoneConvex(zero: CurvePoints, end: Years = lastOf(zero.tenors)): ForwardCurve {
  const intervals = intervalsOf(zero);
  if (intervals.length === 0) return monotoneConvex({ tenors: [1], rates: zero.rates });

  const bounds = forwardsAtBounds(intervals);
  const deviations = intervals.map(({ meanForward }, i) =>
    deviationBetween(bounds[i]! - meanForward, bounds[i + 1]! - meanForward),
  );

  function at(tenor: Years) {
    const index = Math.max(
      0,
      intervals.findLastIndex(({ start }) => start < Math.min(tenor, end)),
    );
    const { start, width, accrued, meanForward } = intervals[index]!;
    const within = Math.min(tenor - start, width);
    const { value, integral } = deviations[index]!(within / width);
    const forward = meanForward + value;
    const beyond = tenor - start - within;
    return { forward, accrued: accrued + meanForward * within + width * integral + forward * beyond };
  }

  return { forwardRate: (tenor) => at(tenor).forward, logDiscount: (tenor) => -at(tenor).accrued };
}
