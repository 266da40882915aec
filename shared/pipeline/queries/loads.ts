// A curve's latest loads, and those that are held.

import { total } from "../../math/statistics.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { counted } from "../../util/format.ts";
import type { Store } from "../ports/ports.ts";
import { type DateSpan, type HeldLoad, heldLoads, type LoadRecord, loads } from "../store/load-tables.ts";

export interface ListedLoad {
  readonly id: string;
  readonly at: string;
  readonly source: string;
  /** `held` if any of it is. */
  readonly status: "stored" | "held" | "undone";
  /** The days that it added or changed. */
  readonly firstDate: IsoDate | null;
  readonly lastDate: IsoDate | null;
  readonly days: number;
  readonly changedQuotes: number;
  readonly heldDays: number;
  readonly reason: string | null;
}

export const describeDates = ({ from, to }: DateSpan): string => (from === to ? from : `${from} to ${to}`);

function listed(records: readonly LoadRecord[], held: HeldLoad | undefined): ListedLoad {
  const standing = records.filter(({ undone }) => !undone);
  const shown = standing.length > 0 ? standing : records;
  const dates = shown.flatMap((record) => (record.dates ? [record.dates.from, record.dates.to] : [])).sort();
  const days = total(shown.map((record) => record.days));
  const status = standing.length > 0 && days > 0 ? "stored" : "undone";
  return {
    id: held?.id ?? firstOf(records).id,
    at: new Date(records.at(-1)?.at ?? held?.since ?? 0).toISOString(),
    source: held?.source ?? lastOf(records).source,
    status: held ? "held" : status,
    firstDate: dates[0] ?? null,
    lastDate: dates.at(-1) ?? null,
    days,
    changedQuotes: total(shown.map((record) => record.changedQuotes)),
    heldDays: held?.days ?? 0,
    reason: held?.reason ?? null,
  };
}

/** In the order in which they were sent. */
export async function listLoads(store: Store, curve: string): Promise<ListedLoad[]> {
  const [records, held] = await Promise.all([loads.range(store, curve), heldLoads.range(store, curve)]);
  const recordsById = groupBy(records, ({ id }) => id);
  const heldById = new Map(held.map((load) => [load.id, load]));

  const ids = new Set([...heldById.keys(), ...recordsById.keys()]);
  const numberOf = (id: string) => recordsById.get(id)?.at(-1)?.number ?? 0;
  const all = [...ids].map((id) => listed(recordsById.get(id) ?? [], heldById.get(id)));
  return all.sort((a, b) => a.at.localeCompare(b.at) || numberOf(a.id) - numberOf(b.id));
}

/** What is held and why, and the two commands that end it. */
export function describeHeld(curve: string, { id, source, days, dates, reason }: HeldLoad): string {
  const what = `${counted(days, "day")}${source && ` from ${source}`}, ${describeDates(dates)}`;
  return `A load for curve "${curve}" is held: ${what}. ${reason} ${releaseAdvice(curve, id)}`;
}

export function releaseAdvice(curve: string, load: string): string {
  const flags = `--curve ${/^[\w.-]+$/.test(curve) ? curve : JSON.stringify(curve)} --load ${load}`;
  return `If it is right, run \`tenorline release ${flags}\`; if not, \`tenorline undo ${flags}\`.`;
}
