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
  const status = standing.some((record) => record.days > 0 || record.hasDiscarded) ? "stored" : "undone";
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
  const groups = [...groupBy(records, ({ id, number, isUnnamed }) => (isUnnamed ? number : id)).values()];
  const lastGroupOf = (id: string) => groups.findLast((group) => firstOf(group).id === id);

  const unrecorded = held.filter(({ id }) => !lastGroupOf(id)).map((load) => listed([], load));
  const inOrder = groups.toSorted((a, b) => lastOf(a).at - lastOf(b).at || lastOf(a).number - lastOf(b).number);
  const recorded = inOrder.map((group) =>
    listed(
      group,
      held.find(({ id }) => lastGroupOf(id) === group),
    ),
  );
  return [...unrecorded, ...recorded];
}

/** What is held and why, and the two commands that end it. */
export function describeHeld(curve: string, { id, source, days, dates, reason }: HeldLoad): string {
  const what = `${counted(days, "day")}${source && ` from ${source}`}, ${describeDates(dates)}`;
  return `A load for curve "${curve}" is held: ${what}. ${reason} ${releaseAdvice(curve, id)}`;
}

/** As it is typed in a shell. */
export const curveFlag = (curve: string): string =>
  `--curve ${/^[\w.-]+$/.test(curve) ? curve : `'${curve.replaceAll("'", `'\\''`)}'`}`;

export function releaseAdvice(curve: string, load: string): string {
  const flags = `${curveFlag(curve)} --load ${load}`;
  return `If it is right, run \`tenorline release ${flags}\`; if not, \`tenorline undo ${flags} --held\`.`;
}
