// Messages that met a fault of ours, kept until it is cured. They lie in the SYSTEM scope, so that one read tells of
// all the curves of a batch, and so that a curve needs no head to have them.

import type { Topic } from "../../messages/topics.ts";
import { digest } from "../../util/digest.ts";
import { type Delivery, type Ports, type Store, SYSTEM } from "../ports/ports.ts";
import { OutboxWriter } from "./outbox-writer.ts";
import { Table, within } from "./table.ts";

const ROWS_PER_COMMIT = 1000;

/** One curve's messages that wait for one service. Times are milliseconds since 1970. */
export interface WaitingCurve {
  readonly service: string;
  readonly curve: string;
  /** The numbers of the first message that waits, and of the next to be added. */
  readonly first: number;
  readonly next: number;
  /** By topic: the number of its latest wake-up. While that waits, no other is added. */
  readonly wakeUps: Readonly<Partial<Record<Topic, number>>>;
  readonly since: number;
  /** In a row, since the service last started. */
  readonly failures: number;
  readonly error: string;
  readonly dueAt: number;
}

/** By `waitingKey`. */
export const waitingCurves = new Table<WaitingCurve>("waiting-curves");
export const waitingKey = (service: string, curve: string) => `${service}/${digest(curve)}`;

/** By `waitingMessageKey`. */
export const waitingMessages = new Table<Delivery>("waiting-messages");
export function waitingMessageKey({ service, curve }: WaitingCurve, number: number): string {
  return `${waitingKey(service, curve)}/${String(number).padStart(12, "0")}`;
}

/** Its head is the number of the next message, so that no number is used twice. */
export const waitingWriter = (ports: Ports, service: string) => new OutboxWriter<number>(ports, `waiting/${service}`);

export const waitingCount = ({ first, next }: WaitingCurve): number => next - first;

/** By default of all services. */
export function readWaitingCurves(store: Store, service?: string): Promise<WaitingCurve[]> {
  return waitingCurves.range(store, SYSTEM, service === undefined ? {} : within(`${service}/`));
}

/** The writes that take a curve's messages before number `end` off its queue. */
export function removalsBefore(waiting: WaitingCurve, end: number) {
  const numbers = Array.from({ length: end - waiting.first }, (_, i) => waiting.first + i);
  const removals = numbers.map((number) => waitingMessages.remove(waitingMessageKey(waiting, number)));
  const key = waitingKey(waiting.service, waiting.curve);
  const entry = end === waiting.next ? waitingCurves.remove(key) : waitingCurves.put(key, { ...waiting, first: end });
  return [...removals, entry];
}

/** For a curve that is being deleted. */
export async function discardWaitingMessages(ports: Ports, curve: string): Promise<void> {
  const all = await readWaitingCurves(ports.store);
  for (const { service } of all.filter((waiting) => waiting.curve === curve)) {
    const removeSome = async (state = 0) => {
      const waiting = await waitingCurves.get(ports.store, SYSTEM, waitingKey(service, curve));
      if (!waiting) return undefined;
      return { state, writes: removalsBefore(waiting, Math.min(waiting.next, waiting.first + ROWS_PER_COMMIT)) };
    };
    const writer = waitingWriter(ports, service);
    let change = await writer.update(SYSTEM, removeSome);
    while (change) change = await writer.update(SYSTEM, removeSome);
  }
}
