// A view asks several routes at once for the same long stretch of rows. They then share one read.
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { getOrCreate } from "../../shared/util/collections.ts";

/** What is read. It is by one writer, whose head changes with each commit. */
interface Stretch {
  readonly curve: string;
  readonly writer: string;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}

/** A request joins a read only if nothing was committed since that began. Nothing is kept once it is done. */
export function sharedReads<Value>() {
  const runningIn = new WeakMap<Store, Map<string, Promise<Value>>>();

  return async (store: Store, { curve, writer, from, to }: Stretch, read: () => Promise<Value>): Promise<Value> => {
    const { token } = await store.head(curve, writer);
    const running = getOrCreate(runningIn, store, () => new Map());
    const key = JSON.stringify([curve, writer, token, from, to]);
    return getOrCreate(running, key, () => read().finally(() => running.delete(key)));
  };
}
