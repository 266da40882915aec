// Fixed amounts on fixed days.
import type { DayNumber } from "../dates/dates.ts";

/** Three lists of one length, in the order of `exDays`. */
export interface Payments {
  /** When each is paid. */
  readonly days: readonly DayNumber[];
  /** The first day of settlement on which a buyer no longer gets it. */
  readonly exDays: readonly DayNumber[];
  readonly amounts: readonly number[];
}

/** The index of the first payment that goes to a buyer who settles on this day. */
export function firstPaymentFor({ exDays }: Payments, settlement: DayNumber): number {
  const index = exDays.findIndex((exDay) => exDay > settlement);
  return index < 0 ? exDays.length : index;
}

/** What a holder gets as the day of settlement moves from one day to another. */
export function paidBetween(payments: Payments, from: DayNumber, to: DayNumber): number {
  const end = firstPaymentFor(payments, to);
  let paid = 0;
  for (let i = firstPaymentFor(payments, from); i < end; i++) paid += payments.amounts[i]!;
  return paid;
}

/** Payments of many positions, added up by day. However many bonds a market has, they pay on few days. */
export class PaymentPool {
  readonly #byDays = new Map<number, { day: DayNumber; exDay: DayNumber; amount: number }>();

  add(day: DayNumber, exDay: DayNumber, amount: number): void {
    // A payment goes ex less than 100 days before it is paid, so the key tells both days.
    const key = 100 * exDay + (day - exDay);
    const known = this.#byDays.get(key);
    if (known) known.amount += amount;
    else this.#byDays.set(key, { day, exDay, amount });
  }

  toPayments(): Payments {
    const ordered = [...this.#byDays.values()].sort((a, b) => a.exDay - b.exDay || a.day - b.day);
    return {
      days: ordered.map(({ day }) => day),
      exDays: ordered.map(({ exDay }) => exDay),
      amounts: ordered.map(({ amount }) => amount),
    };
  }
}
