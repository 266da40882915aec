// Days as a program hands them to the library. They are checked, and copied: the core remembers its work by each day's
// identity, and the program may change a day in place.

import { CONTINUOUS_ZERO, describeConvention } from "../rates/curves/convention.ts";
import { conventionSchema } from "../rates/curves/convention-schema.ts";
import type { DatedRates, QuotedCurve, ZeroCurve } from "../rates/curves/curve.ts";
import { InputError } from "../util/errors.ts";

/** `place` names the day in a refusal. */
function checkedRates(day: DatedRates, place: string, { allowsNull }: { allowsNull: boolean }): DatedRates {
  const refusal = (fault: string) => new InputError(`${place}${day?.date ? ` (${day.date})` : ""}: ${fault}.`);
  const isList = (list: unknown) => Array.isArray(list) || ArrayBuffer.isView(list);
  if (!isList(day?.tenors) || !isList(day.rates))
    throw refusal("a day needs a date, a list of tenors and a list of rates");
  if (day.tenors.length !== day.rates.length) {
    throw refusal(`${day.tenors.length} tenors, but ${day.rates.length} rates. Give one rate for each tenor`);
  }

  const tenors: number[] = [];
  const rates: number[] = [];
  for (const [i, tenor] of day.tenors.entries()) {
    const rate = day.rates[i]!;
    const shorter = day.tenors[i - 1];
    if (!(Number.isFinite(tenor) && tenor >= 0))
      throw refusal(`tenors[${i}] is ${tenor}. Give a number of years, from 0 up`);
    if (shorter !== undefined && tenor <= shorter) {
      throw refusal(
        `the tenor ${tenor} follows ${shorter}. Sort the tenors, shortest first, each once and with its rate`,
      );
    }
    if (rate === null && allowsNull) continue;
    if (!Number.isFinite(rate)) throw refusal(`rates[${i}] is ${rate}. Leave a missing quote out, with its tenor`);
    tenors.push(tenor);
    rates.push(rate);
  }
  return { ...day, tenors, rates };
}

function checkedInOrder<Day extends DatedRates>(
  days: readonly Day[],
  name: string,
  check: (day: Day, place: string) => Day,
): Day[] {
  if (!Array.isArray(days)) throw new InputError(`${name} must be a list of days, oldest first.`);
  return days.map((day: Day, t) => {
    const checked = check(day, `${name}[${t}]`);
    const time = Date.parse(day.date);
    if (Number.isNaN(time)) throw new InputError(`${name}[${t}]: "${day.date}" is not a date. Write it as YYYY-MM-DD.`);
    const before = days[t - 1]?.date;
    if (before !== undefined && time <= Date.parse(before)) {
      throw new InputError(
        `${name}[${t}]: ${day.date} follows ${before}. Sort the days, oldest first, and give each date once.`,
      );
    }
    return checked;
  });
}

export function checkedDay(day: ZeroCurve, place = "day"): ZeroCurve {
  const copy = checkedRates(day, place, { allowsNull: false });
  const { convention } = day as Partial<QuotedCurve>;
  if (convention && day.kind !== "zero" && describeConvention(convention) !== describeConvention(CONTINUOUS_ZERO)) {
    throw new InputError(
      `${place} (${day.date}) holds ${describeConvention(convention)}. Pass the days through bootstrap() first.`,
    );
  }
  if (day.regressors && !day.regressors.every(Number.isFinite)) {
    throw new InputError(`${place} (${day.date}): a regressor is not a finite number. Repeat its last known value.`);
  }
  return { ...day, ...copy, kind: "zero" };
}

/** A day without a rate says nothing, and is left out. */
export function checkedDays(days: readonly ZeroCurve[]): ZeroCurve[] {
  return checkedInOrder(days, "days", checkedDay).filter(({ tenors }) => tenors.length > 0);
}

/** A null rate is a missing quote, as in the messages. */
export function checkedCurves(curves: readonly QuotedCurve[]): QuotedCurve[] {
  return checkedInOrder(curves, "curves", (day, place) => {
    const copy = checkedRates(day, place, { allowsNull: true });
    const { data: convention } = conventionSchema.safeParse(day.convention);
    if (convention) return { ...day, ...copy, convention };
    throw new InputError(
      `${place} (${day.date}) has no usable convention. Give one such as { quote: "par", frequency: 2 }.`,
    );
  });
}
