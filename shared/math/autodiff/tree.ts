// Parameters, states and reports are nested arrays and objects of scalars. A kernel sees them as flat lists.
import type { Node, Scalar } from "./scalar.ts";

/** The same shape, with traced scalars in place of numbers. */
export type Traced<Shape> = Shape extends number ? Scalar : { readonly [Key in keyof Shape]: Traced<Shape[Key]> };

/** The same shape, with numbers in place of traced scalars. */
export type Plain<Shape> = Shape extends Scalar ? number : { readonly [Key in keyof Shape]: Plain<Shape[Key]> };

/** Marks the result of traced arithmetic that was given numbers only. */
export const plain = <Shape>(tree: Shape) => tree as Plain<Shape>;

const isLeaf = (tree: unknown): tree is Scalar =>
  typeof tree !== "object" || tree === null || (tree as Node).graph !== undefined;

/** Keys are taken in sorted order, so the order in which an object was written does not matter. */
export function leaves<Leaf = Scalar>(tree: unknown, into: Leaf[] = []): Leaf[] {
  if (isLeaf(tree)) into.push(tree as Leaf);
  else if (Array.isArray(tree)) {
    for (const item of tree) leaves(item, into);
  } else {
    for (const key of Object.keys(tree as object).sort()) leaves((tree as Record<string, unknown>)[key], into);
  }
  return into;
}

/** A function that puts a flat list back into the shape of `template`. */
export function shaper<Shape>(template: unknown): (values: ArrayLike<unknown>) => Shape {
  let next = 0;
  function part(tree: unknown): (values: ArrayLike<unknown>) => unknown {
    if (isLeaf(tree)) {
      const index = next++;
      return (values) => values[index];
    }
    if (Array.isArray(tree)) {
      const items = tree.map(part);
      return (values) => items.map((item) => item(values));
    }
    const keys = Object.keys(tree as object);
    const fields = new Map(keys.toSorted().map((key) => [key, part((tree as Record<string, unknown>)[key])]));
    return (values) => {
      const shaped: Record<string, unknown> = {};
      for (const key of keys) shaped[key] = fields.get(key)!(values);
      return shaped;
    };
  }
  return part(template) as (values: ArrayLike<unknown>) => Shape;
}
