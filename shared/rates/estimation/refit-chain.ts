import { digest } from "../../util/digest.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type IsoDate, isOnOrAfter } from "../dates/dates.ts";
import type { FilterState, ParameterSet } from "../models/types.ts";
import { type RefitOutcome, refit } from "./refit.ts";
import { isSearchDue } from "./schedule.ts";
import type { RefitSettings } from "./settings.ts";

/** Consecutive refits of one model. However a history is cut into tasks, the verdicts are the same. */
export interface RefitTask {
  readonly model: string;
  readonly settings: RefitSettings;
  readonly due: readonly IsoDate[];
  /** From the start of the previous version's window, or the first one's, to the last one's end; more does no harm. */
  readonly days: readonly ZeroCurve[];
  /** The last accepted parameters, and the date of the last refit of either verdict. */
  readonly previous: (ParameterSet & { readonly window: { readonly from: IsoDate } }) | null;
  readonly refitBefore: IsoDate | null;
}

export interface Verdict extends RefitOutcome {
  readonly asOf: IsoDate;
  readonly search: boolean;
  readonly window: { readonly from: IsoDate; readonly to: IsoDate; readonly days: number };
}

/** The window of the last accepted refit, as indices of the days, and its filter's state after them if that is known. */
interface Reached {
  readonly from: number;
  readonly end: number;
  readonly state: FilterState | null | undefined;
}

/** The days up to `end` over which the previous parameters' filter has yet to be run. */
function seenByPrevious(days: readonly ZeroCurve[], end: number, previous: RefitTask["previous"], reached?: Reached) {
  if (reached?.state && reached.end < end) {
    return { seenByPrevious: days.slice(reached.end, end), previousState: reached.state };
  }
  const from = reached?.from ?? days.findIndex(({ date }) => isOnOrAfter(date, previous?.window.from));
  return { seenByPrevious: days.slice(from, end) };
}

/** Each refit is warm-started from the last one that the gate accepted. */
export function* refitChain(task: RefitTask): Generator<Verdict, void> {
  const { model, settings, days } = task;
  let { previous, refitBefore } = task;
  let end = 0;
  let reached: Reached | undefined;
  for (const asOf of task.due) {
    while (end < days.length && days[end]!.date <= asOf) end++;
    const window = days.slice(Math.max(0, end - settings.window), end);
    const seen = seenByPrevious(days, end, previous, reached);
    const search = isSearchDue(asOf, refitBefore, settings);
    const outcome = refit({ model, window, previous, ...seen, search, noiseFloor: settings.noiseFloor });

    // The store returns parameters through JSON, which has no −0; a chain held in memory must see the same.
    const parameters: ParameterSet | null = JSON.parse(JSON.stringify(outcome.parameters));
    const span = { from: window[0]?.date ?? asOf, to: window.at(-1)?.date ?? asOf, days: window.length };
    if (parameters) {
      previous = { ...parameters, window: span };
      reached = { from: end - window.length, end, state: outcome.state };
    }
    refitBefore = asOf;
    yield { ...outcome, parameters, asOf, search, window: span };
  }
}

/** Equal parameters of one date have one id, in every generation and deployment. */
export function versionId(asOf: IsoDate | "fixed" | "default", parameters: ParameterSet | null): string {
  if (!parameters) return `${asOf}-rejected`;
  return `${asOf}-${digest([parameters.model, parameters.tenors, parameters.params])}`;
}
