// Parameters, states and reports are nested arrays and objects of scalars. A kernel sees them as flat lists.
// An object's keys are taken in sorted order, so the order in which it was written does not matter.

import { floats } from "../floats.ts";
import type { Node, Scalar } from "./scalar.ts";

/** The same shape, with traced scalars in place of numbers. */
export type Traced<Shape> = Shape extends number ? Scalar : { readonly [Key in keyof Shape]: Traced<Shape[Key]> };

/** The same shape, with numbers in place of traced scalars. */
export type Plain<Shape> = Shape extends Scalar ? number : { readonly [Key in keyof Shape]: Plain<Shape[Key]> };

/** Marks the result of traced arithmetic that was given numbers only. */
export const plain = <Shape>(tree: Shape) => tree as Plain<Shape>;

type LeafTest = (tree: unknown) => boolean;

/** A node, a number, or anything else that is no array or object. */
const isScalar: LeafTest = (tree) => typeof tree !== "object" || tree === null || (tree as Node).graph !== undefined;

function sortedFields(tree: unknown): [string, unknown][] {
  return Object.entries(tree as object).sort(([a], [b]) => (a < b ? -1 : 1));
}

export function leaves<Leaf = Scalar>(tree: unknown, isLeaf = isScalar): Leaf[] {
  const found: Leaf[] = [];
  function visit(part: unknown): void {
    if (isLeaf(part)) {
      found.push(part as Leaf);
    } else if (Array.isArray(part)) {
      for (const item of part) visit(item);
    } else {
      for (const [, field] of sortedFields(part)) visit(field);
    }
  }
  visit(tree);
  return found;
}

function pathsOf(tree: unknown, path: string): string[] {
  if (isScalar(tree)) return [path];
  if (Array.isArray(tree)) return tree.flatMap((item, i) => pathsOf(item, `${path}[${i}]`));
  return sortedFields(tree).flatMap(([key, field]) => pathsOf(field, path ? `${path}.${key}` : key));
}

/** The leaves by names such as `sigma[2]` and `shocks[0].alpha`. */
export function namedLeaves<Leaf>(tree: unknown): Map<string, Leaf> {
  const values = leaves<Leaf>(tree);
  return new Map(pathsOf(tree, "").map((path, i) => [path, values[i]!]));
}

type Shaper<Shape> = (values: ArrayLike<unknown>) => Shape;

/** On its own, so that V8 sees numbers alone here and boxes none. */
function numbersAt(values: Float64Array, start: number, count: number): number[] {
  const numbers = floats(count);
  for (let i = 0; i < count; i++) numbers[i] = values[start + i]!;
  return numbers;
}

/** The inverse of `leaves`: a function that puts a flat list into the shape of `template`, with keys in its order. */
export function shaper<Shape>(template: unknown, isLeaf = isScalar): Shaper<Shape> {
  let leafCount = 0;

  function shaperOf(part: unknown): Shaper<unknown> {
    if (isLeaf(part)) {
      const index = leafCount++;
      return (values) => values[index];
    }
    if (Array.isArray(part)) {
      const start = leafCount;
      const items = part.map(shaperOf);
      const ofAnything: Shaper<unknown> = (values) => {
        const shaped: unknown[] = [];
        for (const item of items) shaped.push(item(values));
        return shaped;
      };
      if (!part.every(isLeaf)) return ofAnything;
      return (values) => (values instanceof Float64Array ? numbersAt(values, start, items.length) : ofAnything(values));
    }
    const keys = Object.keys(part as object);
    const fields = sortedFields(part).map(([key, field]) => ({ key, shape: shaperOf(field) }));
    fields.sort((a, b) => keys.indexOf(a.key) - keys.indexOf(b.key));
    return (values) => {
      const shaped: Record<string, unknown> = {};
      for (const { key, shape } of fields) shaped[key] = shape(values);
      return shaped;
    };
  }

  return shaperOf(template) as Shaper<Shape>;
}
