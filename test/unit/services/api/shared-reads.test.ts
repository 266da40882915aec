import { expect, test } from "vitest";
import { sharedReads } from "../../../../services/api/shared-reads.ts";

test("requests share a read only while it runs, for the same stretch, and until something is committed", async () => {
  let token = "1";
  const store: any = { head: async () => ({ token }) };
  const shared = sharedReads<number>();
  const stretch = { curve: "c", writer: "filter" };
  let reads = 0;
  async function read() {
    reads += 1;
    const number = reads;
    await new Promise((resolve) => setImmediate(resolve));
    return number;
  }

  const asked = [shared(store, stretch, read), shared(store, stretch, read)];
  asked.push(shared(store, { ...stretch, from: "2024-01-01" }, read));
  token = "2";
  asked.push(shared(store, stretch, read));
  expect(await Promise.all(asked)).toEqual([1, 1, 2, 3]);
  expect(await shared(store, stretch, read)).toBe(4);
});
