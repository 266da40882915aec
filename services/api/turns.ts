import { setImmediate as nextTurn } from "node:timers/promises";

/**
 * Takes one batch in each turn of the event loop. The embedded store answers without waiting, so a long list would
 * otherwise hold up every other request.
 */
export async function* inTurns<Batch>(batches: AsyncIterable<Batch>): AsyncGenerator<Batch, undefined> {
  for await (const batch of batches) {
    yield batch;
    await nextTurn();
  }
}
