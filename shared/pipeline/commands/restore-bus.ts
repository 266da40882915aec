// Goes on after Kafka has lost data. The store's offsets move to where the topics have messages that it has not had,
// and each curve is copied to the topics as a snapshot, so that they can restore a lost store again.

import { randomUUID } from "node:crypto";
import { envelope, TOPICS } from "../../messages/topics.ts";
import { InputError } from "../../util/errors.ts";
import { firstUnread, INPUT_TOPICS, positionsOf, READERS } from "../consumer/bus-check.ts";
import { checkFormat } from "../consumer/format-check.ts";
import { type Offsets, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { ALERTER, type AlerterHead } from "../store/alert-tables.ts";
import { bookPrefix, hedges, storedBooks } from "../store/hedge-tables.ts";
import { readMark } from "../store/mark.ts";
import { OutboxWriter, readHead } from "../store/outbox-writer.ts";
import { type ReadPosition, setPosition } from "../store/read-positions.ts";
import { curveHead, FILTER, type StoredCurveHead } from "../store/stored-curve-head.ts";
import { deadLetters, deletions, usedIdentities } from "../store/system-tables.ts";
import { after, within } from "../store/table.ts";
import { versions } from "../store/version-tables.ts";
import { discardWaitingMessages, readWaitingCurves, waitingMessages } from "../store/waiting-messages.ts";
import { LONGEST_PART, stampAction } from "./actions.ts";
import { emitCurve } from "./backup.ts";

type Context = Pick<ServiceContext, "bus" | "store" | "clock">;

/** It can be run again after an interruption: the offsets move last, so until then the services do not start. */
export async function restoreBus(context: Context): Promise<void> {
  const { bus, store } = context;
  const mark = await readMark(store);
  if (mark) checkFormat(store, mark);
  if (mark?.condition !== "whole") {
    throw new InputError("The store is not whole, so it cannot refill the topics. Restore it from a backup.");
  }

  const positions = await positionsToResume(context);
  const ends = { ...(await bus.ends(TOPICS)), ...inputOffsets(positions) };
  const ofFilter = inputOffsets(positions.filter(({ group }) => group === FILTER));
  const curves = await store.scopes();
  for (const curve of curves) {
    await moveFilterOffsets(context, curve, ofFilter);
    await publishSnapshot(context, curve, ends);
    await repeatForAlerter(context, curve);
  }

  for (const { key: curve, value } of await store.range(SYSTEM, deletions.name)) {
    if (!curves.includes(curve)) await repeatDeletion(context, curve, withinOffsets(JSON.parse(value), ends));
  }
  for await (const letters of deadLetters.pages(store, SYSTEM)) {
    await bus.publish(letters.map((letter) => envelope("dead-letters", letter)));
  }
  await resendWaitingMessages(context);
  for (const position of positions) await setPosition(context, position);
}

/** They have the offsets of the lost log. */
async function resendWaitingMessages(context: Context): Promise<void> {
  const { bus, store } = context;
  for await (const page of waitingMessages.pages(store, SYSTEM)) {
    await bus.publish(page.map(({ topic, key, value }) => ({ topic, key, value })));
  }
  for (const { curve } of await readWaitingCurves(store)) await discardWaitingMessages(context, curve);
}

async function positionsToResume(context: Context): Promise<ReadPosition[]> {
  const positions = await positionsOf(context, Object.keys(READERS));
  return Promise.all(
    positions.map(async (position) => {
      const { group, topic, partition, start } = position;
      const next = Math.max(start, await firstUnread(context.bus, position));
      return { group, topic, partition, next, readAt: undefined };
    }),
  );
}

/** The input before these offsets has been read by every group, and so is part of a snapshot. */
function inputOffsets(positions: readonly ReadPosition[]): Offsets {
  const offsets: Record<string, number> = {};
  for (const position of positions.filter(({ topic }) => INPUT_TOPICS.includes(topic))) {
    const topicPartition = topicPartitionOf(position);
    offsets[topicPartition] = Math.min(position.next, offsets[topicPartition] ?? position.next);
  }
  return offsets;
}

/** Offsets that were counted on the lost log must not pass over the new one's messages. */
function withinOffsets(offsets: Offsets, limits: Offsets): Offsets {
  const entries = Object.entries(offsets).map(([key, offset]) => [key, Math.min(offset, limits[key] ?? 0)]);
  return Object.fromEntries(entries);
}

async function moveFilterOffsets(context: Context, curve: string, limits: Offsets): Promise<void> {
  await new OutboxWriter<StoredCurveHead>(context, FILTER).update(
    curve,
    (head) => head && { state: { ...head, offsets: withinOffsets(head.offsets, limits) } },
  );
}

async function publishSnapshot(context: Context, curve: string, ends: Offsets): Promise<void> {
  const { bus, store, clock } = context;
  const id = randomUUID();
  let parts = 0;
  await emitCurve(store, curve, async (line) => {
    const text = `${JSON.stringify(line)}\n`;
    for (let start = 0; start < text.length; start += LONGEST_PART) {
      const part = { snapshot: id, index: parts, text: text.slice(start, start + LONGEST_PART) };
      await bus.publish([envelope("actions", stampAction({ type: "snapshot-part", curve, ...part }, clock.now()))]);
      parts += 1;
    }
  });

  const used = (await curveHead(store, curve))?.history.used;
  await voidBefore(context, { type: "snapshot", curve, id, parts, ends, used });
}

/** The alerter may not have come to these. It raises no alert twice. */
async function repeatForAlerter({ bus, store }: Context, curve: string): Promise<void> {
  for await (const page of versions.pages(store, curve)) {
    await bus.publish(page.map((version) => envelope("parameters", version)));
  }
  const seen = new Map((await readHead<AlerterHead>(store, curve, ALERTER))?.hedged);
  for (const book of await storedBooks(store, curve)) {
    for await (const page of hedges.pages(store, curve, within(bookPrefix(book), { from: after(seen.get(book)) }))) {
      await bus.publish(page.map((hedge) => envelope("hedges", hedge)));
    }
  }
}

async function repeatDeletion(context: Context, curve: string, ends: Offsets): Promise<void> {
  const used = await usedIdentities.get(context.store, SYSTEM, curve);
  await voidBefore(context, { type: "delete", curve, ends, used });
}

async function voidBefore<Action extends { type: string; curve: string; ends: Offsets }>(
  context: Context,
  action: Action,
) {
  const publish = [envelope("actions", stampAction(action, context.clock.now()))];
  const change = { state: null, writes: [deletions.put(action.curve, action.ends)], publish };
  await new OutboxWriter<null>(context, deletions.name).update(SYSTEM, () => change);
}
