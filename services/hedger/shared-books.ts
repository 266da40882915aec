// Two hedgers with different settings for one book would take turns at changing its positions. So the one that started
// first keeps the book until it stops.

import type { OtherHedger, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { digest } from "../../shared/util/digest.ts";

export class SharedBooks {
  readonly #context: ServiceContext;
  /** By book. */
  readonly #settings: ReadonlyMap<string, string>;
  readonly #keepers = new Map<string, OtherHedger>();

  constructor(context: ServiceContext) {
    this.#context = context;
    this.#settings = new Map(context.config.books.map((book) => [book.id, digest(book)]));
  }

  /** Whether a book is left to a hedger that may have been killed, and may soon be known to be gone. */
  get isUndecided(): boolean {
    return [...this.#keepers.values()].some(({ isSeenAlive }) => !isSeenAlive);
  }

  /** As `mayHedge` last found. */
  isLeftToAnother({ id }: HedgedBook): boolean {
    return this.#keepers.has(id);
  }

  async mayHedge({ id }: HedgedBook): Promise<boolean> {
    const others = await this.#others();
    const keeper = others.find((other) => other.isEarlier && other.books.has(id) && this.#differs(other, id));
    if (!keeper) {
      this.#keepers.delete(id);
      return true;
    }
    if (!this.#keepers.has(id)) {
      this.#context.log.warn(
        { book: id },
        "A hedger that started earlier has other settings for this book, and keeps it",
      );
    }
    this.#keepers.set(id, keeper);
    return false;
  }

  /** A configured book takes the place of a saved one, so a hedger that lacks it must leave that id alone. */
  async isConfiguredElsewhere(id: string): Promise<boolean> {
    const others = await this.#others();
    return others.some((other) => other.books.has(id));
  }

  /** The books that no message can be relied on for, since their wake-ups may go to a hedger that leaves them alone. */
  async contested(): Promise<Set<string>> {
    const others = await this.#others();
    const ids = others.length === 0 ? [] : [...this.#settings.keys()];
    return new Set([...this.#keepers.keys(), ...ids.filter((id) => others.some((other) => this.#differs(other, id)))]);
  }

  #differs(other: OtherHedger, id: string): boolean {
    return other.books.get(id) !== this.#settings.get(id);
  }

  async #others(): Promise<readonly OtherHedger[]> {
    return (await this.#context.peers?.hedgersWithOtherBooks()) ?? [];
  }
}
