// Step 1: takes messages into the curve's observations, regressors and settings. Nothing is filtered here.

import type { CurveMessage, FilterAction, Quotes } from "../../shared/messages/messages.ts";
import type { CurveSettings } from "../../shared/messages/settings.ts";
import type { Received } from "../../shared/pipeline/consumer/consume.ts";
import { deadLetter, type Refusal } from "../../shared/pipeline/consumer/dead-letters.ts";
import { type Delivery, topicPartitionOf } from "../../shared/pipeline/ports/ports.ts";
import { regressors } from "../../shared/pipeline/store/curve-tables.ts";
import { FILTER } from "../../shared/pipeline/store/stored-curve-head.ts";
import { lastOf } from "../../shared/util/collections.ts";
import { InputError } from "../../shared/util/errors.ts";
import { applyAction } from "./actions.ts";
import { type HoldPolicy, holdDoubtfulQuotes } from "./holds.ts";
import { trackLoad } from "./loads.ts";
import { type Merge, mergeQuotes, releaseLoad } from "./merge-quotes.ts";
import { ObservationEditor } from "./observation-editor.ts";
import { applySettings, requestSettings } from "./settings.ts";
import { stampOf } from "./stamps.ts";
import { undoLoad, withdrawQuotes } from "./take-back.ts";
import type { FilterTransaction } from "./transaction.ts";

export type FilterInput = CurveMessage | FilterAction;

type Regressors = Extract<CurveMessage, { type: "regressors" }>;

/** Merges the messages that this curve has not had yet. Those that it refuses become dead letters. */
export async function mergeMessages(
  transaction: FilterTransaction,
  received: readonly Received<FilterInput>[],
  policy: HoldPolicy = holdDoubtfulQuotes,
): Promise<void> {
  // The configuration may have changed since the curve's last commit.
  applySettings(transaction);

  const headBefore = transaction.head;
  const { offsets } = headBefore.input;
  const unseen = received.filter(({ delivery }) => delivery.offset >= (offsets[topicPartitionOf(delivery)] ?? 0));
  if (unseen.length === 0) return;

  const refusals: Refusal[] = [];
  const merge = { transaction, policy, editor: new ObservationEditor(transaction), orRefuse: refusingInto(refusals) };
  await merge.editor.read(unseen.flatMap(({ message }) => (message.type === "quotes" ? message.date : [])));
  await mergeInOrder(merge, unseen);

  // Messages that changed nothing would change nothing again, so they are not worth a commit.
  if (transaction.head !== headBefore || !transaction.isEmpty) {
    const reached = Object.fromEntries(unseen.map(({ delivery }) => [topicPartitionOf(delivery), delivery.offset + 1]));
    transaction.updateInput({ offsets: { ...offsets, ...reached } });
  }
  // Dead letters are stored first: once the commit has moved the curve's offset, a crash would lose them.
  await deadLetter(transaction.context, FILTER, refusals);
}

function refusingInto(refusals: Refusal[]): Merge["orRefuse"] {
  return async (delivery, step) => {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push({ delivery, reason: error.message });
      return undefined;
    }
  };
}

function isSameLoad(earlier: Quotes, later: Quotes): boolean {
  if (earlier.load !== undefined || later.load !== undefined) return earlier.load === later.load;
  return earlier.through !== undefined && earlier.through === later.through && earlier.date < later.date;
}

/** The consecutive quotes of one load are merged together, since they are judged together. */
async function mergeInOrder(merge: Merge, received: readonly Received<FilterInput>[]): Promise<void> {
  let ofLoad: Received<Quotes>[] = [];
  for (const { message, delivery } of received) {
    if (ofLoad.length > 0 && (message.type !== "quotes" || !isSameLoad(lastOf(ofLoad).message, message))) {
      await mergeQuotes(merge, ofLoad);
      ofLoad = [];
    }
    if (message.type === "quotes") ofLoad.push({ message, delivery });
    else await merge.orRefuse(delivery, () => mergeOther(merge, message, delivery));
  }
  if (ofLoad.length > 0) await mergeQuotes(merge, ofLoad);
}

function mergeOther(merge: Merge, message: Exclude<FilterInput, Quotes>, delivery: Delivery): Promise<void> | void {
  const { transaction } = merge;
  switch (message.type) {
    case "regressors":
      return mergeRegressors(transaction, message);
    case "settings":
      return requestSettings(transaction, message.settings as Partial<CurveSettings>);
    case "withdraw":
      return withdrawQuotes(merge, message, stampOf(delivery));
    case "undo-load":
      return undoLoad(merge, message, stampOf(delivery));
    case "release-load":
      return releaseLoad(merge, message.load, stampOf(delivery));
    default:
      return applyAction(transaction, message);
  }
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
