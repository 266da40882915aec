// The filter's head: where a curve stands.

import type { CurveSettings } from "../../messages/settings.ts";
import type { Convention } from "../../rates/curves/convention.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { FilterState } from "../../rates/models/types.ts";
import type { Offsets, Store } from "../ports/ports.ts";
import { readHead } from "./outbox-writer.ts";

/** How far the guards and the bootstrap have come. */
export interface Screening {
  /** The last day screened, usable or not. */
  readonly date: IsoDate;
  /** The first and the last usable day, and how many there are. */
  readonly first: IsoDate | null;
  readonly last: IsoDate | null;
  readonly count: number;
  readonly guards: unknown;
}

export interface VersionRef {
  readonly generation: number;
  readonly asOf: IsoDate;
  readonly id: string;
}

/** A model's filter after the day `date`. */
export interface Cursor {
  readonly date: IsoDate;
  /** The latest accepted refit before that day, or null. Absent after a correction. */
  readonly accepted?: VersionRef | null;
  /** The state, and the id of the parameters that it belongs to. Absent after a correction, and while warming up. */
  readonly filter?: { readonly version: string; readonly state: FilterState | null } | undefined;
}

export interface ModelProgress {
  readonly final: Cursor | null;
  /** Ahead of `final`, on older parameters, while a refit is overdue. */
  readonly provisional?: Cursor | undefined;
  /** The refit that `final` waits for, and since when (milliseconds since 1970). */
  readonly waiting?: { readonly asOf: IsoDate; readonly since: number; readonly reminders: number } | undefined;
  /** The last day that has ever had a state or a skip; days up to it may need a revision. */
  readonly published: IsoDate | null;
  /** Why the model cannot go on, if it cannot. */
  readonly fault?: string | undefined;
}

/** The filter's head: where a curve stands. */
export interface CurveHead {
  readonly settings: CurveSettings;
  /** What `settings` messages asked for. */
  readonly requested: Partial<CurveSettings>;
  /** Null until the first quotes. */
  readonly convention: Convention | null;
  /** Days from here on notify. */
  readonly goLive: IsoDate | null;
  /** The books that were configured when the curve was first loaded. They go live with it. */
  readonly firstBooks: readonly string[];
  readonly newest: IsoDate | null;
  /** The newest day of a load that is still arriving. */
  readonly expecting: IsoDate | null;
  /** When a message last changed something, in milliseconds since 1970. */
  readonly updatedAt: number;
  /** One more with each rebuild. */
  readonly generation: number;
  /** One more each time that days already screened are screened again. */
  readonly rewinds: number;
  /** The earliest changed day that has not been recomputed yet. */
  readonly changedFrom: IsoDate | null;
  readonly hasRegressors: boolean;
  /** Retention has removed the states before this day. */
  readonly keptFrom: IsoDate | null;
  readonly screening: Screening | null;
  readonly models: Readonly<Record<string, ModelProgress>>;
  readonly pins: readonly { readonly model: string; readonly from: IsoDate; readonly version: VersionRef | null }[];
  /** The input already applied. */
  readonly offsets: Offsets;
}

export const FILTER = "filter";

export const curveHead = (store: Store, curve: string) => readHead<CurveHead>(store, curve, FILTER);
