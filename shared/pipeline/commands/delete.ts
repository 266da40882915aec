import { envelope, TOPICS } from "../../messages/topics.ts";
import { type Delivery, type Offsets, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { deletions } from "../store/system-tables.ts";
import { discardWaitingMessages } from "../store/waiting-messages.ts";
import { stampAction } from "./actions.ts";

/** Whether a message was sent before its curve was deleted. */
export function isVoid(deleted: ReadonlyMap<string, Offsets>, message: Delivery): boolean {
  const endAtDeletion = deleted.get(message.key)?.[topicPartitionOf(message)];
  return endAtDeletion !== undefined && message.offset < endAtDeletion;
}

/** Removes a curve from the store. Its messages stay on the topics, marked as void. */
export async function deleteCurve(
  context: Pick<ServiceContext, "bus" | "store" | "clock">,
  curve: string,
): Promise<void> {
  const ends = await context.bus.ends(TOPICS);
  const action = stampAction({ type: "delete", curve, ends }, context.clock.now());
  const change = { state: null, writes: [deletions.put(curve, ends)], publish: [envelope("actions", action)] };
  await new OutboxWriter<null>(context, deletions.name).update(SYSTEM, () => change);
  await discardWaitingMessages(context, curve);
  await context.store.drop(curve);
}
