// Step 1: takes messages into the curve's observations, regressors and settings. Nothing is filtered here.

import type { CurveMessage, FilterAction, Quotes } from "../../shared/messages/messages.ts";
import type { CurveSettings } from "../../shared/messages/settings.ts";
import { checkConvention } from "../../shared/pipeline/commands/publish-load.ts";
import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import { deadLetter, type Refusal } from "../../shared/pipeline/consumer/dead-letters.ts";
import { topicPartitionOf } from "../../shared/pipeline/ports/ports.ts";
import {
  earlierObservations,
  type Observation,
  observations,
  regressors,
} from "../../shared/pipeline/store/curve-tables.ts";
import { FILTER } from "../../shared/pipeline/store/stored-curve-head.ts";
import { revisionKey } from "../../shared/pipeline/store/table.ts";
import { checkDate, checkedQuotes } from "../../shared/rates/curves/check.ts";
import { CONTINUOUS_ZERO } from "../../shared/rates/curves/convention.ts";
import { canonicalTenor } from "../../shared/rates/curves/tenor.ts";
import { type IsoDate, isAfter, laterOf } from "../../shared/rates/dates/dates.ts";
import { lastOf, zip } from "../../shared/util/collections.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";
import { applyAction } from "./actions.ts";
import { trackLoad } from "./loads.ts";
import { applySettings, requestSettings } from "./settings.ts";
import type { FilterTransaction } from "./transaction.ts";

export type FilterInput = CurveMessage | FilterAction;

type Regressors = Extract<CurveMessage, { type: "regressors" }>;

/** The observations that a batch of quotes may change, as they stand after the messages so far. */
type ObservationsByDate = Map<IsoDate, Observation>;

/** Merges the messages of one partition that this curve has not had yet. Those that it refuses become dead letters. */
export async function mergeMessages(
  transaction: FilterTransaction,
  received: readonly Received<FilterInput>[],
): Promise<void> {
  // The configuration may have changed since the curve's last commit.
  applySettings(transaction);

  const headBefore = transaction.head;
  const { offsets } = headBefore.input;
  const unseen = received.filter(({ delivery }) => delivery.offset >= (offsets[topicPartitionOf(delivery)] ?? 0));
  const known = await storedObservations(transaction, unseen);

  const refusals: Refusal[] = [];
  for (const { message, delivery } of unseen) {
    try {
      await mergeMessage(transaction, message, known);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ delivery, reason: error.message });
    }
  }

  // Messages that changed nothing would change nothing again, so they are not worth a commit.
  if (transaction.head !== headBefore) {
    const { delivery } = lastOf(unseen);
    transaction.updateInput({ offsets: { ...offsets, [topicPartitionOf(delivery)]: delivery.offset + 1 } });
  }
  // Dead letters are stored first: once the commit has moved the curve's offset, a crash would lose them.
  await deadLetter(transaction.context, FILTER, refusals);
}

/** In one read. Days after the newest have nothing stored. */
function storedObservations(
  transaction: FilterTransaction,
  received: readonly Received<FilterInput>[],
): Promise<ObservationsByDate> {
  const { newest } = transaction.head.input;
  const dates = received.flatMap(({ message }) => (message.type === "quotes" ? message.date : []));
  const earlierDates = dates.filter((date) => !isAfter(date, newest));
  return transaction.getMany(observations, earlierDates);
}

function mergeMessage(
  transaction: FilterTransaction,
  message: FilterInput,
  known: ObservationsByDate,
): Promise<void> | void {
  switch (message.type) {
    case "quotes":
      return mergeQuotes(transaction, message, known);
    case "regressors":
      return mergeRegressors(transaction, message);
    case "settings":
      return requestSettings(transaction, message.settings as Partial<CurveSettings>);
    default:
      return applyAction(transaction, message);
  }
}

function mergeQuotes(transaction: FilterTransaction, message: Quotes, known: ObservationsByDate): void {
  const { date, through } = message;
  const { input, setup } = transaction.head;
  const convention = input.convention ?? message.convention ?? CONTINUOUS_ZERO;
  if (message.convention) checkConvention(transaction.curve, convention, message.convention);
  const now = new Date(transaction.now);
  checkDate(date, now);
  if (through !== undefined) checkDate(through, now);
  const quotes = checkedQuotes(message, convention);

  const before = known.get(date);
  const observation = revisedObservation(before, message, quotes);
  if (observation) {
    if (before) transaction.put(earlierObservations, revisionKey(date, before.revision), before);
    transaction.put(observations, date, observation);
    known.set(date, observation);
    transaction.noteChangedDay(date);
    transaction.updateInput({ convention, newest: laterOf(date, input.newest) });
    // A curve goes live on the last day of its first load.
    if (setup.goLive === null) transaction.updateSetup({ goLive: through ?? date });
  }
  trackLoad(transaction, message);
}

/**
 * The day after a message, or nothing if the message changes nothing. A new value is a correction, an absent tenor
 * stays, and a quote goes only when it is withdrawn.
 */
function revisedObservation(
  before: Observation | undefined,
  message: Quotes,
  quotes: ReadonlyMap<number, number>,
): Observation | undefined {
  const earlierMessages = before?.messages ?? [];
  if (message.id !== undefined && earlierMessages.includes(message.id)) return undefined;

  const earlierQuotes = before ? zip(before.tenors, before.rates) : [];
  const rateByTenor = new Map([...earlierQuotes, ...quotes]);
  for (const tenor of message.withdraw ?? []) rateByTenor.delete(canonicalTenor(tenor));
  if (!before && rateByTenor.size === 0) return undefined;

  const ascendingQuotes = [...rateByTenor].sort(([shorter], [longer]) => shorter - longer);
  const tenors = ascendingQuotes.map(([tenor]) => tenor);
  const rates = ascendingQuotes.map(([, rate]) => rate);
  const contracts = message.contracts ?? before?.contracts;
  const id = digest([message.date, tenors, rates, contracts]);
  if (id === before?.id) return undefined;

  return {
    date: message.date,
    tenors,
    rates,
    id,
    contracts,
    revision: (before?.revision ?? 0) + 1,
    source: message.source,
    messages: message.id === undefined ? earlierMessages : [...earlierMessages, message.id],
  };
}

async function mergeRegressors(transaction: FilterTransaction, message: Regressors): Promise<void> {
  const { date, values } = message;
  const before = await transaction.get(regressors, date);
  if (String(before?.values) !== String(values)) {
    transaction.put(regressors, date, { date, values });
    transaction.noteChangedDay(date);
    transaction.updateInput({ hasRegressors: true });
  }
  trackLoad(transaction, message);
}
