import { expect, test } from "vitest";
import { Sweep } from "../../../../shared/pipeline/consumer/sweep.ts";
import { recordingLog } from "../../../support/log.ts";

/** A sweep over so many curves. `nextTurn` runs one turn and gives the curves that it visited. */
function sweepOver(count: number) {
  const curves = Array.from({ length: count }, (_, k) => `c${k}`);
  const broken = new Set<string>();
  const visited: string[] = [];
  const world = { now: 1000, turnover: 0 };
  const context: any = {
    store: { scopes: async () => [...curves], get: async () => [undefined] },
    log: recordingLog(),
    clock: { now: () => new Date(world.now) },
    peers: { turnover: () => world.turnover },
  };

  const sweep = new Sweep(context, "alerter", async (curve) => {
    visited.push(curve);
    if (broken.has(curve)) throw new Error("The store is away.");
  });
  async function nextTurn() {
    await sweep.run();
    return visited.splice(0);
  }
  return { curves, broken, world, sweep, nextTurn };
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
  [120, 3],
  [10_000, 200],
])("%i curves are visited at the start, then once in %i turns of at most 50", async (count, turns) => {
  const { curves, nextTurn } = sweepOver(count);
  expect(await nextTurn()).toEqual(curves);
  for (let round = 0; round < 2; round++) {
    const visits = [];
    while (visits.length < turns) visits.push(await nextTurn());
    expect(visits.flat()).toEqual(curves);
    expect(Math.max(...visits.map(({ length }) => length))).toBe(50);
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

test("a curve is visited once when it is due, unless that was called off", async () => {
  const { world, sweep, nextTurn } = sweepOver(1000);
  await nextTurn();
  sweep.schedule("c998", 2000);
  sweep.schedule("c999", 2000);
  sweep.schedule("c998", null);
  expect(await nextTurn()).not.toContain("c999");

  world.now = 2000;
  expect((await nextTurn()).slice(50)).toEqual(["c999"]);
  expect(await nextTurn()).toHaveLength(50);
});

test("all curves are visited when another copy has gone, with what it knew to be due", async () => {
  const { curves, world, nextTurn } = sweepOver(1000);
  await nextTurn();
  world.turnover += 1;
  expect(await nextTurn()).toEqual(curves);
  expect(await nextTurn()).toHaveLength(50);
});
