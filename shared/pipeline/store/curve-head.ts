// The filter's head as the program sees it: where a curve stands. stored-curve-head.ts has its form in the store.

import type { UsedIdentities } from "../../messages/messages.ts";
import type { CurveSettings } from "../../messages/settings.ts";
import type { Convention } from "../../rates/curves/convention.ts";
import type { GuardMemory } from "../../rates/curves/guards/memory.ts";
import type { Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { laterOf } from "../../rates/dates/dates.ts";
import type { FilterState } from "../../rates/models/types.ts";
import type { Offsets } from "../ports/ports.ts";
import { type CurvePhase, loadEnd } from "./curve-phase.ts";
import type { HeldLoad, LoadRecord } from "./load-tables.ts";

/** What users have asked of the curve, beside its settings. */
export interface CurveSetup {
  /** What `settings` messages asked for. */
  readonly requested: Partial<CurveSettings>;
  /** Days from here on notify and trade; earlier ones are history. Null until the first quotes. */
  readonly goLive: IsoDate | null;
  /** The books that were configured when the curve was first loaded. They go live with it. */
  readonly firstBooks: readonly string[];
  readonly pins: readonly Pin[];
  /** What the books that were saved through the API need. */
  readonly bookModels?: readonly { readonly book: string; readonly models: readonly string[] }[] | undefined;
}

/** Holds a model on one parameter version from a day on. A null version ends the pin before it. */
export interface Pin {
  readonly model: string;
  readonly from: IsoDate;
  readonly version: VersionRef | null;
}

/** What has arrived. */
export interface CurveInput {
  /** Null until the first quotes. */
  readonly convention: Convention | null;
  /** The latest day with an observation. Null until the first quotes. */
  readonly newest: IsoDate | null;
  readonly hasRegressors: boolean;
  /** When the input or the settings last changed, in milliseconds since 1970. */
  readonly updatedAt: number;
  /** The messages before these offsets have been merged. */
  readonly offsets: Offsets;
}

/** When and where a message was put on Kafka. */
export interface Stamp {
  /** In milliseconds since 1970. */
  readonly at: number;
  readonly partition: number;
}

/** The first quotes of a curve that the filter read. */
export interface Opening {
  readonly load: string;
  readonly sent?: Stamp | undefined;
  /** In milliseconds since 1970. */
  readonly readAt: number;
  /** Whether they stated their convention. */
  readonly isStated: boolean;
}

/** What is needed to hold a load, or to take one back. The first release stored none of it. */
export interface CurveLoads {
  readonly latest?: LoadRecord | undefined;
  readonly opening?: Opening | undefined;
  /** Those of the newest day. */
  readonly tenors?: readonly Years[] | undefined;
  /** How many loads wait for a person, and the one that has waited longest. */
  readonly held?: { readonly count: number; readonly oldest: HeldLoad } | undefined;
  /** New days are arriving far before this stored day, so its date is probably wrong. */
  readonly dayAhead?: { readonly date: IsoDate; readonly arrived: IsoDate } | undefined;
  /** No later day has lost all its quotes. */
  readonly withdrawnThrough?: IsoDate | undefined;
  /** How often quotes have been taken back together with what rested on them. */
  readonly retractions?: number | undefined;
  /** The refits from this day on are about to be made void. Meanwhile nothing is filtered or refitted. */
  readonly voidRefits?: { readonly from: IsoDate; readonly reason: string } | undefined;
}

/** How often the past has been redone, and how much of it is kept. Other services compare the counters with theirs. */
export interface CurveHistory {
  /** 1 at first, and one more with each rebuild. Each generation has its own refits. */
  readonly generation: number;
  /** One more each time that screened days are screened again. A rewind keeps the refits. */
  readonly rewinds: number;
  /** Retention has removed the states before this day. */
  readonly keptFrom: IsoDate | null;
  /** Of a deleted curve of the same id. */
  readonly used?: UsedIdentities | undefined;
}

/** How far the guards and the bootstrap have come. */
export interface Screening {
  /** The last day screened, usable or not. */
  readonly date: IsoDate;
  /** The first and the last usable day, and how many there are. */
  readonly first: IsoDate | null;
  readonly last: IsoDate | null;
  readonly count: number;
  readonly guards: GuardMemory | null;
}

export interface VersionRef {
  readonly generation: number;
  readonly asOf: IsoDate;
  readonly id: string;
}

/** A filter's state, and the id of the parameters that it belongs to. */
export interface VersionedState {
  readonly version: string;
  readonly state: FilterState | null;
}

/** A model has been stepped through the day `date`. */
export interface SteppedCursor {
  readonly kind: "stepped";
  readonly date: IsoDate;
  /** The latest refit that was accepted before that day. Null before the first. */
  readonly accepted: VersionRef | null;
  /** Null while the model has no parameters. */
  readonly filter: VersionedState | null;
}

/** A correction has set a model back to the day `date`. Its parameters and state there must be worked out again. */
export interface RewoundCursor {
  readonly kind: "rewound";
  readonly date: IsoDate;
}

export type Cursor = SteppedCursor | RewoundCursor;

/** A refit that has no verdict yet. */
export interface RefitWait {
  readonly asOf: IsoDate;
  /** In milliseconds since 1970. */
  readonly since: number;
  /** How often it has been requested again. */
  readonly reminders: number;
}

export interface ModelProgress {
  /** How far the states are final. Null before the first day. */
  readonly final: Cursor | null;
  /** Ahead of `final`, on older parameters, while a refit is overdue. */
  readonly provisional: Cursor | null;
  /** What keeps `final` from going on. */
  readonly waiting: RefitWait | null;
  /** The last day that has ever had a state or a skip. A day up to it may need a revision. */
  readonly published: IsoDate | null;
  /** Why the model cannot go on, if it cannot. */
  readonly fault: string | null;
}

const NO_PROGRESS: ModelProgress = {
  final: null,
  provisional: null,
  waiting: null,
  published: null,
  fault: null,
};

export interface CurveHead {
  /** The settings in force. */
  readonly settings: CurveSettings;
  readonly setup: CurveSetup;
  readonly input: CurveInput;
  readonly loads: CurveLoads;
  readonly phase: CurvePhase;
  readonly history: CurveHistory;
  /** Null until a day has been screened. */
  readonly screening: Screening | null;
  readonly models: Readonly<Record<string, ModelProgress>>;
}

export const progressOf = (head: CurveHead, model: string): ModelProgress => head.models[model] ?? NO_PROGRESS;

/** How far a model has states, final or provisional. */
export const furthestCursor = (progress: ModelProgress): Cursor | null => progress.provisional ?? progress.final;

/** The last day whose states are final in this model, if any. */
export const filteredThrough = (head: CurveHead, model: string): IsoDate | null =>
  progressOf(head, model).final?.date ?? null;

export const screenedThrough = (head: CurveHead): IsoDate | null => head.screening?.date ?? null;

/** Whether a day notifies and trades, or is history. */
export const isLiveDay = ({ setup }: CurveHead, date: IsoDate): boolean =>
  setup.goLive !== null && date >= setup.goLive;

/** The revision of a state or an alert when it is first published. */
export const firstRevision = ({ history }: CurveHead): number => (history.used?.revision ?? 0) + 1;

/** Whether every quote has been taken back. The next load is then read as a first one. */
export const isEmptied = ({ input, loads }: CurveHead): boolean =>
  input.newest === null && loads.withdrawnThrough !== undefined;

/** The curve's newest day, once the load that is arriving has ended. */
export function newestExpected({ phase, input }: CurveHead): IsoDate | null {
  const through = loadEnd(phase);
  return through ? laterOf(through, input.newest) : input.newest;
}
