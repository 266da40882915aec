// Observations, parameter versions and published states. The filter screens and steps again when it starts.

import {
  type LoggedAction,
  loggedActionSchema,
  parameterVersionSchema,
  stateMessageSchema,
} from "../../../../shared/messages/messages.ts";
import { type Delivery, type Offsets, topicPartitionOf } from "../../../../shared/pipeline/ports/ports.ts";
import { INGEST } from "../../../../shared/pipeline/store/ingest-head.ts";
import { earlierStates, stateKey, states } from "../../../../shared/pipeline/store/state-tables.ts";
import { FILTER, type StoredCurveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { revisionKey } from "../../../../shared/pipeline/store/table.ts";
import {
  versionKey,
  versions,
  voidVersionKey,
  voidVersions,
} from "../../../../shared/pipeline/store/version-tables.ts";
import { isAfter } from "../../../../shared/rates/dates/dates.ts";
import { getOrCreate, zip } from "../../../../shared/util/collections.ts";
import { digest } from "../../../../shared/util/digest.ts";
import { CurveWriter } from "../../../filter/curve-writer.ts";
import type { HoldOf, HoldPolicy } from "../../../filter/holds.ts";
import { type FilterInput, mergeMessages } from "../../../filter/merge.ts";
import { decodeFilterInput } from "../../../filter/service.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

/** The messages from `unread` on are left to the filter, which must judge whether to hold them. */
export async function restoreCurves(restore: TopicRestore, unread: Offsets): Promise<void> {
  const writer = new CurveWriter(restore.context);
  const policies = new Map<string, HoldPolicy>();
  function merge(curve: string, batch: readonly Delivery[]): Promise<void> {
    const read = batch.filter((delivery) => delivery.offset < (unread[topicPartitionOf(delivery)] ?? 0));
    const policy = getOrCreate(policies, curve, () => holdAsLogged(restore.actionsOf(curve, loggedActionSchema)));
    return mergeOnly(writer, curve, read, policy);
  }

  for (const curve of restore.actionsByCurve.keys()) {
    const lastReading = restore.actionsOf(curve, loggedActionSchema).findLast((action) => action.type === "reading");
    await restore.write(curve, INGEST, () => lastReading?.reading);
  }
  await restore.replay("curves", merge);
  await restore.replay("parameters", (curve, batch) => restoreVersions(restore, curve, batch));
  await restore.replay("states", (curve, batch) => restoreStates(restore, curve, batch));
  // The actions come last, since a pin names a version.
  for (const [curve, actions] of restore.actionsByCurve) await merge(curve, actions);

  // The refits that were made void have been restored as such.
  for (const curve of await restore.context.store.scopes()) {
    await restore.write<StoredCurveHead>(curve, FILTER, (_, head) =>
      head?.loads?.voidRefits ? { ...head, loads: { ...head.loads, voidRefits: undefined } } : undefined,
    );
  }
}

/** Holds the messages that the filter held. One that was sent again and let in is held only as often as it was. */
function holdAsLogged(actions: readonly LoggedAction[]): HoldPolicy {
  const reasonsByMessage = new Map<string, Map<string, string>>();
  for (const action of actions.filter((logged) => logged.type === "hold")) {
    for (const [message, position] of zip(action.messages, action.positions)) {
      getOrCreate(reasonsByMessage, message, () => new Map()).set(position, action.reason);
    }
  }

  const holdOf: HoldOf = async ({ delivery }) => {
    const reasons = reasonsByMessage.size > 0 ? reasonsByMessage.get(digest(delivery.value)) : undefined;
    const [first] = reasons ?? [];
    if (!first) return undefined;
    const [position, reason] = first;
    reasons?.delete(position);
    return { reason, isOtherMarket: false };
  };
  return async () => holdOf;
}

function decodeIfValid(delivery: Delivery): FilterInput | undefined {
  try {
    return decodeFilterInput(delivery);
  } catch {
    return undefined;
  }
}

async function mergeOnly(
  writer: CurveWriter,
  curve: string,
  batch: readonly Delivery[],
  policy: HoldPolicy,
): Promise<void> {
  const received = batch.flatMap((delivery) => {
    const message = decodeIfValid(delivery);
    return message?.curve === curve ? { message, delivery } : [];
  });
  await writer.commit(curve, { mayCreate: received.length > 0 }, async (transaction) => {
    await mergeMessages(transaction, received, policy);
    return transaction.toCommit({ more: false });
  });
}

function restoreVersions(restore: TopicRestore, curve: string, batch: readonly Delivery[]): Promise<void> {
  return restore.write<StoredCurveHead>(curve, FILTER, async (transaction, head) => {
    for (const version of messagesOf(parameterVersionSchema, batch)) {
      const key = versionKey(version.model, version.generation, version.asOf);
      if (version.void) {
        transaction.put(voidVersions, voidVersionKey(version), version);
        const standing = await transaction.get(versions, key);
        if (standing?.retractions === version.retractions) transaction.remove(versions, key);
      } else {
        transaction.put(versions, key, version);
      }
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
