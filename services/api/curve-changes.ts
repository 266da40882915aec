import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { ALERTER, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { bookChanges, LATEST_CHANGE } from "../../shared/pipeline/store/book-tables.ts";
import { latestHedge, storedBooks } from "../../shared/pipeline/store/hedge-tables.ts";
import { stateOnOrBefore } from "../../shared/pipeline/store/state-tables.ts";
import { FILTER, fromStoredHead } from "../../shared/pipeline/store/stored-curve-head.ts";

const RECENT_ALERTS = 20;

/** A curve as it was last seen. */
interface CurveSnapshot {
  /** It changes with any commit of the filter or the alerter, and with a saved book or a fill. */
  readonly version: string;
  readonly lastDate: string | null;
  /** Its newest states, hedges and alerts, each as an event. */
  readonly events: ReadonlySet<string>;
}

/** By curve. */
export type Snapshots = ReadonlyMap<string, CurveSnapshot>;

const eventText = (name: string, data: unknown) => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

async function newestRecords(store: Store, curve: string, models: readonly string[]) {
  const states = await Promise.all(models.map((model) => stateOnOrBefore(store, curve, model)));
  const books = await storedBooks(store, curve);
  const hedges = await Promise.all(books.map((book) => latestHedge(store, curve, book)));
  const newestAlerts = await alerts.range(store, curve, { reverse: true, limit: RECENT_ALERTS });
  return [...states, ...hedges, ...newestAlerts.reverse()].filter((record) => record !== undefined);
}

/** Gives `known` itself if nothing was committed since, and nothing if the filter has no such curve. */
async function snapshotOf(store: Store, curve: string, known: CurveSnapshot | undefined) {
  const [filter, alerter, books = ""] = await Promise.all([
    store.head(curve, FILTER),
    store.head(curve, ALERTER),
    bookChanges.get(store, curve, LATEST_CHANGE),
  ]);
  const version = filter.token + alerter.token + books;
  if (known?.version === version) return known;
  if (!filter.value) return undefined;

  const { settings, input } = fromStoredHead(JSON.parse(filter.value));
  const records = await newestRecords(store, curve, settings.models);
  const events = new Set(records.map((record) => eventText(record.type, record)));
  return { version, lastDate: input.newest, events };
}

/** The records that are new, and then the event that says that the curve has changed. */
function changeText(curve: string, current: CurveSnapshot, known: CurveSnapshot | undefined): string {
  const added = [...current.events].filter((event) => !known?.events.has(event));
  return added.join("") + eventText("curve", { curve, lastDate: current.lastDate });
}

/** Looks at every curve, and sends what differs from `before`. The first look sends nothing. */
export async function sendChanges(
  store: Store,
  before: Snapshots | undefined,
  send: (text: string) => void,
): Promise<Snapshots> {
  const now = new Map<string, CurveSnapshot>();
  for (const curve of await store.scopes()) {
    const known = before?.get(curve);
    const current = await snapshotOf(store, curve, known);
    if (!current) continue;
    now.set(curve, current);
    if (before && current !== known) send(changeText(curve, current, known));
  }

  for (const curve of before?.keys() ?? []) {
    const isDeleted = !now.has(curve);
    if (isDeleted) send(eventText("curve", { curve, lastDate: null }));
  }
  return now;
}
