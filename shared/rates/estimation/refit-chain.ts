import { digest } from "../../util/digest.ts";
import type { ZeroCurve } from "../curves/curve.ts";
import { type IsoDate, isOnOrAfter } from "../dates/dates.ts";
import type { ParameterSet } from "../models/types.ts";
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

/** Each refit is warm-started from the last one that the gate accepted. */
export function* refitChain(task: RefitTask): Generator<Verdict, void> {
  const { model, settings, days } = task;
  let { previous, refitBefore } = task;
  let end = 0;
  for (const asOf of task.due) {
    while (end < days.length && days[end]!.date <= asOf) end++;
    const window = days.slice(Math.max(0, end - settings.window), end);
    const previousStart = days.findIndex(({ date }) => isOnOrAfter(date, previous?.window.from));
    const seenByPrevious = days.slice(previousStart, end);
    const search = isSearchDue(asOf, refitBefore, settings);
    const outcome = refit({ model, window, previous, seenByPrevious, search, noiseFloor: settings.noiseFloor });

    // The store returns parameters through JSON, which has no −0; a chain held in memory must see the same.
    const parameters: ParameterSet | null = JSON.parse(JSON.stringify(outcome.parameters));
    const span = { from: window[0]?.date ?? asOf, to: window.at(-1)?.date ?? asOf, days: window.length };
    if (parameters) previous = { ...parameters, window: span };
    refitBefore = asOf;
    yield { ...outcome, parameters, asOf, search, window: span };
  }
}

/** Equal parameters of one date have one id, in every generation and deployment. */
export function versionId(asOf: IsoDate | "fixed" | "default", parameters: ParameterSet | null): string {
  if (!parameters) return `${asOf}-rejected`;
  return `${asOf}-${digest([parameters.model, parameters.tenors, parameters.params])}`;
}
