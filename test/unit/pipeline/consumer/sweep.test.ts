import { expect, test } from "vitest";
import { rollingSweep } from "../../../../shared/pipeline/consumer/sweep.ts";
import { recordingLog } from "../../../support/log.ts";

/** A sweep over so many curves. `nextTurn` runs one turn and gives the curves that it visited. */
function sweepOver(count: number) {
  const curves = Array.from({ length: count }, (_, k) => `c${k}`);
  const broken = new Set<string>();
  const visited: string[] = [];
  const store: any = { scopes: async () => [...curves] };

  const sweep = rollingSweep({ store, log: recordingLog() }, async (curve) => {
    visited.push(curve);
    if (broken.has(curve)) throw new Error("The store is away.");
  });
  async function nextTurn() {
    await sweep();
    return visited.splice(0);
  }
  return { curves, broken, nextTurn };
}

test("a few curves are all visited in every turn, new ones too", async () => {
  const { curves, nextTurn } = sweepOver(0);
  expect(await nextTurn()).toEqual([]);
  for (let k = 0; k < 50; k++) {
    curves.push(`c${k}`);
    expect(await nextTurn()).toEqual(curves);
  }
});

test.each([
  [120, 3, 50],
  [1000, 15, 67],
])("%i curves are visited at the start, then once in %i turns of at most %i", async (count, turns, most) => {
  const { curves, nextTurn } = sweepOver(count);
  expect(await nextTurn()).toEqual(curves);
  for (let round = 0; round < 2; round++) {
    const visits = [];
    while (visits.length < turns) visits.push(await nextTurn());
    expect(visits.flat()).toEqual(curves);
    expect(Math.max(...visits.map(({ length }) => length))).toBe(most);
  }
});

test("a curve that failed does not wait for the next round", async () => {
  const { curves, broken, nextTurn } = sweepOver(1000);
  broken.add("c999");
  expect(await nextTurn()).toEqual(curves);
  expect(await nextTurn()).toContain("c999");

  broken.clear();
  expect(await nextTurn()).toContain("c999");
  expect(await nextTurn()).not.toContain("c999");
});
