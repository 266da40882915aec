// A model's states as time series, for charts.
import type { z } from "zod";
import type { State } from "../../../shared/messages/messages.ts";
import { FACTOR_NAMES, type ListedState, tenorColumns } from "../../../shared/pipeline/queries/csv-tables.ts";
import { type CsvLayout, tableWith } from "../../../shared/pipeline/queries/listing-csv.ts";
import { ascending } from "../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import { moveBetween } from "../../../shared/rates/models/filtered-day.ts";
import type { Column } from "../../../shared/util/csv.ts";
import type { historySchema } from "../schemas.ts";

type History = z.infer<typeof historySchema>;

/** The tenors are collected from one day in so many. */
const TENOR_SAMPLE_DAYS = 20;
/** A day of the warm-up may list hundreds of tenors. Those of a day with more than this are left out. */
const MOST_TENORS = 64;

const listedTenors = ({ tenors }: ListedState) => (tenors.length <= MOST_TENORS ? tenors : []);

const toFivePlaces = (value: number) => Math.round(value * 1e5) / 1e5;
const roundedOrNull = (value: number | null | undefined) => (typeof value === "number" ? toFivePlaces(value) : null);

/** The last day's tenors, and those that the model once had. */
function tenorsOver(days: readonly State[]): Years[] {
  const last = days.length - 1;
  const sampled = days.filter((_, t) => (last - t) % TENOR_SAMPLE_DAYS === 0);
  return ascending(sampled.flatMap(listedTenors));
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

export const HISTORY_LAYOUT: CsvLayout<ListedState> = {
  keysOf: (day) => [...FACTOR_NAMES.slice(0, day.factors.length), ...listedTenors(day)],
  table(keys) {
    const factorNames = FACTOR_NAMES.filter((name) => keys.includes(name));
    return tableWith<ListedState>([
      ["date", ({ date }) => date],
      ...factorNames.map((name, k): Column<ListedState> => [name, ({ factors }) => roundedOrNull(factors[k])]),
      ["decay", ({ decays }) => roundedOrNull(decays[0])],
      ["volatility", ({ volatility }) => roundedOrNull(volatility)],
      ...tenorColumns<ListedState>("residual ", keys, (day, tenor) =>
        roundedOrNull(day.residuals[day.tenors.indexOf(tenor)]),
      ),
    ]);
  },
};
