import { expect, test } from "vitest";
import { leaves, namedLeaves, shaper } from "../../../../shared/math/autodiff/tree.ts";

const TREE = { b: [1, { d: 3, c: 2 }], a: 0 };

test("leaves come in the order of the sorted keys, and are named by their paths", () => {
  expect(leaves(TREE)).toEqual([0, 1, 2, 3]);
  expect([...namedLeaves(TREE).keys()]).toEqual(["a", "b[0]", "b[1].c", "b[1].d"]);
});

test("a shaper puts them back, with the keys as they were written", () => {
  expect(JSON.stringify(shaper(TREE)(leaves(TREE)))).toBe(JSON.stringify(TREE));
});
