// The one place where a curve's observations are written.

import { countChangedQuotes } from "../../shared/pipeline/queries/load-checks.ts";
import {
  days,
  earlierObservations,
  type Observation,
  observations,
  withdrawnDays,
} from "../../shared/pipeline/store/curve-tables.ts";
import { revisionKey } from "../../shared/pipeline/store/table.ts";
import { type IsoDate, isAfter, isOnOrAfter, laterOf } from "../../shared/rates/dates/dates.ts";
import { type DayChange, emptyObservation, isOvertaken, revisedObservation } from "./revised-observation.ts";
import { retractStates } from "./states.ts";
import type { FilterTransaction } from "./transaction.ts";

export interface DayEffect {
  /** False where the same load has changed the day before. */
  readonly isFirstOfLoad: boolean;
  readonly changedQuotes: number;
}

export class ObservationEditor {
  readonly #transaction: FilterTransaction;
  /** The days that have been read or written, withdrawn ones too. */
  readonly #known = new Map<IsoDate, Observation>();
  #emptied: IsoDate[] = [];

  constructor(transaction: FilterTransaction) {
    this.#transaction = transaction;
  }

  /** A day must be read before it is changed. Days after the newest have nothing stored, and cost nothing. */
  async read(dates: readonly IsoDate[]): Promise<void> {
    const { input, loads } = this.#transaction.head;
    const tables = [
      { table: observations, last: input.newest },
      { table: withdrawnDays, last: loads.withdrawnThrough },
    ];
    for (const { table, last } of tables) {
      const wanted = dates.filter((date) => !isAfter(date, last) && !this.#known.has(date));
      if (wanted.length === 0) continue;
      for (const [date, day] of await this.#transaction.getMany(table, wanted)) this.#known.set(date, day);
    }
  }

  /** Reads the days between two dates that have quotes, or had some. */
  async between(from: IsoDate, to: IsoDate): Promise<Observation[]> {
    const quoted = await this.#transaction.range(observations, { from, to });
    const withdrawn = await this.#transaction.range(withdrawnDays, { from, to });
    const all = [...quoted, ...withdrawn];
    for (const day of all) this.#known.set(day.date, day);
    return all;
  }

  get(date: IsoDate): Observation | undefined {
    return this.#known.get(date);
  }

  /** Resolves with nothing if no quote has changed. */
  async apply(change: DayChange): Promise<DayEffect | undefined> {
    const before = this.get(change.date);
    const revised = revisedObservation(before, change);
    if (before && isOvertaken(before, change)) return this.#applyBeneath(before, revised, change);
    if (!before && revised.tenors.length === 0) {
      // The quote that this withdraws may still be on its way on another partition.
      if (change.stamp) this.#store(revised);
      return undefined;
    }
    if (revised.id === before?.id) {
      // Sending a quote again overrules whatever was sent in between, and has yet to be read.
      if (change.stamp) this.#store({ ...before, sent: revised.sent });
      return undefined;
    }

    this.#replace(before, revised);
    return { isFirstOfLoad: before?.load !== change.load, changedQuotes: countChangedQuotes(before, revised) };
  }

  /** Gives a day back what its last load overwrote. The quotes of that load stay on record, as void. */
  async revert(day: Observation, retraction: number): Promise<void> {
    const earlier = (await this.#overwrittenBy(day)) ?? { ...emptyObservation(day.date), load: undefined };
    // The ids of its messages stay, so that a repeat of one does not bring the mistake back.
    this.#replace({ ...day, void: retraction }, { ...earlier, revision: day.revision + 1, messages: day.messages });
  }

  /** The first release kept a day that had lost all its quotes among the others. */
  removeEmpty(day: Observation): void {
    this.#replace(day, { ...day, revision: day.revision + 1 });
  }

  /** Removes what was derived from the days that have lost all their quotes. Resolves with whether the newest is one. */
  async removeEmptiedDays(): Promise<boolean> {
    const transaction = this.#transaction;
    const emptied = this.#emptied;
    if (emptied.length === 0) return false;
    this.#emptied = [];
    for (const date of emptied) transaction.remove(days, date);
    await retractStates(transaction, emptied);

    const { newest } = transaction.head.input;
    if (newest === null || !emptied.includes(newest)) return false;
    const last = await transaction.last(observations, {});
    transaction.updateInput({ newest: last?.date ?? null });
    transaction.updateLoads({ tenors: last?.tenors });
    return true;
  }

  /** A change that was sent before the day's last one becomes what that one overwrote, so that an undo finds it. */
  async #applyBeneath(current: Observation, merged: Observation, change: DayChange): Promise<DayEffect | undefined> {
    const overwritten = await this.#overwrittenBy(current);
    const beneath = { ...revisedObservation(overwritten, change), revision: current.revision + 1 };
    if (beneath.id === overwritten?.id && merged.id === current.id) return undefined;
    this.#transaction.put(earlierObservations, revisionKey(beneath.date, beneath.revision), beneath);

    const { curve, context } = this.#transaction;
    context.log.warn({ curve, date: change.date }, "Quotes were read after later ones of their day; the later count");
    const { load, source } = current;
    this.#replace(current, { ...merged, load, source, revision: beneath.revision + 1, overwrote: beneath.revision });
    return { isFirstOfLoad: true, changedQuotes: countChangedQuotes(overwritten, beneath) };
  }

  async #overwrittenBy({ date, overwrote }: Observation): Promise<Observation | undefined> {
    if (overwrote === undefined) return undefined;
    return this.#transaction.get(earlierObservations, revisionKey(date, overwrote));
  }

  #replace(before: Observation | undefined, revised: Observation): void {
    const transaction = this.#transaction;
    const { date, tenors } = revised;
    if (before) transaction.put(earlierObservations, revisionKey(date, before.revision), before);
    this.#store(revised);
    transaction.noteChangedDay(date);

    if (tenors.length === 0) {
      transaction.remove(observations, date);
      this.#emptied.push(date);
      return;
    }
    if (before?.tenors.length === 0) transaction.remove(withdrawnDays, date);
    if (isOnOrAfter(date, transaction.head.input.newest)) {
      transaction.updateInput({ newest: date });
      transaction.updateLoads({ tenors });
    }
  }

  #store(day: Observation): void {
    const transaction = this.#transaction;
    const isEmpty = day.tenors.length === 0;
    transaction.put(isEmpty ? withdrawnDays : observations, day.date, day);
    this.#known.set(day.date, day);
    if (!isEmpty) return;
    transaction.updateLoads({ withdrawnThrough: laterOf(day.date, transaction.head.loads.withdrawnThrough) });
  }
}
