// A sweep visits stored curves though no message came: for rules that go by the clock, and for what a crash left undone.

import { forEachConcurrently } from "../../util/concurrency.ts";
import { errorFields } from "../../util/errors.ts";
import type { ServiceContext } from "../ports/service.ts";
import { ChangeReader } from "../store/change-log.ts";
import { Rotation } from "./rotation.ts";

type Context = Pick<ServiceContext, "store" | "log" | "clock" | "peers">;
type Visit = (curve: string) => Promise<unknown>;

const VISITS_AT_ONCE = 8;
/** A time that has always passed. */
export const NEXT_SWEEP = 0;

/** A curve that fails is logged, and keeps no other waiting. Resolves with those that failed. */
async function visitAll({ log }: Context, curves: readonly string[], visit: Visit): Promise<string[]> {
  const failed: string[] = [];
  await forEachConcurrently(curves, VISITS_AT_ONCE, async (curve) => {
    try {
      await visit(curve);
    } catch (error) {
      failed.push(curve);
      log.error({ curve, ...errorFields(error) }, "A curve could not be visited");
    }
  });
  return failed;
}

export async function sweepAll(context: Context, visit: Visit): Promise<void> {
  await visitAll(context, await context.store.scopes(), visit);
}

/**
 * A service's regular sweep. It visits the curves that are due, those that the filter has changed without a message,
 * and a few others in rotation. It visits all at first, and when another copy of the service has come or gone.
 */
export class Sweep {
  readonly #context: Context;
  readonly #visit: Visit;
  readonly #rotation: Rotation;
  readonly #changes: ChangeReader;
  /** By curve, in milliseconds since 1970. */
  readonly #dueAt = new Map<string, number>();

  constructor(context: Context, service: string, visit: Visit) {
    this.#context = context;
    this.#visit = visit;
    this.#rotation = new Rotation(context, [service], () => context.store.scopes());
    this.#changes = new ChangeReader(context.store, ["filter"]);
  }

  /** Has the first run from that time on visit the curve. It replaces any earlier time; null is never. */
  schedule(curve: string, time: number | null): void {
    if (time === null) this.#dueAt.delete(curve);
    else this.#dueAt.set(curve, time);
  }

  async run(): Promise<void> {
    const isComplete = await this.#changes.read(({ curve, isUnannounced }) => {
      if (isUnannounced) this.schedule(curve, NEXT_SWEEP);
    });
    if (!isComplete) this.#rotation.restart();

    const curves = new Set(await this.#rotation.nextTurn());
    const now = this.#context.clock.now().getTime();
    for (const [curve, time] of this.#dueAt) {
      if (time > now) continue;
      curves.add(curve);
      this.#dueAt.delete(curve);
    }
    const failed = await visitAll(this.#context, [...curves], this.#visit);
    for (const curve of failed) this.schedule(curve, NEXT_SWEEP);
  }
}
