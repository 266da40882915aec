// Goes through the curves a few at a time, for what no message and no log has told of.

import type { ServiceContext } from "../ports/service.ts";

/** However many there are, so that idling costs the same. */
const CURVES_PER_TURN = 50;

type Context = Pick<ServiceContext, "peers">;

export class Rotation {
  readonly #context: Context;
  readonly #services: readonly string[];
  readonly #listCurves: () => Promise<string[]>;
  #remaining: string[] = [];
  /** When all curves were last given. */
  #turnover: number | undefined;

  /** `services` are those whose instances may take with them what only they knew of a curve. */
  constructor(context: Context, services: readonly string[], listCurves: () => Promise<string[]>) {
    this.#context = context;
    this.#services = services;
    this.#listCurves = listCurves;
  }

  /** Has the next turn give all curves. */
  restart(): void {
    this.#turnover = undefined;
  }

  /** At first, and after an instance of the services has come or gone. */
  get owesAllCurves(): boolean {
    return this.#currentTurnover() !== this.#turnover;
  }

  /** The next few curves, or all if those are owed. */
  async nextTurn(): Promise<string[]> {
    const turnover = this.#currentTurnover();
    if (turnover !== this.#turnover) {
      const all = await this.#listCurves();
      this.#turnover = turnover;
      return all;
    }
    if (this.#remaining.length === 0) this.#remaining = await this.#listCurves();
    return this.#remaining.splice(0, CURVES_PER_TURN);
  }

  #currentTurnover(): number {
    return this.#context.peers?.turnover(this.#services) ?? 0;
  }
}
