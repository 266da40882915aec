// Keeps this process's record in the store, and knows those of the others.

import { total } from "../../math/statistics.ts";
import { digest } from "../../util/digest.ts";
import { SYSTEM, type Write } from "../ports/ports.ts";
import type { OtherHedger, Peers, ServiceContext } from "../ports/service.ts";
import {
  type InstanceIdentity,
  type InstanceRecord,
  type InstanceReport,
  instanceBooks,
  instances,
} from "../store/instance-tables.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";

const HEARTBEATS_PER_LIFE = 4;
/** One slow answer of the store must not end a life, however quick the heartbeat. */
const SHORTEST_LIFE_SECONDS = 4;

type Context = Pick<ServiceContext, "bus" | "store" | "clock" | "config">;

const removalsOf = (id: string): Write[] => [instances.remove(id), instanceBooks.remove(id)];

export class Registration implements Peers {
  readonly identity: InstanceIdentity;
  /** What the next heartbeat says. */
  report: InstanceReport = { problems: [], busyAt: {} };
  /** At the last heartbeat that succeeded, with this instance's own. Empty before the first. */
  records: readonly InstanceRecord[] = [];
  readonly #context: Context;
  /** Its head is the last rank given. */
  readonly #writer: OutboxWriter<number>;
  readonly #lifeMs: number;
  /** By instance. */
  readonly #booksOf = new Map<string, ReadonlyMap<string, string>>();
  readonly #firstExpiry = new Map<string, number>();
  /** By service. */
  readonly #turnover = new Map<string, number>();
  #beatAt: number | undefined;
  #removesFrom = 0;
  #beating: Promise<void> | undefined;

  constructor(context: Context, identity: InstanceIdentity) {
    this.identity = identity;
    this.#context = context;
    this.#writer = new OutboxWriter(context, instances.name);
    this.#lifeMs = 1000 * Math.max(SHORTEST_LIFE_SECONDS, HEARTBEATS_PER_LIFE * context.config.health.heartbeatSeconds);
  }

  /** One at a time, so that they do not pile up while the store gives no answer. */
  beat(): Promise<void> {
    this.#beating ??= this.#beat().finally(() => {
      this.#beating = undefined;
    });
    return this.#beating;
  }

  async leave(): Promise<void> {
    await this.#writer.update(SYSTEM, (state = 0) => ({ state, writes: removalsOf(this.identity.id) }));
  }

  isRunning(service: string): boolean {
    return this.records.some(({ services }) => services.includes(service));
  }

  turnover(services: readonly string[]): number {
    return total(services.map((service) => this.#turnover.get(service) ?? 0));
  }

  async hedgersWithOtherBooks(): Promise<OtherHedger[]> {
    // After a freeze, another hedger may have taken over.
    if (this.#hasMissedBeats() || this.#beatAt === undefined) await this.beat();
    const { id, parts } = this.identity;
    const ownRank = this.records.find((record) => record.id === id)?.rank ?? Number.POSITIVE_INFINITY;
    const others = this.records.filter(
      (other) => other.services.includes("hedger") && other.parts.books !== parts.books,
    );
    return Promise.all(
      others.map(async (other) => ({
        isEarlier: other.rank < ownRank,
        isSeenAlive: other.expiresAt !== this.#firstExpiry.get(other.id),
        books: await this.#books(other.id),
      })),
    );
  }

  async #beat(): Promise<void> {
    const change = await this.#writer.update(SYSTEM, (lastRank = 0) => this.#heartbeat(lastRank));
    this.#beatAt = this.#now();
    const before = this.records;
    this.records = change?.records ?? [];
    if (before.length > 0) this.#countTurnover(before);
    for (const { id, expiresAt } of this.records) {
      if (!this.#firstExpiry.has(id)) this.#firstExpiry.set(id, expiresAt);
    }
  }

  /** By rank, which is new for an instance that was taken for gone and has joined again. */
  #countTurnover(before: readonly InstanceRecord[]): void {
    const onlyIn = (some: readonly InstanceRecord[], others: readonly InstanceRecord[]) =>
      some.filter(({ rank }) => !others.some((other) => other.rank === rank));
    const comeOrGone = [...onlyIn(before, this.records), ...onlyIn(this.records, before)];
    for (const service of comeOrGone.flatMap(({ services }) => services)) {
      this.#turnover.set(service, this.turnover([service]) + 1);
    }
  }

  async #heartbeat(lastRank: number) {
    const { store, config } = this.#context;
    const { id, services } = this.identity;
    const stored = await instances.range(store, SYSTEM);
    const now = this.#now();
    // If this instance could not write, perhaps nobody could. The others get the time to show that they are there.
    if (this.#hasMissedBeats()) this.#removesFrom = now + this.#lifeMs;
    const others = stored.filter((record) => record.id !== id);
    const gone = now < this.#removesFrom ? [] : others.filter(({ expiresAt }) => expiresAt < now);

    // An instance that was taken for gone joins anew, behind those that have taken over its work.
    const before = stored.find((record) => record.id === id);
    const rank = before?.rank ?? lastRank + 1;
    const own = {
      ...this.identity,
      ...this.report,
      rank,
      joinedAt: before?.joinedAt ?? now,
      expiresAt: now + this.#lifeMs,
    };
    const writes = [...gone.flatMap((record) => removalsOf(record.id)), instances.put(id, own)];
    if (!before && services.includes("hedger")) {
      const books = config.books.map((book) => [book.id, digest(book)] as const);
      writes.push(instanceBooks.put(id, books));
    }
    const records = [own, ...others.filter((record) => !gone.includes(record))];
    return { state: Math.max(rank, lastRank), writes, records };
  }

  async #books(id: string): Promise<ReadonlyMap<string, string>> {
    const known = this.#booksOf.get(id);
    if (known) return known;
    const stored = await instanceBooks.get(this.#context.store, SYSTEM, id);
    const books = new Map(stored);
    if (stored) this.#booksOf.set(id, books);
    return books;
  }

  #hasMissedBeats(): boolean {
    return this.#beatAt !== undefined && this.#now() - this.#beatAt > this.#lifeMs / 2;
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}
