import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
/** Days screened, and stepped per model, in one commit. */
export const DAYS_AT_ONCE = 250;

/** One commit of the filter in the making. */
export class FilterTransaction {
  readonly context: ServiceContext;
  readonly curve: string;
  readonly draft: Transaction;
  /** The head that the store holds. */
  readonly stored: CurveHead;
  readonly now: number;
  head: CurveHead;

  constructor(context: ServiceContext, curve: string, head: CurveHead) {
    this.context = context;
    this.curve = curve;
    this.draft = new Transaction(context.store, curve);
    this.stored = head;
    this.head = head;
    this.now = context.clock.now().getTime();
  }

  set(fields: Partial<CurveHead>): void {
    this.head = { ...this.head, ...fields };
  }

  /** Notes that what is known of a day has changed. That matters only if it has been screened. */
  touch(date: IsoDate): void {
    const { screening, changedFrom } = this.head;
    const isEarlier = screening !== null && date <= screening.date && (changedFrom === null || date < changedFrom);
    this.set({ updatedAt: this.now, changedFrom: isEarlier ? date : changedFrom });
  }
}
