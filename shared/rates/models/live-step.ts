import type { ZeroCurve } from "../curves/curve.ts";
import { isFiniteStep, openFilter } from "./filter.ts";
import { staticDay } from "./filtered-day.ts";
import { modelNamed } from "./registry.ts";
import type { Filter, FilteredDay, FilterState } from "./types.ts";

export interface Stepped {
  readonly day: FilteredDay;
  readonly state: FilterState | null;
  /** Null when the day got a static fit. */
  readonly filter: Filter | null;
}

/** One live step. A filter that overflows starts afresh, and the day gets a static fit if even that fails. */
export function liveStep(filter: Filter | null, state: FilterState | null, zero: ZeroCurve): Stepped {
  if (filter) {
    const starts = state === null ? [null] : [state, null];
    for (const start of starts) {
      const stepped = filter.step(start, zero);
      if (isFiniteStep(stepped)) return { day: stepped.day, state: stepped.state, filter };
    }
  }
  return { day: staticDay(zero), state: null, filter: null };
}

/** What runs before a model's first fit. Null for most models, whose days then get a static fit. */
export function unfittedFilter(name: string): Filter | null {
  const { unfitted } = modelNamed(name);
  return unfitted ? openFilter(unfitted) : null;
}

/** Why a model has no curve for a day, if it has none. */
export function whyNotFitted(name: string, zero: ZeroCurve): string | undefined {
  const { id, fitsEachDayAlone, leastTenors } = modelNamed(name);
  if (!fitsEachDayAlone || zero.tenors.length >= leastTenors) return undefined;
  return `${id} needs ${leastTenors} quotes, and the day has ${zero.tenors.length}`;
}
