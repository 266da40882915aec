// The filter's head as the store holds it. Its keys are part of the stored format, and must stay as they are.

import type { CurveSettings } from "../../messages/settings.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { mapValues } from "../../util/collections.ts";
import { UnavailableError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import type {
  Cursor,
  CurveHead,
  CurveHistory,
  CurveInput,
  CurveLoads,
  CurveSetup,
  ModelProgress,
  RefitWait,
  Screening,
  VersionedState,
  VersionRef,
} from "./curve-head.ts";
import { curvePhase, earliestChange, loadEnd } from "./curve-phase.ts";
import { readHead } from "./outbox-writer.ts";

export const FILTER = "filter";

interface StoredCursor {
  readonly date: IsoDate;
  /** Absent in a rewound cursor. */
  readonly accepted?: VersionRef | null;
  readonly filter?: VersionedState | undefined;
}

interface StoredProgress {
  readonly final: StoredCursor | null;
  readonly published: IsoDate | null;
  readonly provisional?: StoredCursor | undefined;
  readonly waiting?: RefitWait | undefined;
  readonly fault?: string | undefined;
}

export interface StoredCurveHead extends CurveSetup, CurveInput, CurveHistory {
  readonly settings: CurveSettings;
  readonly loads?: CurveLoads;
  /** These two hold the phase. */
  readonly expecting: IsoDate | null;
  readonly changedFrom: IsoDate | null;
  readonly screening: Screening | null;
  readonly models: Readonly<Record<string, StoredProgress>>;
}

export async function curveHead(store: Store, curve: string): Promise<CurveHead | undefined> {
  const stored = await readHead<StoredCurveHead>(store, curve, FILTER);
  return stored && fromStoredHead(stored);
}

export function fromStoredHead(stored: StoredCurveHead): CurveHead {
  const { requested, goLive, firstBooks, pins, bookModels } = stored;
  const { convention, newest, hasRegressors, updatedAt, offsets } = stored;
  const { generation, rewinds, keptFrom, used } = stored;
  return {
    settings: stored.settings,
    setup: { requested, goLive, firstBooks, pins, bookModels },
    input: { convention, newest, hasRegressors, updatedAt, offsets },
    loads: stored.loads ?? {},
    phase: curvePhase(stored.expecting, stored.changedFrom),
    history: { generation, rewinds, keptFrom, used },
    screening: stored.screening,
    models: mapValues(stored.models, fromStoredProgress),
  };
}

export function toStoredHead(head: CurveHead): StoredCurveHead {
  return {
    settings: head.settings,
    ...head.setup,
    ...head.input,
    ...(Object.keys(head.loads).length > 0 && { loads: head.loads }),
    expecting: loadEnd(head.phase),
    changedFrom: earliestChange(head.phase),
    ...head.history,
    screening: head.screening,
    models: mapValues(head.models, toStoredProgress),
  };
}

function fromStoredProgress(stored: StoredProgress): ModelProgress {
  return {
    final: stored.final && fromStoredCursor(stored.final),
    provisional: stored.provisional ? fromStoredCursor(stored.provisional) : null,
    waiting: stored.waiting ?? null,
    published: stored.published,
    fault: stored.fault ?? null,
  };
}

function toStoredProgress(progress: ModelProgress): StoredProgress {
  return {
    final: progress.final && toStoredCursor(progress.final),
    published: progress.published,
    provisional: progress.provisional ? toStoredCursor(progress.provisional) : undefined,
    waiting: progress.waiting ?? undefined,
    fault: progress.fault ?? undefined,
  };
}

function fromStoredCursor({ date, accepted, filter }: StoredCursor): Cursor {
  if (accepted === undefined) return { kind: "rewound", date };
  return { kind: "stepped", date, accepted, filter: filter ?? null };
}

function toStoredCursor(cursor: Cursor): StoredCursor {
  if (cursor.kind === "rewound") return { date: cursor.date };
  return { date: cursor.date, accepted: cursor.accepted, filter: cursor.filter ?? undefined };
}

/** Nothing for a head that cannot be read. The filter fails on it too, and says so. */
export async function readableHead(store: Store, curve: string): Promise<CurveHead | undefined> {
  try {
    return await curveHead(store, curve);
  } catch (error) {
    if (error instanceof UnavailableError) throw error;
    return undefined;
  }
}
