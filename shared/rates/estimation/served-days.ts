// The days that the pipeline's gas-curve would serve for a history, on the default settings, without running all of it.

import { firstOf, getOrCreate, lastOf } from "../../util/collections.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type Followed, follow } from "../models/families/gas-curve/followed-tenors.ts";
import { GAS_CURVE_ID } from "../models/families/gas-curve/id.ts";
import { UNFITTED_GAS_CURVE } from "../models/families/gas-curve/model.ts";
import { openFilter } from "../models/filter.ts";
import { liveStep } from "../models/live-step.ts";
import type { Filter, FilteredDay, FilterState } from "../models/types.ts";
import { refitChain, type Verdict } from "./refit-chain.ts";
import { dueRefits, isSearchDue } from "./schedule.ts";
import { DEFAULT_REFIT } from "./settings.ts";

/** Finds the refit in force. gas-curve starts afresh at each search, so only the refits since the last one are run. */
function verdictFinder(days: readonly ZeroCurve[]): (day: ZeroCurve) => Verdict | undefined {
  const settings = DEFAULT_REFIT;
  const due = dueRefits(
    days.map(({ date }) => date),
    settings,
  );
  const searches = [...due.keys()].filter((k) => isSearchDue(due[k]!, due[k - 1] ?? null, settings));
  const chains = new Map<number, { pending: Iterator<Verdict>; done: Verdict[] }>();

  function verdictsBetween(first: number, last: number): Verdict[] {
    const { pending, done } = getOrCreate(chains, first, () => {
      const task = { model: GAS_CURVE_ID, settings, due: due.slice(first), days, previous: null, refitBefore: null };
      return { pending: refitChain(task), done: [] };
    });
    while (done.length <= last - first) done.push(pending.next().value);
    return done.slice(0, last - first + 1);
  }

  return ({ date }) => {
    const last = due.findLastIndex((asOf) => asOf < date);
    // After a search that was rejected, the parameters before it still count.
    const first = searches.findLast(
      (k) => k <= last && (k === 0 || firstOf(verdictsBetween(k, k)).parameters !== null),
    );
    return first === undefined ? undefined : verdictsBetween(first, last).findLast(({ parameters }) => parameters);
  };
}

/** At these ascending indices. Each is what `rollingFilter` gives, bit for bit. */
function servedDays(days: readonly ZeroCurve[], indices: readonly number[]): FilteredDay[] {
  const verdictOn = verdictFinder(days);
  let reached: { verdict: Verdict | undefined; filter: Filter; state: FilterState | null; next: number } | undefined;
  return indices.map((index) => {
    const verdict = verdictOn(days[index]!);
    if (!reached || reached.verdict !== verdict) {
      const next = verdict ? days.findIndex(({ date }) => date === verdict.window.from) : 0;
      reached = { verdict, filter: openFilter(verdict?.parameters ?? UNFITTED_GAS_CURVE), state: null, next };
    }
    const { filter, state, next } = reached;
    const stepped = liveStep(filter, filter.advance(state, days.slice(next, index)), days[index]!);
    reached = { verdict, filter, state: stepped.state, next: index + 1 };
    return stepped.day;
  });
}

/** The last of these days. */
export const servedDay = (days: readonly ZeroCurve[]): FilteredDay => lastOf(servedDays(days, [days.length - 1]));

/** By index, those of the days from `from` on that lack a quote which gas-curve fills. The others are their quotes. */
export function filledDays(days: readonly ZeroCurve[], from = 0): Map<number, FilteredDay> {
  const indices: number[] = [];
  let followed: Followed | null = null;
  for (const [index, { tenors }] of days.entries()) {
    followed = follow(followed, tenors);
    if (index >= from && followed.missed.some((count) => count > 0)) indices.push(index);
  }
  if (indices.length === 0) return new Map();
  return new Map(servedDays(days, indices).map((day, k) => [indices[k]!, day]));
}
