import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { replayTopic } from "../../../../infra/kafka/replay.ts";
import type { Delivery } from "../../../../shared/pipeline/ports/ports.ts";

const MARKER = -1;
type Handle = (batch: readonly Delivery[]) => Promise<void>;

/** Each partition is the times of its records. A fetch gives a pair, which may begin before the offset. */
function replay(partitions: number[][], handle: Handle, { ends = [] as number[], onFetch = () => {} } = {}) {
  const ranges = partitions.map((times, partition) => ({ partition, start: 0, end: ends[partition] ?? times.length }));
  async function fetch(partition: number, offset: number) {
    onFetch();
    const first = offset - (offset % 2);
    return partitions[partition].slice(first, first + 2).map((time, i) => ({
      offset: `${first + i}`,
      timestamp: `${time}`,
      key: null,
      value: null,
      isControlRecord: time === MARKER,
    }));
  }
  return replayTopic({ topic: "curves", ranges, fetch, handle });
}

async function orderOf(partitions: number[][], ends?: number[]) {
  const seen: Delivery[] = [];
  await replay(partitions, async (batch) => void seen.push(...batch), { ends });
  return seen.map(({ partition, offset }) => `${partition}:${offset}`).join(" ");
}

const countTo = (length: number) => Array.from({ length }, (_, i) => i);

test("partitions are merged by time, the lower first in a tie, and each keeps its own order", async () => {
  const first = [10, 30, 5, 50];
  const second = [10, 20, 40];
  expect(await orderOf([first, [], second])).toBe("0:0 2:0 2:1 0:1 0:2 2:2 0:3");
});

test("markers are stepped over, and a partition ends at the given offset", async () => {
  const withMarkers = [1, MARKER, MARKER, MARKER, 4, MARKER];
  expect(await orderOf([withMarkers, [2, 3, 5, 6]], [6, 3])).toBe("0:0 1:0 1:1 0:4 1:2");
});

test("batches are large and handled one at a time, and little is fetched ahead of them", async () => {
  const onFetch = vi.fn();
  const events: string[] = [];
  async function handle(batch: readonly Delivery[]) {
    events.push(`${batch.length} after ${onFetch.mock.calls.length} fetches`);
    await nextTurn();
    events.push("end");
  }
  await replay([countTo(1500), countTo(1500)], handle, { onFetch });
  expect(events).toEqual(["2000 after 1001 fetches", "end", "1000 after 1500 fetches", "end"]);
});

test("no batch is handled after a failure", async () => {
  const handle = vi.fn(() => Promise.reject(new Error("full")));
  await expect(replay([countTo(5000)], handle)).rejects.toThrow("full");
  expect(handle).toHaveBeenCalledOnce();
});
