// A day's result as a message. One that repeats what is stored is dropped; one that differs is a revision.

import { FORMAT, type Skip, type State, type StateMessage } from "../../shared/messages/messages.ts";
import { firstRevision, progressOf } from "../../shared/pipeline/store/curve-head.ts";
import { earlierStates, stateKey, states } from "../../shared/pipeline/store/state-tables.ts";
import { revisionKey } from "../../shared/pipeline/store/table.ts";
import type { ZeroCurve } from "../../shared/rates/curves/curve.ts";
import { sameTenors } from "../../shared/rates/curves/tenor.ts";
import { type IsoDate, isAfter, isOnOrAfter, laterOf } from "../../shared/rates/dates/dates.ts";
import { fittedAt } from "../../shared/rates/models/filtered-day.ts";
import type { FilteredDay } from "../../shared/rates/models/types.ts";
import { lastOf, zip } from "../../shared/util/collections.ts";
import type { FilterTransaction } from "./transaction.ts";

interface SteppedDay {
  readonly model: string;
  /** The id of the day's quotes. */
  readonly observation: string;
  readonly zero: ZeroCurve;
  readonly filtered: FilteredDay;
  /** Null while the model is warming up, when the day is fitted alone. */
  readonly parameterVersion: string | null;
  readonly status: State["status"];
}

export function stateMessage({ curve, head, context }: FilterTransaction, day: SteppedDay): State {
  const { filtered, parameterVersion } = day;
  const isWarmingUp = parameterVersion === null;
  return {
    format: FORMAT,
    type: "state",
    curve,
    model: day.model,
    status: isWarmingUp ? "warming-up" : day.status,
    ...filtered,
    logLikelihood: isWarmingUp ? null : filtered.logLikelihood,
    ...unmodelledQuotes(day.zero, filtered),
    ...(head.settings.simulated && { simulated: true }),
    observation: day.observation,
    parameterVersion,
    program: context.program,
    generation: head.history.generation,
    revision: firstRevision(head),
  };
}

/** The residuals at tenors that were quoted, but that the parameters were not fitted to. */
function unmodelledQuotes(zero: ZeroCurve, filtered: FilteredDay): Pick<State, "unmodelled"> {
  if (sameTenors(zero.tenors, filtered.tenors)) return {};
  const quotes = zip(zero.tenors, zero.rates).filter(([tenor]) => !filtered.tenors.includes(tenor));
  if (quotes.length === 0) return {};
  const tenors = quotes.map(([tenor]) => tenor);
  const residuals = quotes.map(([tenor, rate]) => rate - fittedAt(filtered, tenor));
  return { unmodelled: { tenors, residuals } };
}

export function skipMessage(
  { curve, head }: FilterTransaction,
  model: string,
  date: IsoDate,
  reason: string | undefined,
): Skip {
  if (!reason) throw new RangeError(`${date} has neither zero rates nor a reason to be skipped.`);
  return {
    format: FORMAT,
    type: "skip",
    curve,
    date,
    model,
    reason,
    generation: head.history.generation,
    revision: firstRevision(head),
  };
}

/** What a message says, without the stamps that may differ between two runs with the same result. */
const contentOf = (message: StateMessage) => JSON.stringify({ ...message, program: "", generation: 0, revision: 0 });

/** Stores and publishes those of one model's messages that are new or have changed. They come in date order. */
export async function recordStates(
  transaction: FilterTransaction,
  model: string,
  messages: readonly StateMessage[],
): Promise<void> {
  if (messages.length === 0) return;
  const { head } = transaction;
  const { published } = progressOf(head, model);
  const retained = messages.filter(({ date }) => isOnOrAfter(date, head.history.keptFrom));
  const repeated = retained.filter(({ date }) => !isAfter(date, published));
  const repeatedKeys = repeated.map(({ date }) => stateKey(model, date));
  const stored = await transaction.getMany(states, repeatedKeys);

  for (const message of retained) {
    const key = stateKey(model, message.date);
    const before = stored.get(key);
    if (!before) {
      transaction.putAndPublishLazily("states", states, key, message);
    } else if (contentOf(before) !== contentOf(message)) {
      revise(transaction, before, message);
    } else if (message.date === head.input.newest) {
      // After an undo or a restore the hedger and the alerter wait for the filter to catch up, though no state may have changed.
      transaction.publish("states", before);
    }
  }
  transaction.updateProgress(model, { published: laterOf(lastOf(messages).date, published) });
}

function revise(transaction: FilterTransaction, before: StateMessage, message: StateMessage): void {
  const key = stateKey(before.model, before.date);
  transaction.put(earlierStates, revisionKey(key, before.revision), before);
  transaction.putAndPublishLazily("states", states, key, { ...message, revision: before.revision + 1 });
}

/** Replaces by a skip each state of days that are no longer part of the curve. */
export async function retractStates(transaction: FilterTransaction, dates: readonly IsoDate[]): Promise<void> {
  for (const model of Object.keys(transaction.head.models)) {
    const keys = dates.map((date) => stateKey(model, date));
    for (const before of (await transaction.getMany(states, keys)).values()) {
      const skip = skipMessage(transaction, model, before.date, "its quotes were taken back");
      if (contentOf(before) !== contentOf(skip)) revise(transaction, before, skip);
    }
  }
}
