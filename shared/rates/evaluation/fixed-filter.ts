import type { ZeroCurve } from "../curves/curve.ts";
import { openFilter } from "../models/filter.ts";
import { liveStep, type Stepped } from "../models/live-step.ts";
import type { FilterState, ParameterSet } from "../models/types.ts";

/** The days, stepped with one set of parameters. `rollingFilter` does the same with refits. */
export function* fixedFilter(zeros: readonly ZeroCurve[], parameters: ParameterSet): Generator<Stepped> {
  const filter = openFilter(parameters);
  let state: FilterState | null = null;
  for (const zero of zeros) {
    const stepped = liveStep(filter, state, zero);
    state = stepped.state;
    yield stepped;
  }
}
