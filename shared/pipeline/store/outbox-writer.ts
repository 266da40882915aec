import type { Envelope } from "../../messages/topics.ts";
import type { Bus, Store, Write } from "../ports/ports.ts";

/** A state change with the messages it causes. */
export interface Change<State> {
  readonly state: State;
  readonly writes?: readonly Write[];
  readonly publish?: readonly Envelope[];
}

/**
 * One writer's exactly-once discipline: read the head, compute, compare-and-set with an outbox, then publish.
 * A crash between commit and publish is made good by whoever opens that head next.
 */
export class OutboxWriter<State> {
  readonly #store: Store;
  readonly #bus: Bus;
  readonly #writer: string;
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(ports: { store: Store; bus: Bus }, writer: string) {
    this.#store = ports.store;
    this.#bus = ports.bus;
    this.#writer = writer;
  }

  /**
   * Commits what `decide` returns, and calls it again on the newer state if another process came first.
   * `decide` must read the store only after it is called, and returns nothing when there is nothing to do.
   * Updates of one scope take turns within a process.
   */
  update<C extends Change<State>>(
    scope: string,
    decide: (state: State | undefined) => Promise<C | undefined> | C | undefined,
  ): Promise<C | undefined> {
    const attempt = async () => {
      while (true) {
        const head = await this.#store.head(scope, this.#writer);
        await this.#publish(scope, head.token, head.outbox);
        const change = await decide(head.value === undefined ? undefined : JSON.parse(head.value));
        if (change === undefined) return undefined;
        const { state, writes = [], publish: outbox = [] } = change;
        const value = JSON.stringify(state);
        const token = await this.#store.commit({
          scope,
          writer: this.#writer,
          token: head.token,
          value,
          writes,
          outbox,
        });
        if (token === null) continue;
        await this.#publish(scope, token, outbox);
        return change;
      }
    };
    const turn = (this.#turns.get(scope) ?? Promise.resolve()).then(attempt, attempt);
    this.#turns.set(scope, turn);
    return turn.finally(() => this.#turns.get(scope) === turn && this.#turns.delete(scope));
  }

  async #publish(scope: string, token: string, outbox: readonly Envelope[]): Promise<void> {
    if (outbox.length === 0) return;
    await this.#bus.publish(outbox);
    await this.#store.clearOutbox(scope, this.#writer, token);
  }
}

/** A writer's state, for those who only read it. */
export async function readHead<State>(store: Store, scope: string, writer: string): Promise<State | undefined> {
  const { value } = await store.head(scope, writer);
  return value === undefined ? undefined : JSON.parse(value);
}
