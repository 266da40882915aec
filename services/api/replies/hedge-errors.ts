// A book's realised hedge errors as time series, beside those of the baselines.
import type { z } from "zod";
import type { HedgeMessage } from "../../../shared/messages/hedge-messages.ts";
import type { CsvCell } from "../../../shared/util/csv.ts";
import type { errorsSchema } from "../schemas.ts";

type HedgeErrors = z.infer<typeof errorsSchema>;
type DayErrors = Pick<HedgeMessage, "date" | "realisedError" | "baselines">;

export const errorsOn = ({ date, realisedError, baselines }: HedgeMessage): DayErrors => ({
  date,
  realisedError,
  baselines,
});

/** The latest hedge names the series. The book's own comes first, and stands in for a baseline of the same name. */
export function hedgeErrors(latest: HedgeMessage, days: readonly DayErrors[], next: string | null): HedgeErrors {
  const errors = { [latest.strategy]: days.map(({ realisedError }) => realisedError) };
  for (const name of Object.keys(latest.baselines)) {
    errors[name] ??= days.map(({ baselines }) => baselineError(baselines, name));
  }
  return { dates: days.map(({ date }) => date), errors, next };
}

/** The first release stored an error for a baseline that had never been applied. It is exactly the unhedged one. */
function baselineError(baselines: DayErrors["baselines"], name: string): number | null {
  const error = baselines[name] ?? null;
  return name !== "unhedged" && error === baselines.unhedged && error !== 0 ? null : error;
}

export function hedgeErrorsTable({ dates, errors }: HedgeErrors): CsvCell[][] {
  const columns = Object.values(errors);
  const rows = dates.map((date, t) => [date, ...columns.map((column) => column[t])]);
  return [["date", ...Object.keys(errors)], ...rows];
}
