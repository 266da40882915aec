// Rates over time, for charts and spreadsheets.
import type { z } from "zod";
import { tenorsOf } from "../../../shared/rates/curves/curve.ts";
import { mainTenors } from "../../../shared/rates/curves/main-tenors.ts";
import type { Spread } from "../../../shared/rates/curves/spread.ts";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { changeAt, type MarketDay } from "../../../shared/rates/reading/market-day.ts";
import type { MarketReview, RateReview } from "../../../shared/rates/reading/market-review.ts";
import { spreadHistory } from "../../../shared/rates/reading/spread-history.ts";
import { type CsvCell, fieldColumns, tableOf } from "../../../shared/util/csv.ts";
import type { movesSchema, seriesSchema } from "../market-schemas.ts";

type Series = z.infer<typeof seriesSchema>;
type Moves = z.infer<typeof movesSchema>;

/** The days that were asked for, and as many before them as their changes and volatility need. */
export interface DaySpan {
  readonly earlier: readonly MarketDay[];
  readonly days: readonly MarketDay[];
}

const RATE_COLUMNS = fieldColumns<RateReview>(
  "label",
  "tenor",
  "unit",
  "level",
  "estimated",
  "change",
  "weekChange",
  "monthChange",
  "usualMove",
  "low",
  "high",
  "percentile",
);

const datesOf = (days: readonly MarketDay[]) => days.map(({ quotes }) => quotes.date);

export function seriesOf(spreads: readonly Spread[], { earlier, days }: DaySpan): Series {
  const series = spreads.map((spread) => {
    const { levels, changes, volatility, estimated } = spreadHistory(spread, [...earlier, ...days]);
    return {
      label: spread.label,
      unit: spread.unit,
      levels: levels.slice(earlier.length),
      changes: changes.slice(earlier.length),
      volatility: volatility.slice(earlier.length),
      estimated: estimated.slice(earlier.length),
    };
  });
  return { dates: datesOf(days), series };
}

export function seriesTable({ dates, series }: Series): CsvCell[][] {
  const names = series.flatMap(({ label }) => [label, `${label} change`, `${label} volatility`, `${label} estimated`]);
  const columns = series.flatMap(({ levels, changes, volatility, estimated }) => [
    levels,
    changes,
    volatility,
    estimated,
  ]);
  return [["date", ...names], ...dates.map((date, t) => [date, ...columns.map((column) => column[t])])];
}

export function movesOf({ earlier, days }: DaySpan): Moves {
  const tenors = mainTenors(tenorsOf(days.map(({ quotes }) => quotes)));
  const changes = tenors.map((tenor) => days.map((day, t) => changeAt(days[t - 1] ?? earlier.at(-1), day, tenor)));
  return { dates: datesOf(days), tenors, changes };
}

/** A row for each day and tenor, so that the columns do not depend on the period. */
export function movesTable({ dates, tenors, changes }: Moves): CsvCell[][] {
  const rows = dates.flatMap((date, t) => tenors.map((tenor, i) => [date, tenorLabel(tenor), tenor, changes[i]?.[t]]));
  return [["date", "label", "tenor", "change"], ...rows.filter((row) => row.at(-1) !== null)];
}

export function marketTable({ date, rates }: MarketReview): CsvCell[][] {
  return tableOf([["date", () => date], ...RATE_COLUMNS], rates);
}
