// Observations, parameter versions and published states. The filter screens and steps again when it starts.

import {
  loggedActionSchema,
  parameterVersionSchema,
  stateMessageSchema,
} from "../../../../shared/messages/messages.ts";
import type { Delivery } from "../../../../shared/pipeline/ports/ports.ts";
import { INGEST } from "../../../../shared/pipeline/store/ingest-head.ts";
import { earlierStates, stateKey, states } from "../../../../shared/pipeline/store/state-tables.ts";
import { FILTER, type StoredCurveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { revisionKey } from "../../../../shared/pipeline/store/table.ts";
import { versionKey, versions } from "../../../../shared/pipeline/store/version-tables.ts";
import { isAfter } from "../../../../shared/rates/dates/dates.ts";
import { zip } from "../../../../shared/util/collections.ts";
import { CurveWriter } from "../../../filter/curve-writer.ts";
import { type FilterInput, mergeMessages } from "../../../filter/merge.ts";
import { decodeFilterInput } from "../../../filter/service.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

export async function restoreCurves(restore: TopicRestore): Promise<void> {
  const writer = new CurveWriter(restore.context);
  await restore.replay("curves", (curve, batch) => mergeOnly(writer, curve, batch));
  await restore.replay("parameters", (curve, batch) => restoreVersions(restore, curve, batch));
  await restore.replay("states", (curve, batch) => restoreStates(restore, curve, batch));

  // The actions come last, since a pin names a version.
  for (const [curve, actions] of restore.actionsByCurve) {
    await mergeOnly(writer, curve, actions);
    const lastReading = restore.actionsOf(curve, loggedActionSchema).findLast((action) => action.type === "reading");
    await restore.write(curve, INGEST, () => lastReading?.reading);
  }
}

function decodeIfValid(delivery: Delivery): FilterInput | undefined {
  try {
    return decodeFilterInput(delivery);
  } catch {
    return undefined;
  }
}

async function mergeOnly(writer: CurveWriter, curve: string, batch: readonly Delivery[]): Promise<void> {
  const received = batch.flatMap((delivery) => {
    const message = decodeIfValid(delivery);
    return message?.curve === curve ? { message, delivery } : [];
  });
  await writer.commit(curve, { mayCreate: received.length > 0 }, async (transaction) => {
    await mergeMessages(transaction, received);
    return transaction.toCommit({ more: false });
  });
}

function restoreVersions(restore: TopicRestore, curve: string, batch: readonly Delivery[]): Promise<void> {
  return restore.write<StoredCurveHead>(curve, FILTER, (transaction, head) => {
    for (const version of messagesOf(parameterVersionSchema, batch)) {
      transaction.put(versions, versionKey(version.model, version.generation, version.asOf), version);
    }
    return head;
  });
}

/** Each model starts again from its first day, and publishes only what differs from these states. */
function restoreStates(restore: TopicRestore, curve: string, batch: readonly Delivery[]): Promise<void> {
  return restore.write<StoredCurveHead>(curve, FILTER, async (transaction, head) => {
    if (!head) return undefined;
    const messages = messagesOf(stateMessageSchema, batch);
    const keys = messages.map(({ model, date }) => stateKey(model, date));
    const latest = await transaction.getMany(states, keys);
    const models = { ...head.models };

    for (const [key, message] of zip(keys, messages)) {
      const before = latest.get(key);
      if (before && before.revision >= message.revision) continue;
      if (before) transaction.put(earlierStates, revisionKey(key, before.revision), before);
      transaction.put(states, key, message);
      latest.set(key, message);
      if (isAfter(message.date, models[message.model]?.published)) {
        models[message.model] = { final: null, published: message.date };
      }
    }
    return { ...head, models };
  });
}
