// Narrows curves to the tenors and days that the user asked for.

import { total } from "../math/statistics.ts";
import { type DatedRates, tenorsOf } from "../rates/curves/curve.ts";
import { isAmong, sameTenors, tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import { type IsoDate, isOnOrAfter, monthOf, nextWeekday } from "../rates/dates/dates.ts";
import { firstOf, getOrCreate, lastOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";
import type { LeftOut } from "./formats/left-out.ts";

export interface Selection {
  readonly tenors?: readonly Years[];
  /** Both ends are inclusive. */
  readonly from?: IsoDate;
  readonly to?: IsoDate;
  readonly every?: "week" | "month";
}

/** A long list keeps only its two ends. */
function listOfTenors(tenors: readonly Years[]): string {
  const labels = tenors.map(tenorLabel);
  const listed = labels.length > 40 ? [...labels.slice(0, 30), "...", ...labels.slice(-5)] : labels;
  return listed.join(", ");
}

function checkQuoted(curves: readonly DatedRates[], tenors: readonly Years[]): void {
  const quoted = tenorsOf(curves);
  const absent = tenors.filter((tenor) => !isAmong(quoted, tenor)).map(tenorLabel);
  if (absent.length > 0) {
    throw new InputError(`There is no quote at ${absent.join(", ")}. Choose --tenors from ${listOfTenors(quoted)}.`);
  }
}

/** Refuses a tenor that no day quotes. Days that quote none of the tenors are left out. */
function daysQuoting<Curve extends DatedRates>(curves: readonly Curve[], tenors: readonly Years[]): Curve[] {
  checkQuoted(curves, tenors);
  const answers = new Map<readonly Years[], boolean>();
  const quotesOne = (quoted: readonly Years[]) => quoted.some((tenor) => isAmong(tenors, tenor));
  return curves.filter((curve) => getOrCreate(answers, curve.tenors, () => quotesOne(curve.tenors)));
}

function narrowed<Curve extends DatedRates>(curves: readonly Curve[], tenors: readonly Years[]): Curve[] {
  const choose = (quoted: readonly Years[]) => {
    const indices = [...quoted.keys()].filter((i) => isAmong(tenors, quoted[i]!));
    return { quoted, indices, tenors: indices.map((i) => quoted[i]!) };
  };
  // Most days have the tenors of the day before.
  let chosen = choose([]);
  return curves.map((curve) => {
    if (!sameTenors(curve.tenors, chosen.quoted)) chosen = choose(curve.tenors);
    return { ...curve, tenors: chosen.tenors, rates: chosen.indices.map((i) => curve.rates[i]!) };
  });
}

function selectDates<Curve extends DatedRates>(curves: readonly Curve[], { from, to }: Selection): Curve[] {
  const within = curves.filter(({ date }) => isOnOrAfter(date, from) && (!to || date <= to));
  if (within.length > 0 || curves.length === 0) return within;

  const flags = [from && `--from ${from}`, to && `--to ${to}`].filter(Boolean).join(" ");
  throw new InputError(
    `${flags} leaves no day: the quotes run from ${firstOf(curves).date} to ${lastOf(curves).date}.`,
  );
}

/** The last curve of each week (Monday to Sunday) or month. */
function lastOfEach<Curve extends DatedRates>(curves: readonly Curve[], period: "week" | "month"): Curve[] {
  const periods = curves.map(({ date }) => (period === "month" ? monthOf(date) : nextWeekday(date, "sunday")));
  return curves.filter((_, i) => periods[i] !== periods[i + 1]);
}

/** The chosen tenors and days of curves in date order. A selection that leaves nothing is refused. */
export function selectCurves<Curve extends DatedRates>(curves: readonly Curve[], selection: Selection): Curve[] {
  const { tenors, from, to, every } = selection;
  if (from && to && from > to) throw new InputError(`--from ${from} is after --to ${to}. Swap them.`);
  const within = selectDates(tenors ? daysQuoting(curves, tenors) : curves, selection);
  const days = every ? lastOfEach(within, every) : within;
  return tenors ? narrowed(days, tenors) : days;
}

/** What a selection has taken from the curves. */
export function leftOutBySelection(all: readonly DatedRates[], selected: readonly DatedRates[]): LeftOut[] {
  const keptOn = new Map(selected.map((day) => [day.date, day.tenors]));
  const droppedDays = all.filter(({ date }) => !keptOn.has(date));
  const counts = new Map<Years, number>();
  for (const { date, tenors } of all) {
    const kept = keptOn.get(date);
    if (!kept || kept.length === tenors.length) continue;
    for (const tenor of tenors.filter((some) => !kept.includes(some))) counts.set(tenor, (counts.get(tenor) ?? 0) + 1);
  }

  const leftOut = Array.from(
    counts,
    ([tenor, numbers]): LeftOut => ({
      kind: "series",
      name: tenorLabel(tenor),
      reason: "--tenors does not name it",
      numbers,
    }),
  );
  if (droppedDays.length === 0) return leftOut;
  const name = droppedDays.length === 1 ? firstOf(droppedDays).date : `${droppedDays.length} days`;
  const numbers = total(droppedDays.map(({ rates }) => rates.length));
  return [...leftOut, { kind: "rows", name, reason: "--from, --to, --every or --tenors does not choose it", numbers }];
}
