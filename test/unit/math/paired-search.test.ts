import { expect, test } from "vitest";
import { gradientAt, type Objective, runInPairs, valueAt } from "../../../shared/math/paired-search.ts";

test("a search that runs alone gets its likely next point from the spare lane", () => {
  const pairs = new Set<unknown>();
  const noting = (answer: (point: readonly number[]) => unknown) => (points: any) => {
    pairs.add(points);
    return points.map(answer);
  };
  const objective = { values: noting(([x]) => x * x), gradients: noting(([x]) => [2 * x]) } as Objective;
  function* search() {
    const next = [3];
    return [yield* valueAt([5], next), yield* valueAt(next, [1]), yield* gradientAt(next)];
  }

  expect(runInPairs(objective, [search()])).toEqual([[25, 9, [6]]]);
  expect([...pairs]).toEqual([[[5], [3]]]);
});
