import type { Topic } from "../../messages/topics.ts";
import type { Bus, Ports } from "../ports/ports.ts";
import { readWaitingCurves, waitingCount } from "../store/waiting-messages.ts";

/** Each consumer group, named after its service, and what it reads. */
export const CONSUMERS = {
  filter: ["curves", "parameters", "actions"],
  estimator: ["refits"],
  hedger: ["states", "actions"],
  alerter: ["states", "parameters", "hedges", "actions"],
} as const satisfies Record<string, readonly Topic[]>;

/** By service, and by default of all: the messages that it has yet to finish, on the bus or waiting in the store. */
export async function backlogs({ bus, store }: Ports, services?: readonly string[]): Promise<Record<string, number>> {
  // In this order, since a message is put in the store before its offset moves.
  const counts = await lags(bus, services);
  for (const waiting of await readWaitingCurves(store)) {
    const count = counts[waiting.service];
    if (count !== undefined) counts[waiting.service] = count + waitingCount(waiting);
  }
  return counts;
}

/** On the bus alone. By service; by default of all. */
export async function lags(
  bus: Bus,
  services: readonly string[] = Object.keys(CONSUMERS),
): Promise<Record<string, number>> {
  const groups = Object.entries<readonly Topic[]>(CONSUMERS).filter(([group]) => services.includes(group));
  const entries = groups.map(async ([group, topics]) => [group, await lagOf(bus, group, topics)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** How many messages a group has yet to finish. */
export async function lagOf(bus: Bus, group: string, topics: readonly Topic[]): Promise<number> {
  const committed = await bus.committed(group, topics);
  const ends = await bus.ends(topics);
  let lag = 0;
  for (const [topicPartition, end] of Object.entries(ends)) {
    lag += Math.max(0, end - (committed[topicPartition] ?? 0));
  }
  return lag;
}
