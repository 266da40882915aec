// What is stored, due and stuck, for `status`, the API and whoever waits for a curve.

import { describeConvention } from "../../rates/curves/convention.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead } from "../store/curve-head.ts";
import { heldDays, refittedModels } from "../store/curve-tables.ts";
import { refitsDue } from "../store/refits-due.ts";

/** The last day whose states are final in this model, if any. */
export const filteredThrough = (head: CurveHead, model: string): IsoDate | null =>
  head.models[model]?.final?.date ?? null;

const isFiltered = (head: CurveHead) =>
  head.changedFrom === null &&
  (head.screening?.date ?? null) === head.newest &&
  head.settings.models.every((model) => head.models[model]?.fault || filteredThrough(head, model) === head.newest);

/** Every day has its final states, and every due refit its verdict. */
export async function isSettled(store: Store, curve: string, head: CurveHead): Promise<boolean> {
  if (!isFiltered(head)) return false;
  const due = await Promise.all(refittedModels(head.settings).map((model) => refitsDue(store, curve, head, model, 1)));
  return due.flat().length === 0;
}

export async function curveStatus(store: Store, curve: string, head: CurveHead) {
  const refitted = refittedModels(head.settings);
  const models = head.settings.models.map(async (model) => {
    const { final, provisional, fault } = head.models[model] ?? {};
    const due = refitted.includes(model) ? await refitsDue(store, curve, head, model, 5000) : [];
    return {
      model,
      filteredThrough: final?.date ?? null,
      provisionalThrough: provisional?.date ?? null,
      parameterVersion: final?.filter?.version ?? null,
      pinned: head.pins.findLast((pin) => pin.model === model)?.version?.id ?? null,
      refitsDue: due.length,
      fault: fault ?? null,
    };
  });
  return {
    curve,
    simulated: head.settings.simulated,
    convention: head.convention && describeConvention(head.convention),
    firstDate: head.screening?.first ?? null,
    lastDate: head.newest,
    days: head.screening?.count ?? 0,
    goLive: head.goLive,
    generation: head.generation,
    settled: await isSettled(store, curve, head),
    heldDays: await store.count(curve, heldDays.name),
    models: await Promise.all(models),
  };
}
