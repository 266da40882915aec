import { addDays, daysBetween, type IsoDate, laterOf } from "../../rates/dates/dates.ts";
import { observations, withdrawnDays } from "../store/curve-tables.ts";
import type { Transaction } from "../store/transaction.ts";
import { curveDatesOf } from "./load-checks.ts";

/** Whether a day has been taken back, and lay far after every day before it. Its date was then mistyped. */
export async function isWithdrawnStray(transaction: Transaction, date: IsoDate): Promise<boolean> {
  if (!(await transaction.get(withdrawnDays, date))) return false;
  const earlier = { to: addDays(date, -1) };
  const quoted = await transaction.last(observations, earlier);
  const withdrawn = await transaction.last(withdrawnDays, earlier);
  const dates = await curveDatesOf((range) => transaction.range(observations, range));
  if (!quoted || !dates) return false;
  return daysBetween(laterOf(quoted.date, withdrawn?.date), date) > dates.farGap;
}
