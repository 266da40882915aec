import { type DatedRates, keepTenors, tenorsOf } from "../rates/curves/curve.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import { type IsoDate, nextWeekday } from "../rates/dates/dates.ts";
import { InputError } from "../util/errors.ts";

export interface Selection {
  readonly tenors?: readonly Years[];
  /** Both ends are inclusive. */
  readonly from?: IsoDate;
  readonly to?: IsoDate;
  readonly every?: "week" | "month";
}

/** Refuses a tenor that no day quotes. */
export function requireTenors(curves: readonly DatedRates[], tenors: readonly Years[]): void {
  const quoted = tenorsOf(curves);
  const absent = tenors.filter((tenor) => !quoted.includes(tenor)).map(tenorLabel);
  if (absent.length === 0) return;
  const labels = quoted.map(tenorLabel);
  const listed = labels.length > 40 ? [...labels.slice(0, 30), "...", ...labels.slice(-5)] : labels;
  throw new InputError(`There is no quote at ${absent.join(", ")}. Choose --tenors from ${listed.join(", ")}.`);
}

/** The last of each week (Monday to Sunday) or month. */
export function lastOfEach<Day extends { date: IsoDate }>(days: readonly Day[], period: Selection["every"]): Day[] {
  if (!period) return [...days];
  const periods = days.map(({ date }) => (period === "month" ? date.slice(0, 7) : nextWeekday(date, "sunday")));
  return days.filter((_, i) => periods[i] !== periods[i + 1]);
}

/** The chosen tenors and days of curves in date order. A selection that leaves nothing is refused. */
export function selectCurves<Curve extends DatedRates>(curves: readonly Curve[], selection: Selection): Curve[] {
  const { tenors, from, to, every } = selection;
  if (from && to && from > to) throw new InputError(`--from ${from} is after --to ${to}. Swap them.`);
  if (tenors) requireTenors(curves, tenors);
  const quoted = tenors
    ? curves.map((curve) => keepTenors(curve, (tenor) => tenors.includes(tenor))).filter((day) => day.rates.length > 0)
    : curves;
  const within = quoted.filter(({ date }) => (!from || date >= from) && (!to || date <= to));
  if (within.length === 0 && quoted.length > 0) {
    const asked = [from && `--from ${from}`, to && `--to ${to}`].filter(Boolean).join(" ");
    throw new InputError(`${asked} leaves no day: the quotes run from ${quoted[0]!.date} to ${quoted.at(-1)!.date}.`);
  }
  return lastOfEach(within, every);
}
