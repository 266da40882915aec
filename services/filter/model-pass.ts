// One step per day, each with the parameter version that was in force on that day.

import type { ParameterVersion, StateMessage } from "../../shared/messages/messages.ts";
import type { Cursor, VersionedState, VersionRef } from "../../shared/pipeline/store/curve-head.ts";
import { periods } from "../../shared/pipeline/store/curve-tables.ts";
import {
  fixedVersion,
  type LiveVersion,
  liveVersion,
  pinOn,
  refOf,
  storedVersion,
  unfittedVersion,
} from "../../shared/pipeline/store/live-version.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { lastAccepted, versionPrefix, versions } from "../../shared/pipeline/store/version-tables.ts";
import { withConvention, type ZeroCurve } from "../../shared/rates/curves/curve.ts";
import type { Day } from "../../shared/rates/curves/prepare.ts";
import { addDays, type IsoDate } from "../../shared/rates/dates/dates.ts";
import { periodEnd } from "../../shared/rates/estimation/schedule.ts";
import { liveStep, whyNotFitted } from "../../shared/rates/models/live-step.ts";
import type { FilterState } from "../../shared/rates/models/types.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { DayHistory } from "./day-history.ts";
import { skipMessage, stateMessage } from "./states.ts";
import type { FilterTransaction } from "./transaction.ts";

/** A final pass stops at a refit that has no verdict. A provisional one goes on with the older parameters. */
export type PassStatus = "final" | "provisional";

interface PassResult {
  readonly cursor: Cursor | null;
  readonly messages: readonly StateMessage[];
  /** The date of the refit at which the pass stopped, if it did. */
  readonly missingRefit: IsoDate | null;
}

/** It applies from the day after `asOf`. Its version is missing until the estimator has given a verdict. */
interface Refit {
  readonly asOf: IsoDate;
  readonly version: ParameterVersion | undefined;
}

/** One model's share of a pass: it steps the model over some consecutive screened days. */
export class ModelPass {
  readonly #transaction: FilterTransaction;
  readonly #model: string;
  readonly #days: readonly Day[];
  readonly #status: PassStatus;
  readonly #fixed: LiveVersion | undefined;
  readonly #history: DayHistory;
  /** The versions opened so far, by id. */
  readonly #versions = new Map<string, LiveVersion>();

  constructor(transaction: FilterTransaction, model: string, pending: readonly Day[], status: PassStatus) {
    this.#transaction = transaction;
    this.#model = model;
    this.#days = pending;
    this.#status = status;
    this.#fixed = fixedVersion(transaction.head, model);
    this.#history = new DayHistory(transaction, pending, transaction.head.input.convention);
  }

  async run(start: Cursor | null): Promise<PassResult> {
    let refitsAhead = await this.#refitsFrom(start);
    let accepted = await this.#acceptedAt(start);
    // What the recursion carries from one day to the next.
    let carried: VersionedState | null = start?.kind === "stepped" ? start.filter : null;
    let cursor = start;
    const messages: StateMessage[] = [];

    for (const day of this.#days) {
      for (const { asOf, version } of refitsAhead.filter((refit) => refit.asOf < day.date)) {
        if (!version) return { cursor, messages, missingRefit: asOf };
        if (version.verdict === "accepted") accepted = this.#adopt(version);
      }
      refitsAhead = refitsAhead.filter((refit) => refit.asOf >= day.date);

      if (day.zero) {
        // Most days need nothing from the store, and an await for each would cost a backlog dearly.
        const ref = this.#refOn(day.date, accepted);
        if (ref && !this.#versions.has(ref.id)) await this.#readVersion(ref);
        const version = ref ? this.#versions.get(ref.id) : this.#constantVersion;
        // A state belongs to its parameters. New ones, and those of a rewound model, are run over their window first.
        const isCarried = carried?.version === version?.id;
        const state = version && (isCarried ? carried?.state : await this.#history.stateBefore(day.date, version));

        const stepped = this.#step(day, day.zero, version, state ?? null);
        carried = stepped.carried;
        messages.push(stepped.message);
      } else {
        messages.push(skipMessage(this.#transaction, this.#model, day.date, day.skipped?.reason));
      }
      cursor = { kind: "stepped", date: day.date, accepted, filter: carried };
    }
    return { cursor, messages, missingRefit: null };
  }

  #step(day: Day, screened: ZeroCurve, version: LiveVersion | undefined, previousState: FilterState | null) {
    const zero = withConvention(screened, this.#transaction.head.input.convention);
    const stepped = liveStep(version?.filter ?? null, previousState, zero);

    const carried = version ? { version: version.id, state: stepped.state } : null;
    const reason = whyNotFitted(this.#model, zero);
    if (reason) return { message: skipMessage(this.#transaction, this.#model, day.date, reason), carried };

    const isStaticFit = stepped.filter === null;
    const message = stateMessage(this.#transaction, {
      model: this.#model,
      observation: day.observation,
      zero,
      filtered: stepped.day,
      parameterVersion: version && !isStaticFit ? version.id : null,
      status: this.#status,
    });
    return { message, carried };
  }

  /** Fixed parameters come first, then a pin, then the latest accepted refit. Null where no refit is in force. */
  #refOn(date: IsoDate, accepted: VersionRef | null): VersionRef | null {
    if (this.#fixed) return null;
    return pinOn(this.#transaction.head, this.#model, date) ?? accepted;
  }

  /** Where no refit is in force. Most models then have none, and are warming up. */
  get #constantVersion(): LiveVersion | undefined {
    return this.#fixed ?? unfittedVersion(this.#model);
  }

  async #readVersion(ref: VersionRef): Promise<void> {
    const { store, curve } = this.#transaction;
    this.#versions.set(ref.id, await storedVersion(store, curve, this.#model, ref));
  }

  #adopt(version: ParameterVersion): VersionRef {
    this.#versions.set(version.id, liveVersion(version));
    return refOf(version);
  }

  /** The latest refit that was accepted before the cursor's day. */
  async #acceptedAt(cursor: Cursor | null): Promise<VersionRef | null> {
    if (cursor === null) return null;
    if (cursor.kind === "stepped") return cursor.accepted;
    const { store, curve, head } = this.#transaction;
    const version = await lastAccepted(store, curve, this.#model, head.history.generation, addDays(cursor.date, -1));
    return version ? refOf(version) : null;
  }

  /** The refits that apply to some of these days, in date order: those that are due, and those with a verdict. */
  async #refitsFrom(start: Cursor | null): Promise<Refit[]> {
    if (this.#fixed || this.#status === "provisional") return [];
    const { settings, history } = this.#transaction.head;
    const to = addDays(lastOf(this.#days).date, -1);
    const isWithinOnePeriod = start !== null && periodEnd(start.date, settings.refit) > to;
    if (isWithinOnePeriod) return [];

    const dates = { from: start?.date, to };
    const decided = await this.#transaction.range(
      versions,
      within(versionPrefix(this.#model, history.generation), dates),
    );
    const closed = await this.#transaction.range(periods, dates);
    const due = closed.filter((period) => period.due);

    const versionByDate = new Map(decided.map((version) => [version.asOf, version]));
    const refitDates = new Set([...due, ...decided].map(({ asOf }) => asOf));
    return [...refitDates].sort().map((asOf) => ({ asOf, version: versionByDate.get(asOf) }));
  }
}
