// Releasing a held load, undoing a load and withdrawing quotes. Each is checked here, and sent for the filter to do.

import { type CurveMessage, FORMAT, type Withdrawal } from "../../messages/messages.ts";
import { isAmong } from "../../rates/curves/tenor.ts";
import { type IsoDate, isAfter } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import type { Store } from "../ports/ports.ts";
import { describeDates, type ListedLoad, listLoads } from "../queries/loads.ts";
import { observations, withdrawnDays } from "../store/curve-tables.ts";
import { type HeldLoad, heldLoads, heldPrefix, heldQuotes, LOADS_KEPT, loads } from "../store/load-tables.ts";
import { newLoadId } from "./publish-load.ts";

/** By default the latest load that still stands. An earlier one must not have been overwritten since. */
export async function undoMessage(store: Store, curve: string, id?: string, { held = false } = {}) {
  const all = await listLoads(store, curve);
  const standing = all.filter(({ status }) => (held ? status === "held" : status !== "undone"));
  const hasId = (listed: ListedLoad) => listed.id === id;
  const load = id === undefined ? standing.at(-1) : (standing.findLast(hasId) ?? all.findLast(hasId));
  if (!load) {
    const which = id === undefined ? "no load to undo" : `no load "${id}"`;
    throw new InputError(
      `Curve "${curve}" has ${which}. The last ${LOADS_KEPT} are on record: \`tenorline export loads\` lists them. ` +
        "`tenorline withdraw` takes back any quotes by their dates.",
    );
  }
  if (load.status === "undone") throw new InputError(`The load ${load.id} has been undone already.`);
  if (held && load.status !== "held") throw new InputError(`Nothing of the load ${load.id} is held.`);
  if (!held && load !== standing.at(-1)) await checkNotOverwritten(store, curve, load);

  const message: CurveMessage = { format: FORMAT, type: "undo-load", curve, load: load.id, held: held || undefined };
  return { message, load };
}

async function checkNotOverwritten(store: Store, curve: string, load: ListedLoad): Promise<void> {
  if (!load.firstDate || !load.lastDate) return;
  const range = { from: load.firstDate, to: load.lastDate };
  const days = [
    ...(await observations.range(store, curve, range)),
    ...(await withdrawnDays.range(store, curve, range)),
  ];
  const overwritten = load.days - days.filter((day) => day.load === load.id).length;
  // A later load that only repeats a day leaves no mark on it.
  const records = await loads.range(store, curve);
  const later = records.slice(records.findLastIndex(({ id }) => id === load.id) + 1);
  const isRepeated = later.some(
    ({ undone, days, from, through }) => !undone && days > 0 && from && from <= range.to && through >= range.from,
  );
  if (overwritten <= 0 && !isRepeated) return;

  const what = overwritten > 0 ? `changed ${overwritten} of the days` : "sent days";
  throw new InputError(
    `Later loads have ${what} of the load ${load.id}. Undo those first: ` +
      "`tenorline export loads` lists them. Or take its quotes back with `tenorline withdraw`.",
  );
}

export type Withdrawn = Pick<Withdrawal, "curve" | "from" | "to" | "tenors">;

export async function withdrawMessage(store: Store, { curve, from, to, tenors }: Withdrawn) {
  if (isAfter(from, to)) throw new InputError(`${from} is after ${to}. Give the earlier date first.`);
  const isChosen = (tenor: number) => !tenors || isAmong(tenors, tenor);
  const stored = await observations.range(store, curve, { from, to });
  const isInRange = ({ date }: { date: IsoDate }) => date >= from && date <= to;
  const held = (await heldQuotes.range(store, curve)).flat().filter(isInRange);

  const counts = [...stored, ...held].map((day) => day.tenors.filter(isChosen).length);
  const quotes = counts.reduce((sum, count) => sum + count, 0);
  const emptyDays = stored.filter((day) => day.tenors.length === 0).length;
  if (quotes + emptyDays === 0) {
    const which = tenors ? "quotes at those tenors" : "quotes";
    throw new InputError(`Curve "${curve}" has no ${which} of ${describeDates({ from, to })}. Nothing was withdrawn.`);
  }

  const message: Withdrawal = { format: FORMAT, type: "withdraw", curve, load: newLoadId(), from, to, tenors };
  return { message, quotes, days: counts.filter((count) => count > 0).length + emptyDays };
}

/** The held loads that have quotes for a date. */
export async function heldOn(store: Store, curve: string, date: IsoDate): Promise<HeldLoad[]> {
  const held = await heldLoads.range(store, curve);
  const keys = held.map(({ id }) => heldPrefix(id) + date);
  const hasDate = await heldQuotes.has(store, curve, keys);
  return held.filter((_, i) => hasDate[i]);
}

export async function releaseMessage(store: Store, curve: string, id: string) {
  const load = await heldLoads.get(store, curve, id);
  if (!load) throw new InputError(`Curve "${curve}" holds no load "${id}". \`tenorline status\` lists what is held.`);
  const message: CurveMessage = { format: FORMAT, type: "release-load", curve, load: id };
  return { message, load };
}
