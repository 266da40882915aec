// What is stored, due and stuck, for `status`, the API and whoever waits for a curve.

import { refittedModels } from "../../messages/settings.ts";
import { describeConvention } from "../../rates/curves/convention.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { type CurveHead, filteredThrough, progressOf, screenedThrough } from "../store/curve-head.ts";
import { earliestChange } from "../store/curve-phase.ts";
import { heldDays } from "../store/curve-tables.ts";
import { refitsDue } from "../store/refits-due.ts";

const MOST_REFITS_COUNTED = 5000;

/** Every day has its final states, in each model that can go on. */
export function isFiltered(head: CurveHead): boolean {
  const { newest } = head.input;
  if (head.loads.voidRefits) return false;
  if (earliestChange(head.phase) !== null || screenedThrough(head) !== newest) return false;
  return head.settings.models.every(
    (model) => progressOf(head, model).fault || filteredThrough(head, model) === newest,
  );
}

/** Every day has its final states, and every due refit its verdict. */
export async function isSettled(store: Store, curve: string, head: CurveHead): Promise<boolean> {
  if (!isFiltered(head)) return false;
  const due = await Promise.all(refittedModels(head.settings).map((model) => refitsDue(store, curve, head, model, 1)));
  return due.flat().length === 0;
}

async function modelStatus(store: Store, curve: string, head: CurveHead, model: string) {
  const { final, provisional, fault } = progressOf(head, model);
  const isRefitted = refittedModels(head.settings).includes(model);
  const due = isRefitted ? await refitsDue(store, curve, head, model, MOST_REFITS_COUNTED) : [];
  const filter = final?.kind === "stepped" ? final.filter : null;
  const latestPin = head.setup.pins.findLast((pin) => pin.model === model);
  return {
    model,
    filteredThrough: final?.date ?? null,
    provisionalThrough: provisional?.date ?? null,
    parameterVersion: filter?.version ?? null,
    pinned: latestPin?.version?.id ?? null,
    refitsDue: due.length,
    fault,
  };
}

export async function curveStatus(store: Store, curve: string, head: CurveHead) {
  return {
    curve,
    simulated: head.settings.simulated,
    convention: head.input.convention && describeConvention(head.input.convention),
    firstDate: head.screening?.first ?? null,
    lastDate: head.input.newest,
    days: head.screening?.count ?? 0,
    goLive: head.setup.goLive,
    generation: head.history.generation,
    settled: await isSettled(store, curve, head),
    heldDays: await store.count(curve, heldDays.name),
    models: await Promise.all(head.settings.models.map((model) => modelStatus(store, curve, head, model))),
  };
}

export function checkModelOfCurve(curve: string, { settings }: CurveHead, model: string): void {
  if (settings.models.includes(model)) return;
  throw new InputError(`Curve "${curve}" has no model "${model}". Choose from ${settings.models.join(", ")}.`);
}
