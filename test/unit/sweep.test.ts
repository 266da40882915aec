import { expect, test } from "vitest";
import { rollingSweep } from "../../shared/pipeline/consumer/sweep.ts";
import { recordingLog } from "../support/pipeline.ts";

function sweeping(count: number) {
  const curves = Array.from({ length: count }, (_, k) => `c${k}`);
  const broken = new Set<string>();
  let visited: string[] = [];
  const turn = rollingSweep(
    { store: { scopes: async () => [...curves] } as any, log: recordingLog() },
    async (curve) => {
      visited.push(curve);
      if (broken.has(curve)) throw new Error("The store is away.");
    },
  );
  async function next() {
    visited = [];
    await turn();
    return visited;
  }
  return { curves, broken, next };
}

test("a few curves are all visited in every turn, new ones too", async () => {
  const { curves, next } = sweeping(0);
  expect(await next()).toEqual([]);
  for (let k = 0; k < 50; k++) {
    curves.push(`c${k}`);
    expect(await next()).toEqual(curves);
  }
});

test.each([
  [120, 3, 50],
  [1000, 15, 67],
])("%i curves are visited at the start, then once in %i turns of at most %i", async (count, turns, most) => {
  const { curves, next } = sweeping(count);
  expect(await next()).toEqual(curves);
  for (let round = 0; round < 2; round++) {
    const visits = [];
    while (visits.length < turns) visits.push(await next());
    expect(visits.flat()).toEqual(curves);
    expect(Math.max(...visits.map(({ length }) => length))).toBe(most);
  }
});

test("a curve that failed does not wait for the next round", async () => {
  const { curves, broken, next } = sweeping(1000);
  broken.add("c999");
  expect(await next()).toEqual(curves);
  expect(await next()).toContain("c999");
  broken.clear();
  expect(await next()).toContain("c999");
  expect(await next()).not.toContain("c999");
});
