// The records that are new on each curve, as server-sent events.

import type { Store } from "../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { CurveIndex } from "../../shared/pipeline/queries/curve-index.ts";
import { ALERTER, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { bookChanges, LATEST_CHANGE } from "../../shared/pipeline/store/book-tables.ts";
import { LOGGED_SERVICES } from "../../shared/pipeline/store/change-log.ts";
import { latestHedge, storedBooks } from "../../shared/pipeline/store/hedge-tables.ts";
import { stateOnOrBefore } from "../../shared/pipeline/store/state-tables.ts";
import { FILTER, fromStoredHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { zip } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";

const RECENT_ALERTS = 20;

/** A curve as it was last seen. */
interface CurveSnapshot {
  /** It changes with any commit of the filter or the alerter, and with a saved book or a fill. */
  readonly version: string;
  /** Of its newest states, hedges and alerts. */
  readonly digests: readonly string[];
}

const eventText = (name: string, data: unknown) => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

async function newestRecords(store: Store, curve: string, models: readonly string[]) {
  const states = await Promise.all(models.map((model) => stateOnOrBefore(store, curve, model)));
  const books = await storedBooks(store, curve);
  const hedges = await Promise.all(books.map((book) => latestHedge(store, curve, book)));
  const newestAlerts = await alerts.range(store, curve, { reverse: true, limit: RECENT_ALERTS });
  return [...states, ...hedges, ...newestAlerts.reverse()].filter((record) => record !== undefined);
}

export const curveEvent = (curve: string, lastDate: string | null) => eventText("curve", { curve, lastDate });

/** At each refresh it sends each changed curve's new records, and then the event that says that it has changed. */
export function followRecords(context: ServiceContext, send: (text: string) => void): CurveIndex<CurveSnapshot> {
  const { store } = context;
  return new CurveIndex<CurveSnapshot>(context, {
    services: LOGGED_SERVICES,
    async read(curve, { known, isLogged }) {
      const [filter, alerter, books = ""] = await Promise.all([
        store.head(curve, FILTER),
        store.head(curve, ALERTER),
        bookChanges.get(store, curve, LATEST_CHANGE),
      ]);
      if (!filter.value) {
        if (known) send(curveEvent(curve, null));
        return undefined;
      }
      const version = digest([filter.token, alerter.token, books]);
      const isSameVersion = known?.version === version;
      // A configured book's hedge changes no version.
      if (isSameVersion && !isLogged) return known;

      const { settings, input } = fromStoredHead(JSON.parse(filter.value));
      const records = await newestRecords(store, curve, settings.models);
      const digests = records.map(digest);
      const added = zip(records, digests).filter(([, name]) => !known?.digests.includes(name));
      const events = added.map(([record]) => eventText(record.type, record));
      if (!isSameVersion || added.length > 0) send(events.join("") + curveEvent(curve, input.newest));
      return { version, digests };
    },
  });
}
