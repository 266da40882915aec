import type { Topic } from "../../messages/topics.ts";
import type { Bus } from "../ports/ports.ts";

/** Each consumer group, named after its service, and what it reads. */
export const CONSUMERS = {
  filter: ["curves", "parameters", "actions"],
  estimator: ["refits"],
  hedger: ["states", "actions"],
  alerter: ["states", "parameters", "hedges", "actions"],
} as const satisfies Record<string, readonly Topic[]>;

/** By service; by default of all. */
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
