// A model's states as time series, for charts.
import type { z } from "zod";
import type { State } from "../../../shared/messages/messages.ts";
import { FACTOR_NAMES } from "../../../shared/pipeline/queries/csv-tables.ts";
import { ascending, tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import { moveBetween } from "../../../shared/rates/models/filtered-day.ts";
import type { CsvCell } from "../../../shared/util/csv.ts";
import type { historySchema } from "../schemas.ts";

type History = z.infer<typeof historySchema>;

/** The tenors are collected from one day in so many. */
const TENOR_SAMPLE_DAYS = 20;
/** A day of the warm-up may list hundreds of tenors. Those of a day with more than this are left out. */
const MOST_TENORS = 64;

const toFivePlaces = (value: number) => Math.round(value * 1e5) / 1e5;
const roundedOrNull = (value: number | null | undefined) => (typeof value === "number" ? toFivePlaces(value) : null);

/** The last day's tenors, and those that the model once had. */
function tenorsOver(days: readonly State[]): Years[] {
  const last = days.length - 1;
  const sampled = days.filter((_, t) => (last - t) % TENOR_SAMPLE_DAYS === 0);
  return ascending(sampled.flatMap(({ tenors }) => (tenors.length <= MOST_TENORS ? tenors : [])));
}

/** `days` are oldest first, and `next` is the date on which the next page starts. */
export function historyOf(model: string, days: readonly State[], next: string | null): History {
  const series = (valueOn: (day: State, t: number) => number | null | undefined) =>
    days.map((day, t) => roundedOrNull(valueOn(day, t)));
  const lastFactors = days.at(-1)?.factors ?? [];
  const tenors = tenorsOver(days);

  return {
    model,
    dates: days.map(({ date }) => date),
    factors: lastFactors.map((_, k) => series(({ factors }) => factors[k])),
    decay: days.map(({ decays }) => toFivePlaces(decays[0]!)),
    volatility: series(({ volatility }) => volatility),
    move: series((day, t) => (t > 0 ? moveBetween(days[t - 1]!, day) : null)),
    tenors,
    residuals: tenors.map((tenor) => series((day) => day.residuals[day.tenors.indexOf(tenor)])),
    next,
  };
}

export function historyTable({ dates, factors, decay, volatility, tenors, residuals }: History): CsvCell[][] {
  const factorNames = FACTOR_NAMES.slice(0, factors.length);
  const residualNames = tenors.map((tenor) => `residual ${tenorLabel(tenor)}`);
  const heading = ["date", ...factorNames, "decay", "volatility", ...residualNames];

  const columns = [dates, ...factors, decay, volatility, ...residuals];
  return [heading, ...dates.map((_, t) => columns.map((column) => column[t]))];
}
