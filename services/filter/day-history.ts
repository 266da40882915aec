import { days, zeroCurvesOf } from "../../shared/pipeline/store/curve-tables.ts";
import type { LiveVersion } from "../../shared/pipeline/store/live-version.ts";
import { after, FIRST_KEY } from "../../shared/pipeline/store/table.ts";
import type { Transaction } from "../../shared/pipeline/store/transaction.ts";
import type { Convention } from "../../shared/rates/curves/convention.ts";
import type { ZeroCurve } from "../../shared/rates/curves/curve.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { addDays, type IsoDate, isOnOrAfter } from "../../shared/rates/dates/dates.ts";
import type { FilterState } from "../../shared/rates/models/types.ts";
import { firstOf, lastOf } from "../../shared/util/collections.ts";

const PAGE_SIZE = 5000;

interface Page {
  readonly zeros: readonly ZeroCurve[];
  /** The key from which to read on. Null on the last page. */
  readonly next: string | null;
}

/** Finds the state that a parameter version would have had before a day, by running it over the earlier days. */
export class DayHistory {
  readonly #transaction: Transaction;
  readonly #pending: readonly Day[];
  readonly #convention: Convention | null;
  readonly #pageSize: number;
  /** The last page that was read. Consecutive versions' windows overlap, so it usually serves the next one too. */
  #lastPage: { readonly from: string; readonly zeros: readonly ZeroCurve[] } | undefined;

  /** `pending` are the days being stepped. The days before them are read when they are needed. */
  constructor(transaction: Transaction, pending: readonly Day[], convention: Convention | null, pageSize = PAGE_SIZE) {
    this.#transaction = transaction;
    this.#pending = pending;
    this.#convention = convention;
    this.#pageSize = pageSize;
  }

  /** `date` is one of the pending days. The run starts on the first day of the version's window. */
  async stateBefore(date: IsoDate, { filter, from }: LiveVersion): Promise<FilterState | null> {
    let state: FilterState | null = null;
    let page = await this.#pageFrom(from ?? FIRST_KEY);
    while (page.next !== null) {
      state = filter.advance(state, page.zeros);
      page = await this.#pageFrom(page.next);
    }
    const recent = this.#pending.filter((day) => isOnOrAfter(day.date, from) && day.date < date);
    return filter.advance(state, page.zeros.concat(zeroCurvesOf(recent, this.#convention)));
  }

  async #pageFrom(from: string): Promise<Page> {
    if (this.#lastPage && this.#lastPage.from <= from) {
      return { zeros: this.#lastPage.zeros.filter(({ date }) => date >= from), next: null };
    }
    const to = addDays(firstOf(this.#pending).date, -1);
    const rows = await this.#transaction.range(days, { from, to, limit: this.#pageSize });
    const zeros = zeroCurvesOf(rows, this.#convention);
    if (rows.length === this.#pageSize) return { zeros, next: after(lastOf(rows).date) };
    this.#lastPage = { from, zeros };
    return { zeros, next: null };
  }
}
