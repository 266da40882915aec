// The days that a likelihood sums over, in runs of the same mask.

import type { Measurement } from "./recursion.ts";

/** Consecutive days on which the same values were seen. `to` is exclusive. */
export interface Segment {
  readonly from: number;
  to: number;
  readonly seen: readonly number[];
}

/** One or more days. */
export interface Series {
  readonly measurements: readonly Measurement[];
  readonly segments: readonly Segment[];
}

function isSameMask(a: readonly number[], b: readonly number[]): boolean {
  if (a === b) return true;
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i]) return false;
  }
  return true;
}

export function seriesOf(measurements: readonly Measurement[]): Series {
  const segments: Segment[] = [];
  let last: Segment | undefined;
  for (let day = 0; day < measurements.length; day++) {
    const { seen } = measurements[day]!;
    if (last && isSameMask(last.seen, seen)) {
      last.to++;
    } else {
      last = { from: day, to: day + 1, seen };
      segments.push(last);
    }
  }
  return { measurements, segments };
}
