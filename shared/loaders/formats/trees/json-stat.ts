// JSON-stat 2.0, in which Eurostat and national statistical offices publish. Its values fill a cube in row order.
import * as z from "zod";
import { type Category, Observations } from "./observations.ts";
import { isScalar, type Tree } from "./values.ts";

const categoriesSchema = z.object({
  index: z.union([z.array(z.string()), z.record(z.string(), z.number())]).optional(),
  label: z.record(z.string(), z.string()).default({}),
});
const dataSetSchema = z.object({
  id: z.array(z.string()),
  role: z.object({ time: z.array(z.string()).optional() }).optional(),
  dimension: z.record(z.string(), z.object({ category: categoriesSchema })),
  /** A list, or a map by position that lacks the missing ones. */
  value: z.custom<Tree>((value) => !isScalar(value) && value !== undefined),
});

/** In their order. A dimension with one category needs no index. */
function categoriesOf({ index, label }: z.infer<typeof categoriesSchema>): Category[] {
  const categoryOf = (id: string) => ({ id, name: label[id] });
  if (index === undefined) return Object.keys(label).map(categoryOf);
  if (Array.isArray(index)) return index.map(categoryOf);
  const ordered = Object.entries(index).sort(([, a], [, b]) => a - b);
  return ordered.map(([id]) => categoryOf(id));
}

/** The last dimension changes fastest. */
function categoriesAt(position: number, dimensions: readonly Category[][]): Category[] {
  const categories: Category[] = [];
  let rest = position;
  for (const dimension of dimensions.toReversed()) {
    categories.unshift(dimension[rest % dimension.length] ?? { id: "" });
    rest = Math.floor(rest / dimension.length);
  }
  return categories;
}

/** Undefined if the document is not JSON-stat. */
export function jsonStatObservations(document: unknown): Observations | undefined {
  const dataSet = dataSetSchema.safeParse(document).data;
  if (!dataSet) return undefined;
  const { id: ids, role, dimension, value } = dataSet;

  const dimensions = ids.map((id) => categoriesOf(dimension[id]?.category ?? { label: {} }));
  const timeIndex = ids.findIndex((id) => role?.time?.includes(id) ?? /^time/i.test(id));
  const all = new Observations();
  for (const position in value) all.add(categoriesAt(Number(position), dimensions), timeIndex, value[position]);
  return all;
}
