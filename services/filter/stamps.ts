// Producers hash a key in different ways, so one curve's messages may lie on several partitions and be read in any
// order. Each quote therefore remembers when it was sent, and the one that was sent last counts.

import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import type { Stamp } from "../../shared/pipeline/store/curve-head.ts";
import type { Observation } from "../../shared/pipeline/store/curve-tables.ts";
import type { Years } from "../../shared/rates/curves/units.ts";
import { groupBy } from "../../shared/util/collections.ts";

/** None on the embedded bus, which has one partition. */
export function stampOf({ sentAt, partition }: Delivery): Stamp | undefined {
  return sentAt === undefined ? undefined : { at: sentAt, partition };
}

/** Whether a message was sent before one that has been read already. Within a partition the clocks do not count. */
export function isSentBefore(stamp: Stamp | undefined, read: Stamp | undefined): boolean {
  if (!stamp || !read || stamp.partition === read.partition) return false;
  return stamp.at === read.at ? stamp.partition < read.partition : stamp.at < read.at;
}

export function stampsByTenor(day: Observation | undefined): Map<Years, Stamp> {
  const stamps = new Map<Years, Stamp>();
  for (const { at, partition, tenors } of day?.sent ?? []) {
    for (const tenor of tenors ?? day?.tenors ?? []) stamps.set(tenor, { at, partition });
  }
  return stamps;
}

/** As an observation with these tenors stores them. */
export function storedStamps(stamps: ReadonlyMap<Years, Stamp>, quoted: readonly Years[]): Observation["sent"] {
  if (stamps.size === 0) return undefined;
  const groups = groupBy(stamps, ([, { at, partition }]) => `${at}/${partition}`);
  return [...groups.values()].flatMap((group) => {
    const stamp = group[0]?.[1];
    const tenors = group.map(([tenor]) => tenor);
    const isAll = tenors.length === quoted.length && tenors.every((tenor) => quoted.includes(tenor));
    return stamp ? { ...stamp, ...(!isAll && { tenors }) } : [];
  });
}
