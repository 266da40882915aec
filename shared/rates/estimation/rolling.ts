import type { ZeroCurve } from "../curves/curve.ts";
import { openFilter } from "../models/filter.ts";
import { liveStep, type Stepped, unfittedFilter } from "../models/live-step.ts";
import type { FilterState } from "../models/types.ts";
import { refitChain, type Verdict } from "./refit-chain.ts";
import { dueRefits } from "./schedule.ts";
import type { RefitSettings } from "./settings.ts";

/**
 * The pipeline on an array: the same refits and steps, bit for bit.
 * `verdict` is set on the first day after a refit.
 */
export function* rollingFilter(
  days: readonly ZeroCurve[],
  model: string,
  settings: RefitSettings,
): Generator<Stepped & { readonly verdict?: Verdict | undefined }, void> {
  const dates = days.map(({ date }) => date);
  const due = dueRefits(dates, settings);
  const verdicts = refitChain({ model, settings, due, days, previous: null, refitBefore: null });

  let refits = 0;
  let filter = unfittedFilter(model);
  let state: FilterState | null = null;
  for (const [i, zero] of days.entries()) {
    let verdict: Verdict | undefined;
    const nextDue = due[refits];
    if (nextDue !== undefined && nextDue < zero.date) {
      verdict = verdicts.next().value as Verdict;
      refits++;
    }

    // New parameters make a new filter, whose state is rebuilt from the start of their window.
    if (verdict?.parameters) {
      filter = openFilter(verdict.parameters);
      state = verdict.state ?? filter.advance(null, days.slice(i - verdict.window.days, i));
    }

    const stepped = liveStep(filter, state, zero);
    state = stepped.state;
    yield { ...stepped, verdict };
  }
}
