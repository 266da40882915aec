import type { FetchedPartition } from "./internals.ts";

/** Marks the messages of aborted transactions as control records, which take up an offset and reach no consumer. */
export function hideAborted(partition: FetchedPartition): void {
  // The broker lists the transactions by their ends. Here the next to begin comes last.
  const ahead = [...(partition.abortedTransactions ?? [])];
  if (ahead.length === 0) return;
  ahead.sort((a, b) => Number(b.firstOffset) - Number(a.firstOffset));

  const abortingProducers = new Set<string>();
  for (const record of partition.messages) {
    for (let next = ahead.at(-1); next && Number(next.firstOffset) <= Number(record.offset); next = ahead.at(-1)) {
      abortingProducers.add(next.producerId);
      ahead.pop();
    }
    if (!record.batchContext?.inTransaction) continue;

    const { producerId } = record.batchContext;
    if (record.isControlRecord) abortingProducers.delete(producerId);
    else if (abortingProducers.has(producerId)) record.isControlRecord = true;
  }
  partition.abortedTransactions = [];
}
