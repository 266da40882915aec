// Which curves each service has changed lately, in the SYSTEM scope, so that a reader need not look at them all.
// It is written after the commits and apart from them. A crash can lose its last entries, so nothing rests on it alone.

import type { IsoDate } from "../../rates/dates/dates.ts";
import { zip } from "../../util/collections.ts";
import { type Ports, type Store, SYSTEM } from "../ports/ports.ts";
import { OutboxWriter } from "./outbox-writer.ts";
import { Table } from "./table.ts";

/** Each has a log of its own, so only the copies of one service compete for its head. */
export const LOGGED_SERVICES = ["filter", "hedger", "alerter"] as const;
export type LoggedService = (typeof LOGGED_SERVICES)[number];

export interface CurveAge {
  readonly newest: IsoDate | null;
  /** When it turns stale, in milliseconds since 1970. Null if no further day is expected. */
  readonly staleAt: number | null;
}

export interface CurveChange {
  readonly curve: string;
  /** The filter gives it, which saves most readers the trip to the curve's head. */
  readonly age?: CurveAge | undefined;
  /** No message has woken the other services for it. */
  readonly isUnannounced?: boolean | undefined;
}

/** A reader that is further behind starts afresh. */
const ROWS_KEPT = 5000;
export const CHANGES_PER_ROW = 500;
const ROWS_PER_READ = 50;

type StoredChange = readonly [curve: string, isUnannounced: 0 | 1, newest?: IsoDate | null, staleAt?: number | null];

/** By `rowKey`. Rows are numbered from 1. */
const changeRows = new Table<readonly StoredChange[]>("changes");
const rowKey = (service: LoggedService, number: number) => `${service}/${number}`;

/** By service: the number of its last row. The heads hold the same, but these are all read in one call. */
const logEnds = new Table<number>("change-ends");

function toStored({ curve, age, isUnannounced }: CurveChange): StoredChange {
  const flag = isUnannounced ? 1 : 0;
  return age ? [curve, flag, age.newest, age.staleAt] : [curve, flag];
}

function fromStored([curve, flag, newest, staleAt = null]: StoredChange): CurveChange {
  return { curve, isUnannounced: flag === 1, age: newest === undefined ? undefined : { newest, staleAt } };
}

/** As one row. */
export async function appendChanges(ports: Ports, service: LoggedService, changes: readonly CurveChange[]) {
  const row = changes.map(toStored);
  await new OutboxWriter<number>(ports, `${changeRows.name}/${service}`).update(SYSTEM, (last = 0) => {
    const number = last + 1;
    const expired = changeRows.remove(rowKey(service, number - ROWS_KEPT));
    const writes = [expired, changeRows.put(rowKey(service, number), row), logEnds.put(service, number)];
    return { state: number, writes };
  });
}

/** One reader's place in some services' logs. */
export class ChangeReader {
  readonly #store: Store;
  readonly #services: readonly LoggedService[];
  /** For each of the services: the last row read. */
  #positions: readonly number[] | undefined;

  constructor(store: Store, services: readonly LoggedService[]) {
    this.#store = store;
    this.#services = services;
  }

  /**
   * Hands over the changes since the last call, each service's in order. Resolves with false if any curve may have
   * changed besides: at the first call, or when the log has lost this reader's place. A call that rejects is repeated
   * in full by the next.
   */
  async read(handle: (change: CurveChange) => void): Promise<boolean> {
    const stored = await logEnds.getMany(this.#store, SYSTEM, this.#services);
    const ends = stored.map((end) => end ?? 0);

    let isComplete = this.#positions !== undefined;
    for (const [service, [last, end]] of zip(this.#services, zip(this.#positions ?? ends, ends))) {
      isComplete &&= await this.#readRows(service, last, end, handle);
    }
    this.#positions = ends;
    return isComplete;
  }

  async #readRows(service: LoggedService, last: number, end: number, handle: (change: CurveChange) => void) {
    for (let first = last + 1; first <= end; first += ROWS_PER_READ) {
      const length = Math.min(ROWS_PER_READ, end + 1 - first);
      const keys = Array.from({ length }, (_, k) => rowKey(service, first + k));
      for (const row of await changeRows.getMany(this.#store, SYSTEM, keys)) {
        if (!row) return false;
        for (const change of row) handle(fromStored(change));
      }
    }
    // A log that has become shorter was restored, or lost its end in a failover.
    return end >= last;
  }
}
