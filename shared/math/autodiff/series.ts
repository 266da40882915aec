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

export function isSameMask(a: readonly number[], b: readonly number[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) {
    if (a[i] !== b[i]) return false;
  }
  return true;
}

/** With the mask of the day before, if that is the same. A run of days is then told at a glance, and takes less memory. */
export function sharingMask(measurement: Measurement, before: Measurement | undefined): Measurement {
  if (!before || !isSameMask(measurement.seen, before.seen)) return measurement;
  return { values: measurement.values, seen: before.seen, extra: measurement.extra };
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
