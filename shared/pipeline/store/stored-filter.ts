import type { ParameterVersion } from "../../messages/messages.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { versionId } from "../../rates/estimation/refit-chain.ts";
import { openFilter } from "../../rates/models/filter.ts";
import type { Filter, ParameterSet } from "../../rates/models/types.ts";
import { lruCache } from "../../util/cache.ts";
import type { Store } from "../ports/ports.ts";
import type { CurveHead, VersionRef } from "./curve-head.ts";
import { versionKey, versions } from "./curve-tables.ts";

export interface LiveVersion {
  readonly id: string;
  readonly filter: Filter;
  /** Its state comes from running the filter from this day on; null for the first day of all. */
  readonly from: IsoDate | null;
}

/** An id is a digest of the parameters, so it can name a filter for any curve. */
const cached = lruCache<Filter>(4096);

export const refOf = ({ generation, asOf, id }: ParameterVersion): VersionRef => ({ generation, asOf, id });

export function fixedVersion({ settings }: CurveHead, model: string): LiveVersion | undefined {
  const parameters = settings.parameters.find((fixed) => fixed.model === model);
  const id = parameters && versionId("fixed", parameters);
  return id ? { id, from: null, filter: cached(id, () => openFilter(parameters)) } : undefined;
}

export function liveVersion(version: ParameterVersion): LiveVersion {
  return { id: version.id, from: version.window.from, filter: openFilter(version as ParameterSet) };
}

export async function storedVersion(store: Store, curve: string, model: string, ref: VersionRef): Promise<LiveVersion> {
  return liveVersion((await versions.get(store, curve, versionKey(model, ref.generation, ref.asOf)))!);
}

/** The version that a user's pin puts in force on a day, if one does. */
export const pinOn = ({ pins }: CurveHead, model: string, date: IsoDate): VersionRef | undefined =>
  pins.findLast((pin) => pin.model === model && pin.from <= date)?.version ?? undefined;
