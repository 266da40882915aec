// The mark says which format a store holds, and whether it is whole.

import { type Ports, type Store, SYSTEM } from "../ports/ports.ts";
import { OutboxWriter, readHead } from "./outbox-writer.ts";

type Condition = "whole" | "restoring";

export interface Mark {
  readonly format: number;
  readonly condition: Condition;
  /** While curves of an earlier format are being converted: the first that is left, in the order of their ids. */
  readonly convertFrom?: string | undefined;
}

/** After format 1, the condition is called `state`. A running service of that format then misses it, and ends. */
type StoredMark = Mark | (Omit<Mark, "condition"> & { readonly state: Condition });

const MARK = "mark";
const FIRST_FORMAT = 1;

export const newestFormat = (store: Store): number => store.migration?.format ?? FIRST_FORMAT;

function fromStored(stored: StoredMark): Mark {
  if (!("state" in stored)) return stored;
  return { format: stored.format, condition: stored.state, convertFrom: stored.convertFrom };
}

function toStored(mark: Mark): StoredMark {
  if (mark.format === FIRST_FORMAT) return mark;
  return { format: mark.format, state: mark.condition, convertFrom: mark.convertFrom };
}

export async function readMark(store: Store): Promise<Mark | undefined> {
  const stored = await readHead<StoredMark>(store, SYSTEM, MARK);
  return stored && fromStored(stored);
}

/** A store writes its newest format only once it is marked with it. */
export function adoptFormat(store: Store, { format }: Mark): void {
  if (format === newestFormat(store)) store.migration?.begin();
}

/** `change` returns nothing to leave the mark as it is. */
export async function updateMark(ports: Ports, change: (mark: Mark | undefined) => Mark | undefined): Promise<void> {
  await new OutboxWriter<StoredMark>(ports, MARK).update(SYSTEM, (stored) => {
    const mark = change(stored && fromStored(stored));
    return mark && { state: toStored(mark) };
  });
}

/** For a store that holds nothing of an earlier format. */
export async function markStore(ports: Ports, condition: Condition): Promise<void> {
  const mark = { format: newestFormat(ports.store), condition };
  await updateMark(ports, () => mark);
  adoptFormat(ports.store, mark);
}
