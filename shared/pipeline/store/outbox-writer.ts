import { Mutex } from "async-mutex";
import type { Envelope } from "../../messages/topics.ts";
import type { Bus, Head, Ports, Store, Write } from "../ports/ports.ts";

/** A writer's new head, with the rows and the messages that go with it. */
export interface Change<State> {
  readonly state: State;
  readonly writes?: readonly Write[];
  readonly publish?: readonly Envelope[];
}

type Decide<State, Result> = (state: State | undefined) => Promise<Result | undefined> | Result | undefined;

const parseHead = <State>({ value }: Head): State | undefined => (value === undefined ? undefined : JSON.parse(value));

/**
 * Makes one writer's changes happen exactly once: read the head, compute, compare-and-set with an outbox, publish.
 * After a crash between commit and publish, whoever updates that head next publishes the outbox.
 */
export class OutboxWriter<State> {
  readonly #store: Store;
  readonly #bus: Bus;
  readonly #writer: string;
  /** By scope, while an update of it is under way. */
  readonly #mutexes = new Map<string, Mutex>();

  constructor(ports: Ports, writer: string) {
    this.#store = ports.store;
    this.#bus = ports.bus;
    this.#writer = writer;
  }

  /**
   * Commits what `decide` returns, and calls it again on the newer state if another process came first.
   * `decide` must read the store only after it is called, and returns nothing when there is nothing to do.
   * Updates of one scope take turns within a process.
   */
  async update<Result extends Change<State>>(
    scope: string,
    decide: Decide<State, Result>,
  ): Promise<Result | undefined> {
    const mutex = this.#mutexes.get(scope) ?? new Mutex();
    this.#mutexes.set(scope, mutex);
    try {
      return await mutex.runExclusive(() => this.#decideAndCommit(scope, decide));
    } finally {
      if (!mutex.isLocked()) this.#mutexes.delete(scope);
    }
  }

  /** Publishes what a crash has left in the outbox, and changes nothing else. */
  async flush(scope: string): Promise<void> {
    await this.update(scope, () => undefined);
  }

  async #decideAndCommit<Result extends Change<State>>(scope: string, decide: Decide<State, Result>) {
    while (true) {
      const head = await this.#store.head(scope, this.#writer);
      await this.#publish(scope, head.token, head.outbox);

      const change = await decide(parseHead<State>(head));
      if (change === undefined) return undefined;

      const outbox = change.publish ?? [];
      const token = await this.#store.commit({
        scope,
        writer: this.#writer,
        token: head.token,
        value: JSON.stringify(change.state),
        writes: change.writes ?? [],
        outbox,
      });
      const cameSecond = token === null;
      if (cameSecond) continue;

      await this.#publish(scope, token, outbox);
      return change;
    }
  }

  async #publish(scope: string, token: string, outbox: readonly Envelope[]): Promise<void> {
    if (outbox.length === 0) return;
    await this.#bus.publish(outbox);
    await this.#store.clearOutbox(scope, this.#writer, token);
  }
}

/** A writer's state, for those who only read it. */
export async function readHead<State>(store: Store, scope: string, writer: string): Promise<State | undefined> {
  return parseHead<State>(await store.head(scope, writer));
}
