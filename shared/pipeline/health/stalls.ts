// Notices a partition whose messages wait while the group's offset stands still.

import type { Offsets } from "../ports/ports.ts";

export interface Stall {
  /** In milliseconds since 1970. */
  readonly since: number;
  /** On the partitions that stand still. */
  readonly waiting: number;
}

interface Standstill extends Stall {
  readonly offset: number;
}

/** Of one consumer group. */
export class Stalls {
  /** By topic and partition. */
  #standstills = new Map<string, Standstill>();
  #observedAt = 0;
  #committed: Offsets = {};

  /** Whether the offsets that were last seen reach these ends. There is then no need to read them again. */
  isCaughtUp(ends: Offsets): boolean {
    const reachesEnds = Object.entries(ends).every(
      ([topicPartition, end]) => (this.#committed[topicPartition] ?? 0) === end,
    );
    return reachesEnds && this.#standstills.size === 0;
  }

  observe(committed: Offsets, ends: Offsets, now: number): void {
    this.#observedAt = now;
    this.#committed = committed;
    const earlier = this.#standstills;
    this.#standstills = new Map();
    for (const [topicPartition, end] of Object.entries(ends)) {
      const offset = committed[topicPartition] ?? 0;
      if (offset >= end) continue;
      const before = earlier.get(topicPartition);
      const since = before?.offset === offset ? before.since : now;
      this.#standstills.set(topicPartition, { offset, since, waiting: end - offset });
    }
  }

  /** What has been seen to stand still for so long. */
  lasting(milliseconds: number): Stall | undefined {
    const stalled = [...this.#standstills.values()].filter(({ since }) => this.#observedAt - since >= milliseconds);
    if (stalled.length === 0) return undefined;
    return {
      since: Math.min(...stalled.map(({ since }) => since)),
      waiting: stalled.reduce((sum, { waiting }) => sum + waiting, 0),
    };
  }
}
