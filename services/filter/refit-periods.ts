import { FORMAT } from "../../shared/messages/messages.ts";
import type { Screening } from "../../shared/pipeline/store/curve-head.ts";
import { periods } from "../../shared/pipeline/store/curve-tables.ts";
import { type IsoDate, isAfter } from "../../shared/rates/dates/dates.ts";
import { isEnoughHistory, periodEnd } from "../../shared/rates/estimation/schedule.ts";
import type { RefitSettings } from "../../shared/rates/estimation/settings.ts";
import type { FilterTransaction } from "./transaction.ts";

/**
 * Records each refit period, by default a week, as screening passes its end. The row says whether a refit is due,
 * and is the checkpoint for a rewind.
 */
export class RefitPeriods {
  /** The end of the last period closed here for which a refit is due. */
  lastDue: IsoDate | undefined;
  readonly #transaction: FilterTransaction;
  readonly #settings: RefitSettings;
  /** The end of the period in hand. Null before the curve's first day. */
  #end: IsoDate | null;

  constructor(transaction: FilterTransaction) {
    const { settings, screening } = transaction.head;
    this.#transaction = transaction;
    this.#settings = settings.refit;
    this.#end = screening && periodEnd(screening.date, settings.refit);
  }

  /** Call it before a day is screened. A period whose last day had no quotes is closed by the first day after it. */
  enter(date: IsoDate, reached: Screening | null): void {
    if (!isAfter(date, this.#end)) return;
    if (reached && this.#end && reached.date !== this.#end) this.#close(this.#end, reached);
    this.#end = periodEnd(date, this.#settings);
  }

  /** Call it after a day is screened. */
  closeIfLastDay(reached: Screening): void {
    if (reached.date === this.#end) this.#close(reached.date, reached);
  }

  #close(asOf: IsoDate, screening: Screening): void {
    const due = this.#isDue(asOf, screening);
    this.#transaction.put(periods, asOf, { asOf, due, screening });
    if (due) this.lastDue = asOf;
  }

  #isDue(asOf: IsoDate, { first, last, count }: Screening): boolean {
    if (first === null || last === null) return false;
    const hasUsableDay = periodEnd(last, this.#settings) === asOf;
    return hasUsableDay && isEnoughHistory(count, first, last, this.#settings);
  }
}

export function requestRefit(transaction: FilterTransaction, model: string, asOf: IsoDate): void {
  transaction.publish("refits", { format: FORMAT, type: "refit", curve: transaction.curve, model, asOf });
}
