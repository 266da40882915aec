// What a curve's head shows to be wrong. The filter runs these on every head that it sees.

import { asSentence } from "../ports/problem.ts";
import { isFiltered } from "../queries/curve-status.ts";
import { curveFlag, describeHeld } from "../queries/loads.ts";
import { type CurveHead, filteredThrough, progressOf, screenedThrough } from "../store/curve-head.ts";
import { earliestChange } from "../store/curve-phase.ts";
import type { Finding } from "./watch.ts";

export interface CheckedCurve {
  readonly curve: string;
  readonly head: CurveHead;
  readonly isEstimatorRunning: boolean;
}

/** A new check is a function in this list, with its kind in ports/problem.ts. */
const CURVE_CHECKS: readonly ((checked: CheckedCurve) => Finding[])[] = [
  unfilteredDays,
  heldLoads,
  dayAhead,
  modelFaults,
];

export const checkCurve = (checked: CheckedCurve): Finding[] => CURVE_CHECKS.flatMap((check) => check(checked));

function waitsOnlyForRefits(head: CurveHead): boolean {
  const { newest } = head.input;
  if (earliestChange(head.phase) !== null || screenedThrough(head) !== newest) return false;
  return head.settings.models.every((model) => {
    const { fault, waiting } = progressOf(head, model);
    return fault || waiting || filteredThrough(head, model) === newest;
  });
}

function unfilteredDays({ curve, head, isEstimatorRunning }: CheckedCurve): Finding[] {
  if (isFiltered(head)) return [];
  const kind = "curve-unfiltered";
  if (waitsOnlyForRefits(head)) {
    const message = `Curve "${curve}" has days that wait for a refit, and no estimator is running. Start one.`;
    return isEstimatorRunning ? [] : [{ kind, curve, message }];
  }

  const reached = head.settings.models.map((model) => filteredThrough(head, model));
  const position = JSON.stringify([reached, screenedThrough(head), head.input.updatedAt, head.history.rewinds]);
  const message =
    `Curve "${curve}" has days up to ${head.input.newest} that are not being filtered. ` +
    "Start the filter, or if it is running, read its log and restart it.";
  return [{ kind, curve, message, position }];
}

function heldLoads({ curve, head }: CheckedCurve): Finding[] {
  if (!head.loads.held) return [];
  const { count, oldest } = head.loads.held;
  const others = count > 1 ? ` It is the oldest of ${count}, which \`tenorline export loads\` lists.` : "";
  const message = describeHeld(curve, oldest) + others;
  return [{ kind: "load-held", curve, subject: oldest.id, since: oldest.since, message }];
}

function dayAhead({ curve, head }: CheckedCurve): Finding[] {
  if (!head.loads.dayAhead) return [];
  const { date, arrived } = head.loads.dayAhead;
  const message =
    `Curve "${curve}" has the day ${date}, but its new days are of ${arrived}, so no book is hedged on them. ` +
    `If ${date} is mistyped, run \`tenorline withdraw ${curveFlag(curve)} --from ${date} --to ${date}\`.`;
  return [{ kind: "day-ahead", curve, subject: date, message }];
}

function modelFaults({ curve, head }: CheckedCurve): Finding[] {
  return head.settings.models.flatMap((model): Finding[] => {
    const { fault } = progressOf(head, model);
    if (!fault) return [];
    const message = `${model} cannot go on with curve "${curve}": ${asSentence(fault)} Mend that, or drop the model.`;
    return [{ kind: "model-fault", curve, subject: model, message }];
  });
}
