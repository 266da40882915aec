// A parameter version, opened as a filter that can be stepped.

import type { ParameterVersion } from "../../messages/messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { versionId } from "../../rates/estimation/refit-chain.ts";
import { openFilter } from "../../rates/models/filter.ts";
import { modelNamed } from "../../rates/models/registry.ts";
import type { Filter, ParameterSet } from "../../rates/models/types.ts";
import { lruCache } from "../../util/cache.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead, VersionRef } from "./curve-head.ts";
import { versionKey, versions } from "./version-tables.ts";

export interface LiveVersion {
  readonly id: string;
  readonly filter: Filter;
  /** Its state comes from running the filter from this day on; null for the first day of all. */
  readonly from: IsoDate | null;
}

/** An id is a digest of the parameters, so it can name a filter for any curve. */
const fixedFilters = lruCache<Filter>(4096);

export const refOf = ({ generation, asOf, id }: ParameterVersion): VersionRef => ({ generation, asOf, id });

/** The parameters that the curve's settings give a model in place of refits, if they do. */
export function fixedVersion({ settings }: CurveHead, model: string): LiveVersion | undefined {
  const parameters = settings.parameters.find((fixed) => fixed.model === model);
  return parameters && constantVersion("fixed", parameters);
}

/** What a model runs on before its first fit, if it has parameters that suit any curve. */
export function unfittedVersion(model: string): LiveVersion | undefined {
  const { unfitted } = modelNamed(model);
  return unfitted && constantVersion("default", unfitted);
}

function constantVersion(kind: "fixed" | "default", parameters: ParameterSet): LiveVersion {
  const id = versionId(kind, parameters);
  return { id, from: null, filter: fixedFilters(id, () => openFilter(parameters)) };
}

/** For an accepted version, which always has parameters. */
export function liveVersion(version: ParameterVersion): LiveVersion {
  return { id: version.id, from: version.window.from, filter: openFilter(version as ParameterSet) };
}

export async function storedVersion(store: Store, curve: string, model: string, ref: VersionRef): Promise<LiveVersion> {
  const version = await versions.get(store, curve, versionKey(model, ref.generation, ref.asOf));
  if (!version) throw new RangeError(`The store has no version ${ref.id} of ${model}.`);
  return liveVersion(version);
}

/** The version that a user's pin puts in force on a day, if one does. */
export function pinOn(head: CurveHead, model: string, date: IsoDate): VersionRef | undefined {
  const pin = head.setup.pins.findLast((pin) => pin.model === model && pin.from <= date);
  return pin?.version ?? undefined;
}
