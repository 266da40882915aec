// The mark says which format a store holds. Its absence beside a used bus means that the store was lost.

import { FORMAT } from "../../messages/messages.ts";
import { InputError } from "../../util/errors.ts";
import { type Ports, type Store, SYSTEM } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { OutboxWriter, readHead } from "../store/outbox-writer.ts";
import { advancePosition, readerOf } from "../store/read-positions.ts";
import { INPUT_TOPICS, READERS } from "./bus-check.ts";

interface Mark {
  readonly format: number;
  readonly condition: "whole" | "restoring";
}

const MARK = "mark";
const LOST = "The store is empty, but its topics have been consumed before. Run `tenorline restore --from-topics`.";

export const readMark = (store: Store) => readHead<Mark>(store, SYSTEM, MARK);

export async function markStore(ports: Ports, condition: Mark["condition"]): Promise<void> {
  await new OutboxWriter<Mark>(ports, MARK).update(SYSTEM, () => ({ state: { format: FORMAT, condition } }));
}

/** What expired from the topics before there was a store is no loss of this one's. */
async function markNewStore(ports: Ports): Promise<void> {
  for (const [topicPartition, next] of Object.entries(await ports.bus.starts(INPUT_TOPICS))) {
    for (const [group, topics] of Object.entries(READERS)) {
      const reader = readerOf(group, topicPartition);
      if (next > 0 && topics.includes(reader.topic))
        await advancePosition(ports, { ...reader, next, readAt: undefined });
    }
  }
  await markStore(ports, "whole");
}

/** Marks a new store, and refuses one that is lost or of a newer format. */
export async function checkStore(ports: Ports): Promise<void> {
  let mark = await readMark(ports.store);
  if (mark === undefined) {
    const offsets = await ports.bus.committed("filter", ["curves"]);
    const hasConsumed = Object.values(offsets).some((offset) => offset > 0);
    if (!hasConsumed) return markNewStore(ports);
    // Another service may have marked it and begun in the meantime.
    mark = await readMark(ports.store);
    if (mark === undefined) throw new InputError(LOST);
  }
  if (mark.format > FORMAT) {
    throw new InputError(`The store has format ${mark.format}, and this Tenorline reads up to ${FORMAT}. Upgrade it.`);
  }
  if (mark.condition === "restoring") {
    throw new InputError("A restore into this store has not finished. Wait for it, or run it again.");
  }
}

export async function assertStoreIntact(context: Pick<ServiceContext, "store" | "fail">): Promise<void> {
  const mark = await readMark(context.store);
  if (mark?.condition === "whole") return;
  const error = new InputError(LOST);
  context.fail(error);
  throw error;
}
