// Whether a store can be used. One without a mark beside a used bus was lost.

import { InputError } from "../../util/errors.ts";
import type { Ports, Store } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { adoptFormat, type Mark, markStore, newestFormat, readMark } from "../store/mark.ts";
import { advancePosition, readerOf } from "../store/read-positions.ts";
import { INPUT_TOPICS, READERS } from "./bus-check.ts";

const LOST = "The store is empty, but its topics have been consumed before. Run `tenorline restore --from-topics`.";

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

function newerFormatError(store: Store, { format }: Mark): InputError | undefined {
  const newest = newestFormat(store);
  if (format <= newest) return undefined;
  return new InputError(`The store has format ${format}, and this Tenorline reads up to ${newest}. Upgrade it.`);
}

/** Refuses a newer format, and has the store write the one that it is marked with. */
export function checkFormat(store: Store, mark: Mark): void {
  const error = newerFormatError(store, mark);
  if (error) throw error;
  adoptFormat(store, mark);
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
  checkFormat(ports.store, mark);
  if (mark.condition === "restoring") {
    throw new InputError("A restore into this store has not finished. Wait for it, or run it again.");
  }
}

export async function assertStoreIntact(context: Pick<ServiceContext, "store" | "fail">): Promise<void> {
  const mark = await readMark(context.store);
  const ofNewerFormat = mark && newerFormatError(context.store, mark);
  if (!ofNewerFormat && mark?.condition === "whole") return;
  const error = ofNewerFormat ?? new InputError(LOST);
  context.fail(error);
  throw error;
}
