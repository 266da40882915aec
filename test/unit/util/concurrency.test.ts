import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { forEachConcurrently } from "../../../shared/util/concurrency.ts";

const ITEMS = [1, 2, 3, 4, 5, 6, 7];

test("every item is started in order, and no more than the limit at a time", async () => {
  const started: number[] = [];
  let running = 0;
  let most = 0;
  await forEachConcurrently(ITEMS, 3, async (item) => {
    started.push(item);
    running += 1;
    most = Math.max(most, running);
    await setImmediate();
    running -= 1;
  });
  expect(started).toEqual(ITEMS);
  expect(most).toBe(3);
});

test("a failure is thrown only after the other workers have finished", async () => {
  const finished: number[] = [];
  const all = forEachConcurrently(ITEMS, 2, async (item) => {
    if (item === 1) throw new Error("the first failed");
    await setImmediate();
    finished.push(item);
  });
  await expect(all).rejects.toThrow("the first failed");
  expect(finished).toEqual([2, 3, 4, 5, 6, 7]);
});
